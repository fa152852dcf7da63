"""Settles a frame's pulses into bits, and judges each against the timing table."""

from operator import sub

from .bits import BitReader
from .findings import Mark
from .polarity import PolarityVote
from .sampling import Sampling

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, List, Optional, Sequence, Tuple

    from .limits import Bounds, Limits


def high_times(edges: "Sequence[int]") -> "List[int]":
    return list(map(sub, edges[1::2], edges[0::2]))


class PulseJudge:
    """One serves a whole capture, since what it has seen in earlier frames settles later bits."""

    def __init__(self, limits: "Limits", report: "Callable[[Mark], None]") -> None:
        self._limits = limits
        self._report = report
        self.bits = BitReader(limits)
        self.polarity = PolarityVote(limits)
        self.sampling = Sampling(limits)
        # The last bit's rise, fall, value and doubt: its low is judged when the next bit comes.
        self._last = (0, 0, 0, False)

    def clock_changed(self) -> None:
        self.bits.recount()
        self.sampling = Sampling(self._limits)

    def settle(self, edges: "Sequence[int]", index: int) -> "List[int]":
        """The values of the pulses in `edges`, of which the first is bit `index` of its frame."""
        highs = high_times(edges)
        self.bits.observe(highs)
        self.polarity.observe(edges, highs)
        values, unsure = self.bits.read(highs)

        limits = self._limits
        high_bounds, low_bounds, period = limits.high, limits.low, limits.bounds["period"]
        last_rise, last_fall, last_value, last_unsure = self._last
        for rise, fall, value in zip(edges[0::2], edges[1::2], values):
            bounds = low_bounds[last_value]
            if index and not (
                bounds.least <= rise - last_fall <= bounds.most and period.least <= rise - last_rise <= period.most
            ):
                self._judge_low((last_rise, last_fall, rise), last_value, last_unsure, index - 1)

            bounds = high_bounds[value]
            last_unsure = fall - rise in unsure
            if last_unsure:
                self._report(self.sampling.unsure_bit(rise, fall, index))
            elif not bounds.least <= fall - rise <= bounds.most and fall - rise < limits.overlong:
                self.report_width(bounds, rise, fall, index)
            last_rise, last_fall, last_value = rise, fall, value
            index += 1
        self._last = (last_rise, last_fall, last_value, last_unsure)
        return values

    def report_width(self, bounds: "Bounds", start: int, end: int, index: "Optional[int]") -> None:
        limit_ns = bounds.window.min_ns if end - start < bounds.least else bounds.window.max_ns
        self._report(Mark(bounds.rule, start, end, index, self._limits.clock.ns(end - start), limit_ns))

    def _judge_low(self, edges: "Tuple[int, int, int]", value: int, unsure: bool, index: int) -> None:
        limits = self._limits
        rise, fall, next_rise = edges
        low = next_rise - fall
        if low >= limits.overlong:
            return  # already reported as a gap
        # After an unsure bit, a low is only provenly wrong if it suits neither value.
        if not (limits.low[value].fits(low) or (unsure and limits.low[1 - value].fits(low))):
            self.report_width(limits.low[value], fall, next_rise, index)
        elif fall - rise < limits.overlong and not limits.bounds["period"].fits(next_rise - rise):
            self.report_width(limits.bounds["period"], rise, next_rise, index)
