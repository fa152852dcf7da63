"""The signal as an analyzer records it: exact, or sampled at a rate and phase."""

from collections.abc import Callable, Iterator

import numpy as np

from pixelwire.core.units import NS_PER_SECOND
from pixelwire_gen.noise import Integers
from pixelwire_gen.recipe import Recipe
from pixelwire_gen.waveform import starts_active, widths


class Trace:
    """Times are in samples at `rate_hz`, or in ns where that is None. `end` is set once `edges` has run out."""

    def __init__(
        self, recipe: Recipe, default_rate_hz: int | None = None, progress: Callable[[float], None] | None = None
    ) -> None:
        self._recipe = recipe
        self._progress = progress
        self.rate_hz = recipe.rate_hz or default_rate_hz
        self.first_level = int(starts_active(recipe) ^ recipe.invert ^ recipe.chip.idle_high)
        self.end = 0

    def edges(self) -> Iterator[Integers]:
        content = self._recipe.content
        expected, made = 2 * content.frames * content.bit_count(0), 0
        now = 0
        # The latest sample's edges wait: more may fall into it, and the very last is the end of the capture.
        waiting = np.empty(0, np.int64)
        for block in widths(self._recipe):
            times = now + np.cumsum(block)
            now = int(times[-1])
            times = np.concatenate([waiting, self._sampled(times)])
            self.end = int(times[-1])
            waiting = times[times == self.end]
            distinct, counts = np.unique(times[times < self.end], return_counts=True)
            yield distinct[counts % 2 == 1]  # a pulse between two samples is never seen
            made += len(block)
            if self._progress:
                self._progress(min(made / expected, 1))

    def _sampled(self, times_ns: Integers) -> Integers:
        """The first sample at or after each time. Sample 0 shows the first level."""
        if not self.rate_hz:
            return times_ns
        # Whole seconds apart, to stay within 64 bits.
        seconds, ns = np.divmod(times_ns, NS_PER_SECOND)
        phase = int(self._recipe.phase * NS_PER_SECOND)
        return np.asarray(np.maximum(seconds * self.rate_hz - (phase - ns * self.rate_hz) // NS_PER_SECOND, 1))

    def edges_ns(self) -> Iterator[Integers]:
        return (self.in_ns(times) for times in self.edges())

    def in_ns(self, times: Integers) -> Integers:
        """Rounded to the nearest."""
        if not self.rate_hz:
            return times
        seconds, samples = np.divmod(times, self.rate_hz)
        return np.asarray(seconds * NS_PER_SECOND + (samples * NS_PER_SECOND + self.rate_hz // 2) // self.rate_hz)

    @property
    def end_ns(self) -> int:
        return int(self.in_ns(np.array([self.end], np.int64))[0])

    def samples(self, block: int) -> Iterator[bytes]:
        """A byte for each sample, 0 or 1, and at most `block` at a time."""
        position, level = 0, self.first_level
        for edges in self.edges():
            while position < self.end:
                after = min(position + block, self.end)
                inside = edges[np.searchsorted(edges, position) : np.searchsorted(edges, after)]
                runs = np.diff(np.concatenate([[position], inside, [after]]))
                yield np.repeat(((level + np.arange(len(runs))) % 2).astype(np.uint8), runs).tobytes()
                position, level = after, (level + len(inside)) % 2
