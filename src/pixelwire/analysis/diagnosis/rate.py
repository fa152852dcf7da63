"""A bit rate that changes during the capture."""

import numpy as np

from pixelwire.analysis.diagnosis.phrases import about, sentences
from pixelwire.analysis.diagnosis.result import Diagnosis, Figure
from pixelwire.analysis.diagnosis.study import Flags, Floats, Study, middle
from pixelwire.core.units import format_instant

# The rate is taken over blocks of bits, so that stalls don't move it.
_BLOCK = 12
_LEAST_RATIO = 1.12
_OF_TIMING = {"t0l", "t1l", "period", "gap"}


def clock_change(study: Study) -> Diagnosis | None:
    bits = study.bits
    timed = np.flatnonzero(~bits.last)
    periods = bits.period[timed]
    blocks = np.sort(periods[: len(periods) // _BLOCK * _BLOCK].reshape(-1, _BLOCK))[:, 3:-3].mean(1)
    if len(blocks) < 2:
        return None
    changed = np.flatnonzero(_differ(study, blocks, blocks[0]))
    if not len(changed):
        return None
    start = int(changed[0])
    # The block in which it changes may hold both rates.
    new = blocks[min(start + 1, len(blocks) - 1)]
    stop = start + 1 + int(np.argmax(np.append(_differ(study, blocks[start + 1 :], new), True)))
    near = slice((start - 1) * _BLOCK, (start + 1) * _BLOCK)
    is_new = np.abs(periods[near] - new) < np.abs(periods[near] - blocks[0])
    at = near.start + int(np.argmax(np.cumsum(np.where(is_new, 1, -1)[::-1])[::-1]))
    before, after = timed[:at], timed[at : stop * _BLOCK]
    old_ns, new_ns = study.usual(bits.period[before]), study.usual(bits.period[after])
    if len(after) < 2 * _BLOCK - 2 or not _differ(study, np.array([new_ns]), old_ns)[0]:
        return None
    if not _all_scaled(study, bits.high[before], bits.period[before], bits.high[after], bits.period[after]):
        return None

    ratio, first = new_ns / old_ns, int(after[0])
    frame, rise = int(bits.frame[first]), int(bits.rise[first])
    pixel = study.pixel(frame, int(bits.index[first]))
    ends = int(bits.rise[timed[stop * _BLOCK]]) if stop < len(blocks) else None
    evidence: dict[str, Figure] = {
        "frame": frame,
        "pixel": pixel,
        "time": study.clock.seconds(rise),
        "until": None if ends is None else study.clock.seconds(ends),
        "period_before_ns": round(old_ns),
        "period_after_ns": round(new_ns),
    }
    # The chip's threshold holds for whichever rate is nearer its own.
    own_ns = float(study.sheet.t0h.centre_ns + study.sheet.t0l.centre_ns)
    recovered = _share_legal(study, bits.high[after]) > _share_legal(study, bits.high[before]) and (
        abs(new_ns - own_ns) < abs(old_ns - own_ns)
    )
    if recovered:
        effect = _effect(study, bits.high[before], 1 / ratio, "Until then")
    else:
        effect = _effect(study, bits.high[after], ratio, "From there")
        evidence["split_ns"] = round(float(study.sheet.threshold_ns) * ratio)
    if not (effect or study.findings.keys() & _OF_TIMING):
        return None
    return Diagnosis(
        "clock-change",
        sentences(
            f"The bit period goes from {about(old_ns)} to {about(new_ns)} at "
            f"{format_instant(study.clock.ns(rise))}, in pixel {pixel} of frame {frame}.",
            f"The pulses change with it, so the driver's clock probably changed, to {1 / ratio:.2g} times its speed.",
            effect or "The pulses still read as they did.",
            "" if ends is None else f"The period changes again near {format_instant(study.clock.ns(ends))}.",
        ),
        evidence,
        "Hold the CPU or bus clock fixed while the LEDs are driven, or give the peripheral a clock of its own. "
        "Power saving and frequency scaling are the usual causes.",
    )


def _differ(study: Study, periods: Floats, period: float) -> Flags:
    least = np.maximum((_LEAST_RATIO - 1) * np.minimum(periods, period), 1.1 * study.sample_ns)
    return np.asarray(np.abs(periods - period) > least)


def _all_scaled(study: Study, highs: Floats, periods: Floats, later_highs: Floats, later_periods: Floats) -> bool:
    """Whether bits of one shape come at both rates. A driver whose ones are slower than its zeros has none such."""
    old, new = middle(periods), middle(later_periods)
    steady = [np.abs(each - usual) < abs(new - old) / 2 for each, usual in ((periods, old), (later_periods, new))]
    if min(each.mean() for each in steady) < 0.8:
        return False
    duties = highs[steady[0]] / old, later_highs[steady[1]] / new
    slack = 0.04 + study.sample_ns / min(old, new)
    return any(np.mean(np.abs(one - middle(other)) <= slack) > 0.05 for one, other in (duties, duties[::-1]))


def _share_legal(study: Study, highs: Floats) -> float:
    return float(np.mean(study.fits(highs, study.sheet.t0h) | study.fits(highs, study.sheet.t1h)))


def _effect(study: Study, highs: Floats, ratio: float, when: str) -> str:
    threshold = float(study.sheet.threshold_ns)
    is_one = highs >= threshold * ratio
    zero, one = study.usual(highs[~is_one]), study.usual(highs[is_one])
    if zero >= threshold:
        return (
            f"{when} zeros are {study.high} for {about(zero)}, which passes the {about(threshold)} threshold, "
            "so they read as ones and the strip goes white."
        )
    if 0 < one < threshold:
        return (
            f"{when} ones are {study.high} for {about(one)}, under the {about(threshold)} threshold, "
            "so they read as zeros and the strip goes dark."
        )
    if _share_legal(study, highs) < 1:
        return f"{when} pulses leave {study.chip.name}'s windows, so it may misread them."
    return ""
