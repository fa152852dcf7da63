"""What every reader gives."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from pixelwire.core.errors import PixelwireError

Times = NDArray[np.int64]
NO_EDGES: Times = np.empty(0, np.int64)


@dataclass(frozen=True)
class Channel:
    number: int
    name: str
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Chunk:
    """A stretch of the capture, with times in ticks. Both dicts are keyed by channel number."""

    # The time and level at which a channel is first known. It comes once, before or with its first edges.
    starts: dict[int, tuple[int, int]]
    edges: dict[int, Times]
    until: int
    fraction_read: float


class Capture(ABC):
    """An opened file. Its header has been read, and `chunks` reads the rest anew at each call."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.channels: list[Channel] = []
        self.tick_ns: Fraction | None = None
        # None where the times are exact, or the file does not say.
        self.rate_hz: Fraction | None = None
        # What a reader had to assume about a channel, by channel number.
        self.notes: dict[int, str] = {}

    @abstractmethod
    def chunks(self, channels: Sequence[Channel]) -> Iterator[Chunk]: ...

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb") as file:
                yield file
        except OSError as error:
            raise self.error(f"{error.strerror}; check that the file can be read") from error

    def error(self, cause: str) -> PixelwireError:
        return PixelwireError(f"{self.path}: {cause}")
