"""Pauses: between two updates, where they are too short, and inside one, where they are stalls."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pixelwire.analysis.diagnosis.phrases import about, numbered, sentences
from pixelwire.analysis.diagnosis.result import Diagnosis, Figure
from pixelwire.analysis.diagnosis.splits import Update
from pixelwire.analysis.diagnosis.stalls import interval_ns
from pixelwire.analysis.diagnosis.study import Flags, Study, middle
from pixelwire.core.units import format_rate, format_time, plural

_MOST_STALLS = 2048
# What a slow driver may take to work out its next pixel.
_LONGEST_PER_PIXEL_NS = 20_000
_FEED = "send the data by DMA or a peripheral that needs no attention during a frame"


@dataclass(frozen=True)
class _Stall:
    """`update` is the update's first frame, and `bits` how many of its bits were begun. `harm` may be empty."""

    time: int
    update: int
    bits: int
    pixel: int
    extra_ns: float
    harm: str
    aligned: bool


def short_reset(study: Study, stalls: Flags) -> tuple[Diagnosis | None, Flags]:
    """The diagnosis, and the stalls that it does not account for."""
    if finding := study.findings.get("reset"):
        frames = [each.frame for each in study.kept.values() if each.frame.has("reset")]
        if whole := [frame for frame in frames if frame.whole]:
            pause = finding.worst.measured_ns or 0
            return _short_reset(study, pause, whole[0].index, whole[0].bit_count, ""), stalls
    bits, resets, first = study.bits, np.zeros_like(stalls), None
    # Where the sheet allows so long a low there is no finding, and only an expectation can tell.
    longest = study.sheet.longest_low_ns if study.comparison.criteria.pixels is None else 4 * study.period_ns
    paused = np.flatnonzero(stalls & study.over(bits.low, longest))
    for frame in dict.fromkeys(bits.frame[paused].tolist()):
        places = paused[bits.frame[paused] == frame]
        if length := _update_bits(study, frame, (bits.index[places] + 1).tolist(), middle(bits.low[places])):
            resets[places] = True
            first = first or (frame, length)
    if not first:
        return None, stalls
    pause = float(bits.low[resets].min())
    option = study.settings.option("reset", f"{int(0.9 * pause / 1000)}us")
    return _short_reset(study, middle(bits.low[resets]), *first, option), stalls & ~resets


def _update_bits(study: Study, index: int, pauses: list[int], pause_ns: float) -> int:
    """The length of the updates that these pauses part, or 0 where they look like stalls."""
    frame, layout, expected = study.kept[index].frame, study.layout, study.comparison.criteria.pixels
    parts = [after - before for before, after in pairwise([0, *pauses, len(study.kept[index].values)])]
    whole = parts[frame.start_cut : len(parts) - frame.end_cut] or [max(parts)]
    if max(parts) > max(whole):
        return 0
    if not all(map(layout.is_whole, whole)):
        # A driver that is set for another chip has that chip's reset too.
        alike = max(len(whole), 2) <= parts.count(whole[0]) and whole[0] % 4 == 0 and study.notebook.frames == 1
        return whole[0] if alike and pause_ns >= _LONGEST_PER_PIXEL_NS else 0
    if expected is not None:
        return whole[0] if all(study.pixels_in(part) == expected for part in whole) else 0
    # Each part has its own header or trailer, which no stall would give it.
    if layout.fields and not frame.whole:
        return whole[0]
    # Other frames of this length with no pause show that it is one update.
    if any(each.bit_count == frame.bit_count and not each.has("gap") for each in study.notebook.outline):
        return 0
    # So does a pause after each pixel, or after each of many blocks, in frames that a true reset parts.
    per_pixel = study.pixels_in(whole[0]) == 1 and pause_ns < _LONGEST_PER_PIXEL_NS
    blocks = len(whole) > 2 and (per_pixel or _is_usual(study, frame.bit_count))
    return whole[0] if len(set(whole)) == 1 and not blocks else 0


def _is_usual(study: Study, bits: int) -> bool:
    length = study.notebook.lengths.get(bits)
    return bool(length and length.frames > 1)


def _short_reset(study: Study, pause_ns: float, frame: int, bits: int, option: str) -> Diagnosis:
    reset, needs = format_time(study.sheet.reset_ns), "needs" if study.sheet.reset.min_ns else "is taken to need"
    pixels, is_whole = study.pixels_in(bits), study.layout.is_whole(bits)
    size = plural(pixels, "pixel") if is_whole else plural(bits, "bit")
    return Diagnosis(
        "short-reset",
        f"What look like two updates of {size} are only {about(pause_ns)} apart, in frame "
        f"{frame}. That pause is not sure to latch {study.chip.name}, which {needs} a reset of {reset}, so it may take "
        "the two for one frame: the LEDs then keep the first update, and the second runs off the end of the strip."
        + " Neither is a whole frame for this chip, so the driver may be set for another."
        * (not is_whole),
        {"frame": frame, "pause_ns": round(pause_ns), "reset_ns": study.sheet.reset_ns, "pixels": pixels},
        sentences(
            f"Keep the line {study.low} for at least {reset} after each update.",
            option and f"To see the updates apart here, try {option}.",
        ),
    )


def stalled(study: Study, stalls: Flags, broken: Sequence[Update]) -> Diagnosis | None:
    found = sorted([*_inside_frames(study, stalls), *_between_frames(study, broken)], key=lambda each: each.time)
    harmful = [each for each in found if each.harm]
    # Of one slightly long pulse, its finding says all that is known.
    if not harmful or (len(harmful) == 1 and not study.findings.keys() & {"gap", "idle-level"} and not broken):
        return None
    # Many drivers also take a harmless moment after each byte.
    least = min(each.extra_ns for each in harmful) / 2
    found = [each for each in found if each.extra_ns >= least]
    harms = [harm for harm, _ in Counter(each.harm for each in harmful).most_common()]
    extra = middle(np.array([each.extra_ns for each in found]))
    longest = max(each.extra_ns for each in found)
    size = about(extra) if longest < 1.5 * extra else f"up to {about(longest)}"

    updates = list(dict.fromkeys(each.update for each in found))
    hit = {update: sorted({each.pixel for each in found if each.update == update}) for update in updates[:3]}
    places = "; ".join(f"{numbered('pixel', pixels)} of frame {update}" for update, pixels in hit.items())
    where = f"{'They hit' if len(found) > 1 else 'It hits'} {places}{'; and more' * (len(updates) > 3)}."
    evidence: dict[str, Figure] = {
        "stalls": len(found),
        "stall_ns": round(extra),
        "frame": updates[0],
        "pixels": hit[updates[0]],
    }
    effects = [_effect(study, harm) for harm in harms]

    # Such a pause may also be the end of an update.
    if harms == ["low"] and all(study.layout.is_whole(each.bits + study.layout.header_bits) for each in harmful):
        effects.append(f"If that is meant as a reset, it needs {format_time(study.sheet.reset_ns)}.")

    times = np.array([each.time - found[0].time for each in found]) * study.tick_ns
    interval = interval_ns(times, np.array([each.update for each in found]), 2 * study.period_ns + study.sample_ns)
    if block := _block_bits(study, found):
        pixels, left = divmod(block, study.layout.pixel_bits)
        unit = plural(block, "bit") if left else plural(pixels, "pixel")
        cause = f"The data stalls for {size} after every {unit}, as when the driver stops to prepare its next block."
        advice = f"Prepare the whole frame first and send it in one transfer, or {_FEED}."
        evidence |= {"block_bits": block, "interval_ns": interval and round(interval)}
        return Diagnosis("periodic-stalls", sentences(cause, where, *effects), evidence, advice)
    same_place = len(found) == len(updates) > 2 and len({each.bits for each in found}) == 1
    if interval and not same_place:
        rate = format_rate(float(f"{1e9 / interval:.3g}"))
        cause = f"The data stalls for {size} every {about(interval)}, as from a timer interrupt at {rate}."
        if len(found) == len(updates):
            cause += " The timer may be some times faster, with its other ticks between the frames."
        advice = f"Mask that interrupt while a frame is sent, or {_FEED}."
        evidence["interval_ns"] = round(interval)
        return Diagnosis("periodic-stalls", sentences(cause, where, *effects), evidence, advice)

    often = "once" if len(found) == 1 else f"{'at least ' * (not study.all_kept)}{len(found):,} times"
    apart = f", {about(times[1])} apart" if len(found) == 2 else ""
    pattern = (
        "always at the same bit, so the driver's own code is a likelier cause than an interrupt"
        if same_place
        else "as when an interrupt holds up the driver"
    )
    cause = f"The data stalls {often} for {size}{apart}, {pattern}."
    advice = f"Let nothing hold up the driver while a frame is sent, or {_FEED}."
    return Diagnosis("stalls", sentences(cause, where, *effects), evidence, advice)


def _inside_frames(study: Study, stalls: Flags) -> list[_Stall]:
    bits, sheet = study.bits, study.sheet
    in_low = study.over(bits.low, sheet.longest_low_ns)
    illegal = ~(study.fits(bits.high, sheet.t0h) | study.fits(bits.high, sheet.t1h))
    in_high = (illegal | study.over(bits.high, sheet.longest_low_ns)) & (bits.high > bits.period - study.period_ns)
    found = []
    for at in np.flatnonzero(stalls)[:_MOST_STALLS].tolist():
        frame, index = int(bits.frame[at]), int(bits.index[at])
        found.append(
            _Stall(
                int(bits.rise[at]),
                frame,
                index + 1 - study.layout.header_bits,
                study.pixel(frame, index),
                float(bits.period[at]) - study.period_ns,
                "low" if in_low[at] else "high" if in_high[at] else "",
                not study.kept[frame].frame.start_cut,
            )
        )
    return found


def _between_frames(study: Study, broken: Sequence[Update]) -> list[_Stall]:
    found = []
    for update in broken:
        bits = -study.layout.header_bits
        for before, after in pairwise(update):
            bits += before.bit_count
            pixel = max(bits - 1, 0) // study.layout.pixel_bits
            found.append(_Stall(before.end, update[0].index, bits, pixel, study.pause_ns(before, after), "reset", True))
    return found


def _block_bits(study: Study, found: list[_Stall]) -> int:
    """The size of the blocks at whose ends the stalls come, or 0."""
    places = [each.bits for each in found if each.aligned]
    block = min(places, default=0)
    if len(set(places)) < 2 or block <= 0 or block % 8 or any(place % block for place in places):
        return 0
    # A driver that lets interrupts in between two pixels stalls at the ends of blocks too, but not of each one.
    return block if len(set(places)) == max(places) // block else 0


def _effect(study: Study, harm: str) -> str:
    return {
        "high": f"One in a {study.high} can turn a 0 into a 1.",
        "low": f"One in a {study.low} may latch the strip, and the rest of the frame then goes to the first LEDs.",
        "reset": f"A pause of {format_time(study.sheet.reset_ns)} latches the strip, so the update is read as "
        "several frames, and its rest goes to the first LEDs.",
    }[harm]
