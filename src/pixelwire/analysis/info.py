"""What a capture holds, whatever the chip."""

from dataclasses import dataclass
from fractions import Fraction

from pixelwire.analysis.input_levels import Measured, measure
from pixelwire.analysis.passes import Passes, Progress
from pixelwire.analysis.survey import Activity
from pixelwire.core.clock import Clock
from pixelwire.core.errors import PixelwireError
from pixelwire.formats.capture import Capture, Channel


@dataclass(frozen=True)
class ChannelInfo:
    channel: Channel
    activity: Activity
    measured: Measured | None


@dataclass(frozen=True)
class Info:
    """`start` and `end` are ticks. Without a clock, nothing is known of times or of LED data."""

    capture: Capture
    clock: Clock | None
    rate_source: str | None
    start: int
    end: int
    channels: list[ChannelInfo]


def gather_info(capture: Capture, samplerate: Fraction | None, threshold: float | None, progress: Progress) -> Info:
    capture.threshold = threshold
    passes = Passes(capture, samplerate, progress)
    passes.look()
    if passes.damage:
        raise PixelwireError(passes.damage)
    clock, survey = passes.timebase.clock(), passes.survey
    channels = [
        ChannelInfo(each, passes.activity(each), measure(capture.shapes.get(each.number), clock))
        for each in capture.channels
    ]
    start = survey.until if survey.start is None else survey.start
    return Info(capture, clock, passes.timebase.rate_source, start, survey.until, channels)
