"""Streams one channel of a capture through the core."""

import sys
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pixelwire.analysis.source import Source, list_names
from pixelwire.analysis.statistics import Statistics
from pixelwire.core.decoder import Decoder
from pixelwire.core.events import Frame, Listener, Pixel
from pixelwire.core.findings import Finding
from pixelwire.formats.capture import Channel


@dataclass(frozen=True)
class DecodedFrame:
    frame: Frame
    pixels: list[str]


class ChannelDecoding(Listener):
    """Iterate over `frames` once."""

    def __init__(
        self, source: Source, channel: Channel, statistics: Statistics | None = None, keep_pixels: bool = True
    ) -> None:
        self.source = source
        self.channel = channel
        self.settings = source.settings
        self._statistics = statistics
        self._keep_pixels = keep_pixels
        self._pixels: list[str] = []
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
        if self._statistics:
            self._statistics.add_bits(edges, values)

    def on_reset(self, start: int, end: int, complete: bool) -> None:
        if self._statistics and complete:
            self._statistics.add_reset(end - start)

    def on_pixel(self, pixel: Pixel) -> None:
        if self._keep_pixels:
            self._pixels.append(sys.intern(pixel.hex))

    def on_frame(self, frame: Frame) -> None:
        self._ended.append(DecodedFrame(frame, self._pixels))
        self._pixels = []

    def _where_the_edges_are(self) -> str:
        others = [each for each in self.source.capture.channels if each != self.channel]
        active = [each for each in others if self.source.activity(each).edges]
        if active:
            return f"there are edges on {list_names(active)}: choose with --channel"
        return "no other channel has edges either: check the probe, its ground and the trigger"
