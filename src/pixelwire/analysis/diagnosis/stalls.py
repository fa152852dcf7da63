"""Finds the bits that took too long, and the interval at which they recur."""

import numpy as np

from pixelwire.analysis.diagnosis.study import Flags, Floats, Study, middle

_LEAST_STALL_NS = 400
_MOST_TICKS_APART = 64


def find_stalls(study: Study) -> Flags:
    """Some drivers take longer over a 1 than over a 0, so a bit must be slower than both."""
    bits = study.bits
    ordinary = bits.high < 2 * study.sheet.t1h.longest_ns
    usual = [middle(bits.period[ordinary & (bits.value == value)]) for value in (0, 1)]
    slowest = max(study.period_ns, *(period for period in usual if period < 1.9 * study.period_ns))
    return bits.period > slowest + max(_LEAST_STALL_NS, 2 * study.sample_ns)


def interval_ns(times: Floats, updates: Floats, slack_ns: float) -> float | None:
    """`updates` names each stall's update. A timer may be restarted for each, or tick unseen between two."""
    steps = np.diff(times)
    inner = steps[np.diff(updates) == 0]
    for chosen in (inner, steps):
        if len(chosen) < 2:
            continue
        # Where a tick falls between updates or does no harm, stalls are a few intervals apart.
        shortest = np.sort(chosen)[len(chosen) // 10]
        for guess in (middle(chosen), shortest, *(shortest / parts for parts in (2, 3, 4, 5) if len(chosen) > 4)):
            ticks = np.maximum(np.rint(chosen / guess), 1)
            slack = min(slack_ns + 0.002 * guess, 0.1 * guess)
            fits = (np.abs(chosen - ticks * guess) <= slack * np.minimum(ticks, 4)) & (ticks <= _MOST_TICKS_APART)
            if fits.mean() >= 0.8:
                return float(chosen[fits].sum() / ticks[fits].sum())
    return None
