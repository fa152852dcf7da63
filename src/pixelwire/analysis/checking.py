"""The verdict on a capture."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field

from pixelwire.analysis.decoding import ChannelDecoding
from pixelwire.analysis.source import Source
from pixelwire.analysis.statistics import Statistics, TimingRow
from pixelwire.core.findings import ERROR, Finding, Mark
from pixelwire.core.limits import Limits
from pixelwire.core.settings import Settings
from pixelwire.formats.capture import Channel

_INCOMPLETE = "the capture cuts every frame, and none is whole, so no frame's length was checked"
_INCOMPLETE_ADVICE = "capture from before a frame until the reset after it"


@dataclass
class RuleTotal:
    """One rule over many frames. The finding's place is the first, in `frame` of `channel`."""

    finding: Finding
    channel: Channel
    frame: int | None
    frames: int


@dataclass
class ChannelCheck:
    channel: Channel
    frames: int = 0
    cut_frames: int = 0
    pixels: int = 0
    totals: list[RuleTotal] = field(default_factory=list)
    timing: list[TimingRow] = field(default_factory=list)
    note: str | None = None


@dataclass(frozen=True)
class Check:
    source: Source
    settings: Settings
    strict: bool
    channels: list[ChannelCheck]

    @property
    def totals(self) -> list[RuleTotal]:
        return _by_rule(total for channel in self.channels for total in channel.totals)

    @property
    def passed(self) -> bool:
        return not any(self.strict or total.finding.severity == ERROR for total in self.totals)


def check(source: Source, settings: Settings, strict: bool) -> Check:
    return Check(source, settings, strict, [_check_channel(source, each, settings) for each in source.channels])


def _check_channel(source: Source, channel: Channel, settings: Settings) -> ChannelCheck:
    result = ChannelCheck(channel)
    statistics = Statistics(Limits(settings, source.clock))
    decoding = ChannelDecoding(source, channel, settings, statistics)

    def totals() -> Iterable[RuleTotal]:
        incomplete: Mark | None = None
        for decoded in decoding.frames():
            frame = decoded.frame
            if not result.frames:
                incomplete = Mark("incomplete", frame.start, frame.end, text=_INCOMPLETE, advice=_INCOMPLETE_ADVICE)
            if frame.whole or not frame.cut:
                incomplete = None
            result.frames += 1
            result.cut_frames += frame.cut is not None
            result.pixels += frame.pixel_count
            yield from (RuleTotal(finding, channel, frame.index, 1) for finding in frame.findings)
        frameless = [Finding(incomplete)] if incomplete else decoding.findings_without_frame
        yield from (RuleTotal(finding, channel, None, 0) for finding in frameless)

    result.totals = _by_rule(totals())
    result.timing = statistics.rows()
    result.note = decoding.note
    return result


def _by_rule(totals: Iterable[RuleTotal]) -> list[RuleTotal]:
    """One for each rule, errors first."""
    merged: dict[str, RuleTotal] = {}
    for total in totals:
        if first := merged.get(total.finding.rule):
            first.finding.merge(total.finding)
            first.frames += total.frames
        else:
            merged[total.finding.rule] = RuleTotal(copy.copy(total.finding), total.channel, total.frame, total.frames)
    return sorted(merged.values(), key=lambda total: total.finding.severity != ERROR)
