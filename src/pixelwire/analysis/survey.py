"""Which channels have edges, and which look like LED data, for any chip and either polarity.

The test is lenient: a faulty strip that is skipped would pass a check, which is worse than a
foreign signal that is decoded.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pixelwire.core.clock import Clock
from pixelwire.core.profile import LEAST_BITS, REST_NS, USUAL_PERIOD_NS
from pixelwire.formats.capture import Chunk, Times

_EDGES_JUDGED = 1 << 16  # at a time
_RUNS_TRIED = 512  # among them
_PERIOD_NS = (500, 110_000)
_LONGEST_HIGH_NS = 2200
_LONGEST_ZERO_NS = 800
_LEAST_CONTRAST_NS = 100
_MOST_SLACK_NS = 400
_MOSTLY = 0.7

Widths = NDArray[np.floating]


@dataclass
class Activity:
    edges: int = 0
    has_two_widths: bool = False
    has_one_width: bool = False
    rests: bool = False
    recent: Times = field(default_factory=lambda: np.empty(0, np.int64))

    @property
    def led_like(self) -> bool:
        # A frame of equal bits looks like PWM, except that it stops.
        return self.has_two_widths or (self.has_one_width and self.rests)

    def add(self, times: Times, clock: Clock) -> None:
        self.edges += len(times)
        for first in range(0, len(times), _EDGES_JUDGED):
            if self.led_like:
                return
            self._add(np.concatenate([self.recent, times[first : first + _EDGES_JUDGED]]), clock)

    def _add(self, times: Times, clock: Clock) -> None:
        self.recent = times[-2 * LEAST_BITS - 1 :].copy()
        widths = np.diff(times) * float(clock.tick_ns)
        self.rests |= bool((widths > REST_NS).any())
        slack = min(float(clock.sample_ns), _MOST_SLACK_NS)
        # Every other width is a high, in one polarity or the other.
        for first in (0, 1):
            self._judge(*_runs(widths[first:-1:2], widths[first + 1 :: 2], slack), slack)

    def _judge(self, highs: Widths, lows: Widths, slack: float) -> None:
        alike = slack + _LEAST_CONTRAST_NS
        periods = highs + lows
        period = np.sort(periods, axis=1)[:, (LEAST_BITS - 1) // 2 : LEAST_BITS // 2 + 1].mean(axis=1)  # the median
        steady = (np.abs(periods - period[:, None]) <= slack + period[:, None] / 2).mean(axis=1) > _MOSTLY
        varied = np.ptp(highs, axis=1) > alike
        square = (np.abs(highs - lows) <= alike).mean(axis=1) > _MOSTLY
        # Upside down, a clock that pauses has two high times too, but a single low time.
        paused_clock = square & (np.ptp(lows, axis=1) <= alike)
        has_zeros = highs.min(axis=1) <= _LONGEST_ZERO_NS
        # Some chips' ones are square, and only their rate sets them apart from a clock.
        at_usual_rate = (period >= USUAL_PERIOD_NS[0]) & (period <= USUAL_PERIOD_NS[1])
        self.has_two_widths |= bool((steady & varied & has_zeros & ~paused_clock).any())
        self.has_one_width |= bool((steady & (at_usual_rate | (~varied & ~square))).any())


def _runs(highs: Widths, lows: Widths, slack: float) -> tuple[Widths, Widths]:
    """The highs and lows of runs of pulses that could each be a bit, with a row for each run."""
    periods = highs + lows
    fits = (highs <= _LONGEST_HIGH_NS + slack) & (periods >= _PERIOD_NS[0] - slack) & (periods <= _PERIOD_NS[1])
    fitting = np.concatenate([[0], np.cumsum(fits)])
    firsts = np.flatnonzero(fitting[LEAST_BITS:] - fitting[:-LEAST_BITS] == LEAST_BITS)
    places = firsts[:: len(firsts) // _RUNS_TRIED + 1, None] + np.arange(LEAST_BITS)
    return highs[places], lows[places]


class Survey:
    """`activities` is by channel number. A channel that never has a level is left out."""

    def __init__(self, clock: Clock) -> None:
        self.activities: dict[int, Activity] = {}
        self.until = 0
        self._clock = clock

    def add(self, chunk: Chunk) -> None:
        self.until = chunk.until
        for number, (start, _) in chunk.starts.items():
            self.activities[number] = Activity(recent=np.array([start], np.int64))
        for number, times in chunk.edges.items():
            if len(times):
                self.activities[number].add(times, self._clock)

    def finish(self) -> None:
        for activity in self.activities.values():
            activity.rests |= self._clock.ns(self.until - int(activity.recent[-1])) > REST_NS
