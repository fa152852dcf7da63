"""Follows one channel through a check, and then explains it."""

from collections.abc import Mapping, Sequence

from pixelwire.analysis.comparison import Mismatch
from pixelwire.analysis.decoding import DecodedFrame
from pixelwire.analysis.diagnosis.result import Diagnosis
from pixelwire.analysis.source import Source
from pixelwire.analysis.statistics import TimingRow
from pixelwire.core.findings import Finding
from pixelwire.formats.capture import Channel
from pixelwire.stored.expectation import ExpectedFrame


class Diagnoser:
    """Give it each frame in turn, then `finish`. `gain` is the one that every frame is expected to have."""

    def __init__(self, source: Source, channel: Channel, gain: Mapping[str, int] | None) -> None:
        pass

    def add(self, decoded: DecodedFrame, expected: ExpectedFrame) -> None:
        pass

    def finish(
        self, findings: Sequence[Finding], timing: Sequence[TimingRow], mismatches: Sequence[Mismatch]
    ) -> list[Diagnosis]:
        """The likeliest cause first."""
        return []
