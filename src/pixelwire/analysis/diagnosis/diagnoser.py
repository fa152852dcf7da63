"""Follows one channel through a check, and then explains it."""

from collections.abc import Sequence

from pixelwire.analysis.comparison import Comparison
from pixelwire.analysis.decoding import DecodedFrame
from pixelwire.analysis.diagnosis.result import Diagnosis
from pixelwire.analysis.source import Source
from pixelwire.analysis.statistics import TimingRow
from pixelwire.core.findings import Finding
from pixelwire.formats.capture import Channel


class Diagnoser:
    """Give it each frame after `comparison` has had it, then `finish`."""

    def __init__(self, source: Source, channel: Channel, comparison: Comparison) -> None:
        pass

    def add(self, decoded: DecodedFrame) -> None:
        pass

    def finish(self, findings: Sequence[Finding], timing: Sequence[TimingRow]) -> list[Diagnosis]:
        """The likeliest cause first."""
        return []
