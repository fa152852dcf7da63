"""WAV files that hold a logic signal as samples: integer PCM or floating point, with any number of channels."""

import struct
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pixelwire.core.units import NS_PER_SECOND
from pixelwire.formats.capture import Capture, Channel, Chunk
from pixelwire.formats.levels import LevelFinder, Slicer

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_SAMPLE_BYTES = {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}
_MOST_CHANNELS = 64
_BLOCK_BYTES = 1 << 20
_EXPORT = "export it again as PCM"


class Wav(Capture):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        description = b""
        with self.opened() as file:
            file.seek(12)
            while len(head := file.read(8)) == 8 and head[:4] != b"data":
                size = int.from_bytes(head[4:], "little")
                after = file.tell() + size + size % 2
                if head[:4] == b"fmt ":
                    description = file.read(min(size, 40))
                file.seek(after)
            self._data_at = file.tell()
        if len(head) < 8 or len(description) < 16:
            raise self.error(f"its header is cut short or damaged; {_EXPORT}")

        self._coding, count, rate_hz, _, self._stride = struct.unpack_from("<HHIIH", description)
        if self._coding == _EXTENSIBLE:
            self._coding = int.from_bytes(description[24:26], "little")
        if not 1 <= count <= _MOST_CHANNELS or not rate_hz:
            raise self.error(f"it has {count} channels at {rate_hz} Hz; export 1 to {_MOST_CHANNELS}, with their rate")
        if self._stride / count not in _SAMPLE_BYTES.get(self._coding, ()):
            raise self.error(f"its samples are compressed, or of an unknown size; {_EXPORT}")

        size, stored = int.from_bytes(head[4:], "little"), path.stat().st_size - self._data_at
        if size == 0xFFFFFFFF:  # a writer that streams, as sigrok does, can't know the size
            size = stored
        if size > stored:
            raise self.error(f"it holds {stored:,} of its {size:,} bytes of samples; copy or save it again")
        self._length = size // self._stride
        self.channels = [Channel(number, f"CH{number + 1}") for number in range(count)]
        self.rate_hz = Fraction(rate_hz)
        self.tick_ns = NS_PER_SECOND / self.rate_hz

    def chunks(self, channels: Sequence[Channel]) -> Iterator[Chunk]:
        slicers = {channel.number: Slicer(self._thresholds[channel.number]) for channel in channels}
        position = 0
        for block in self._blocks():
            starts = {} if position else {n: (0, slicer.start(block[0, n])) for n, slicer in slicers.items()}
            edges = {number: slicer.edges(block[:, number]) + position for number, slicer in slicers.items()}
            position += len(block)
            yield Chunk(starts, edges, position, position / self._length)

    @cached_property
    def _thresholds(self) -> list[tuple[float, float]]:
        finders = [LevelFinder() for _ in self.channels]
        for block in self._blocks():
            for number, finder in enumerate(finders):
                finder.add(block[:, number])
        return [finder.thresholds() for finder in finders]

    def _blocks(self) -> Iterator[NDArray[np.float32]]:
        """A column for each channel. Integers are scaled so that their full range is -1 to 1."""
        size, per_block = self._stride // len(self.channels), _BLOCK_BYTES // self._stride
        with self.opened() as file:
            file.seek(self._data_at)
            for first in range(0, self._length, per_block):
                data = file.read(min(per_block, self._length - first) * self._stride)
                if self._coding == _FLOAT:
                    samples = np.frombuffer(data, f"<f{size}")
                    if not np.isfinite(samples).all():
                        raise self.error(f"a sample after number {first:,} is not a number; {_EXPORT}")
                elif size == 1:
                    samples = np.frombuffer(data, np.uint8) / np.float32(128) - 1
                else:
                    top_bytes = np.frombuffer(data, np.uint8).reshape(-1, size)[:, -2:]
                    samples = top_bytes.copy().view("<i2") / np.float32(32768)
                yield np.clip(samples, -6e4, 6e4).astype(np.float32).reshape(-1, len(self.channels))
