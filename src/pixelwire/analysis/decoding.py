"""Streams one channel of a capture through the core."""

import sys
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pixelwire.analysis.source import Source, list_names
from pixelwire.analysis.statistics import Statistics
from pixelwire.core.decoder import Decoder
from pixelwire.core.events import Frame, Listener, Pixel
from pixelwire.core.findings import Finding
from pixelwire.formats.capture import Channel, Times

BITS_KEPT = 1 << 20


@dataclass(frozen=True)
class DecodedFrame:
    frame: Frame
    pixels: list[str]
    # Each bit's rising and falling edge, glitches taken out, and its value: of the first BITS_KEPT bits.
    edges: Times
    values: NDArray[np.uint8]


class ChannelDecoding(Listener):
    """Iterate over `frames` once."""

    def __init__(self, source: Source, channel: Channel, statistics: Statistics | None = None) -> None:
        self.source = source
        self.channel = channel
        self.settings = source.settings
        self._statistics = statistics
        self._pixels: list[str] = []
        self._edges: list[int] = []
        self._values: list[int] = []
        self._ended: deque[DecodedFrame] = deque()
        # Set once the frames have been read.
        self.findings_without_frame: list[Finding] = []

    def frames(self) -> Iterator[DecodedFrame]:
        number, clock = self.channel.number, self.source.clock
        decoder = None
        until = 0
        for chunk in self.source.chunks([self.channel], f"Decoding {self.channel.name}"):
            until = chunk.until
            if number in chunk.starts:
                decoder = Decoder(self.settings, clock, self, *chunk.starts[number])
            if decoder and number in chunk.edges:
                for time in chunk.edges[number].tolist():
                    decoder.edge(time)
            # The newest frame waits, since the idle line after it may still add findings.
            while len(self._ended) > 1:
                yield self._ended.popleft()

        decoder = decoder or Decoder(self.settings, clock, self, 0, 1 - self.settings.active_level)
        decoder.finish(until)
        yield from self._ended
        self.findings_without_frame = decoder.findings_without_frame
        for finding in self.findings_without_frame:
            if finding.rule == "no-data":
                finding.advice = self._where_the_edges_are()

    @property
    def note(self) -> str | None:
        """What the reader had to assume. Known once the frames have been read."""
        return self.source.capture.notes.get(self.channel.number)

    def on_bits(self, edges: Sequence[int], values: Sequence[int]) -> None:
        if len(self._values) < BITS_KEPT:
            self._edges += edges
            self._values += values
        if self._statistics:
            self._statistics.add_bits(edges, values)

    def on_reset(self, start: int, end: int, complete: bool) -> None:
        if self._statistics and complete:
            self._statistics.add_reset(end - start)

    def on_pixel(self, pixel: Pixel) -> None:
        self._pixels.append(sys.intern(pixel.hex))

    def on_frame(self, frame: Frame) -> None:
        edges, values = np.array(self._edges, np.int64), np.array(self._values, np.uint8)
        self._ended.append(DecodedFrame(frame, self._pixels, edges, values))
        self._pixels, self._edges, self._values = [], [], []

    def _where_the_edges_are(self) -> str:
        others = [each for each in self.source.capture.channels if each != self.channel]
        active = [each for each in others if self.source.activity(each).edges]
        if active:
            return f"there are edges on {list_names(active)}: choose with --channel"
        return "no other channel has edges either: check the probe, its ground and the trigger"
