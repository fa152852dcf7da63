"""Turns analog samples into logic: finds the two levels, and switches between them with hysteresis."""

import numpy as np
from numpy.typing import NDArray

from pixelwire.formats.capture import Times

Samples = NDArray[np.float32]

_OUTLIERS = 8  # samples at either extreme; one pixel has more than this at each level
_LEAST_SWING = 0.02
_HYSTERESIS = 0.1  # of the swing, on each side of the middle
_FLAT_HIGH_FROM = 0.25


class LevelFinder:
    """Keeps a histogram with a bin for each 16-bit float, which suits any scale."""

    def __init__(self) -> None:
        self._counts = np.zeros(1 << 16, np.int64)

    def add(self, samples: Samples) -> None:
        self._counts += np.bincount(samples.astype(np.float16).view(np.uint16), minlength=1 << 16)

    def thresholds(self) -> tuple[float, float]:
        """The line goes low under the first and high over the second."""
        bins = np.flatnonzero(self._counts)
        values = bins.astype(np.uint16).view(np.float16).astype(np.float64)
        order = np.argsort(values)
        values, running = values[order], np.cumsum(self._counts[bins[order]])
        if not len(values):
            return 0.0, 0.0

        def ranked(rank: float) -> float:
            return float(values[np.searchsorted(running, np.clip(rank, 1, running[-1]))])

        low, high = ranked(_OUTLIERS), ranked(running[-1] - _OUTLIERS)
        if high - low < _LEAST_SWING:
            return (-np.inf, -np.inf) if low > _FLAT_HIGH_FROM else (np.inf, np.inf)
        # The median of each half, so that overshoot does not move the middle.
        under = running[np.searchsorted(values, (low + high) / 2) - 1]
        low, high = ranked(under / 2), ranked((under + 1 + running[-1]) / 2)
        middle, margin = (low + high) / 2, _HYSTERESIS * (high - low)
        return middle - margin, middle + margin


class Slicer:
    def __init__(self, thresholds: tuple[float, float]) -> None:
        self._low, self._high = thresholds
        self._level = False

    def start(self, sample: float) -> int:
        self._level = bool(sample > (self._low + self._high) / 2)
        return int(self._level)

    def edges(self, samples: Samples) -> Times:
        decided = np.flatnonzero((samples < self._low) | (samples > self._high))
        levels = np.append(self._level, samples[decided] > self._high)
        self._level = bool(levels[-1])
        return np.asarray(decided[levels[1:] != levels[:-1]], np.int64)
