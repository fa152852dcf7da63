"""A signal that a program hands over as (time in ns, level) pairs."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import SupportsFloat, SupportsInt

from pixelwire.formats.capture import Capture, Channel, Chunk
from pixelwire.formats.wire import Wire

_TICKS_A_NS = 1000


class EdgeList(Capture):
    """The first pair is the starting level. A last pair that repeats the level marks the end."""

    def __init__(self, pairs: Iterable[tuple[SupportsFloat, SupportsInt]]) -> None:
        super().__init__(Path("edges"))
        self.channels = [Channel(0, "DIN")]
        self.tick_ns = Fraction(1, _TICKS_A_NS)
        wire = Wire()
        for place, pair in enumerate(pairs):
            try:
                time_ns, level = pair
                time, level = round(float(time_ns) * _TICKS_A_NS), int(level)
            except (TypeError, ValueError, OverflowError) as error:
                raise self.error(f"item {place} is {pair!r}; give pairs of a time in ns and a level") from error
            if level not in (0, 1) or abs(time) >= 2**62:
                raise self.error(f"item {place} is {pair!r}; give a time in ns, then 0 or 1")
            if wire.times and time < wire.times[-1]:
                raise self.error(f"item {place} is {pair!r}, earlier than the one before; give them in time order")
            wire.times.append(time)
            wire.levels.append(level)
        until = wire.times[-1] if wire.times else 0
        start, edges = wire.take(None)
        self._chunk = Chunk({0: start} if start else {}, {0: edges}, until, 1.0)

    def chunks(self, channels: Sequence[Channel]) -> Iterator[Chunk]:
        yield self._chunk
