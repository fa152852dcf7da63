"""Turns the values recorded for one signal into edges."""

import numpy as np

from pixelwire.formats.capture import Times

UNKNOWN = 2


class Wire:
    """Append to `times` and `levels`. It starts at its first known level, and later unknown ones are low."""

    def __init__(self) -> None:
        self.times: list[int] = []
        self.levels: list[int] = []
        self.level: int | None = None
        self.unknowns = 0

    def take(self, before: int | None) -> tuple[tuple[int, int] | None, Times]:
        """Its start, if that is new, and its edges. Values at time `before` stay: they may yet be overwritten."""
        times, levels = np.array(self.times, np.int64), np.array(self.levels, np.int8)
        # The last value at each timestamp is the one that holds.
        holds = np.append(times[1:] != times[:-1], True)[: len(times)]
        times, levels = times[holds], levels[holds]
        self.times.clear()
        self.levels.clear()
        if len(times) and times[-1] == before:
            self.times.append(int(times[-1]))
            self.levels.append(int(levels[-1]))
            times, levels = times[:-1], levels[:-1]

        start = None
        if self.level is None:
            known = np.flatnonzero(levels != UNKNOWN)
            if not len(known):
                return None, times[:0]
            times, levels = times[known[0] :], levels[known[0] :]
            self.level = int(levels[0])
            start = (int(times[0]), self.level)
        self.unknowns += int(np.count_nonzero(levels == UNKNOWN))
        highs = np.append(self.level == 1, levels == 1)
        self.level = int(highs[-1])
        return start, times[highs[1:] != highs[:-1]]
