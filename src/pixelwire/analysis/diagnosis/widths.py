"""High times that are wrong throughout, or have no margin left."""

from dataclasses import dataclass

import numpy as np

from pixelwire.analysis.diagnosis.clusters import Cluster, Sender
from pixelwire.analysis.diagnosis.diagnoser import THIN_MARGIN_NS
from pixelwire.analysis.diagnosis.nominal import nominal_bit_ns
from pixelwire.analysis.diagnosis.phrases import about, listed, sentences
from pixelwire.analysis.diagnosis.result import Diagnosis, Figure
from pixelwire.analysis.diagnosis.spi import spi_setting
from pixelwire.analysis.diagnosis.study import Study, middle
from pixelwire.analysis.diagnosis.suspects import chips_fitting, drivers_like, spi_like
from pixelwire.core.chip import GLITCH_NS, Window
from pixelwire.core.units import format_time

_NAMES = ("zeros", "ones")
# Fewer pulses than this out of their window are mishaps, of which the findings say all.
_LEAST_PULSES = 8
_LEAST_SHARE = 0.005
_COARSEST_FOR_MARGIN_NS = 50
_COARSEST_FOR_MEAN_NS = 125


@dataclass(frozen=True)
class _Breach:
    value: int
    too_long: bool
    limit_ns: int
    cluster: Cluster
    outside: Cluster
    proven: bool = True

    @property
    def id(self) -> str:
        return f"{_NAMES[self.value]}-too-{'long' if self.too_long else 'short'}"

    @property
    def is_all(self) -> bool:
        """Sampling leaves some unproven, even where all are as wrong as each other."""
        return self.outside.count >= 0.9 * self.cluster.count or (
            bool(np.all(self.cluster.widths > self.limit_ns if self.too_long else self.cluster.widths < self.limit_ns))
        )

    @property
    def shown(self) -> Cluster:
        return self.cluster if self.is_all else self.outside


def wrong_widths(study: Study, sender: Sender) -> Diagnosis | None:
    breaches = _breaches(study, sender)
    misread = _misread(study, sender)
    if not breaches and not misread:
        return _zeros_alone(study, sender)
    # One whose bits cross the threshold comes first, then one that nears it, and long ones last.
    breaches.sort(key=lambda each: (each.id != misread, each.too_long == bool(each.value), each.value))
    name = misread or breaches[0].id
    if len(breaches) == 1 and not misread and not (sender.zeros and sender.ones) and breaches[0].is_all:
        between = _between_windows(study, sender, breaches[0])
        if between:
            return between

    parts = [_two_clusters(study, sender, misread)] if misread else []
    for breach in breaches:
        parts += [_measured(study, breach), "" if misread else _effect(breach)]
    if not any(each.proven and each.id == name for each in breaches) and study.sample_ns:
        parts.append(f"With samples {about(study.sample_ns)} apart, that rests on the mean and no one pulse proves it.")
    evidence = _widths(sender) | {"split_ns": sender.split_ns and round(sender.split_ns)}
    if breaches:
        first = breaches[0]
        excess = round(abs(first.shown.mean - first.limit_ns))
        evidence |= {"limit_ns": first.limit_ns, "excess_ns": excess}
    return _with_remedies(study, sender, name, sentences(*parts), evidence, name_chips=True)


def no_margin(study: Study, sender: Sender) -> Diagnosis | None:
    if study.sample_ns > _COARSEST_FOR_MARGIN_NS:
        return None
    tight = []
    for value, cluster, window in _values(study, sender):
        span = window.longest_ns - window.shortest_ns
        # The mean, or as far out as the widths are proven to reach.
        least = min(cluster.mean, cluster.span[0] + study.sample_ns)
        most = max(cluster.mean, cluster.span[1] - study.sample_ns)
        for limit, width, sign in ((window.max_ns, most, 1), (window.min_ns, least, -1)):
            margin = np.inf if limit is None else sign * (limit - width)
            if limit and margin <= min(THIN_MARGIN_NS, span / 10) and margin + study.sample_ns < span / 2:
                tight.append((margin, value, width, limit, "maximum" if sign > 0 else "minimum"))
    if not tight:
        return None
    parts = [
        f"{_NAMES[value]} reach {about(width)} against a {side} of {format_time(limit)}"
        for _, value, width, limit, side in sorted(tight)
    ]
    margin, _, _, limit, _ = min(tight)
    message = sentences(
        f"The timing passes, but has no margin left for {study.chip.name}: {listed(parts)}.",
        f"That is as measured, with samples {about(study.sample_ns)} apart." if study.sample_ns else "",
        "A level shifter, a long wire or heat can move a pulse by more, so it may work on one strip and not another.",
    )
    evidence = _widths(sender) | {"limit_ns": limit, "margin_ns": round(margin)}
    return _with_remedies(study, sender, "no-margin", message, evidence, name_chips=False)


def _values(study: Study, sender: Sender) -> list[tuple[int, Cluster, Window]]:
    pairs = ((sender.zeros, study.sheet.t0h), (sender.ones, study.sheet.t1h))
    return [(value, cluster, window) for value, (cluster, window) in enumerate(pairs) if cluster]


def _breaches(study: Study, sender: Sender) -> list[_Breach]:
    breaches = []
    for value, cluster, window in _values(study, sender):
        for too_long, limit, test in ((True, window.max_ns, study.over), (False, window.min_ns, study.under)):
            outside = cluster.where(test(cluster.widths, limit))
            if limit and too_long != bool(value) and _leans_past(study, cluster, limit, too_long):
                breaches.append(_Breach(value, too_long, limit, cluster, cluster, proven=bool(outside)))
                continue
            if not (limit and outside):
                continue
            many = outside.count >= max(_LEAST_PULSES, _LEAST_SHARE * cluster.count)
            # Strips work with ones that are a little long, so that is named only when it is plain.
            plain = not (value and too_long) or test(np.array([cluster.mean]), limit)[0]
            # Taking a glitch out moves the edge beside it.
            ringing = study.count("glitch") >= outside.count and abs(outside.mean - limit) < GLITCH_NS
            if plain and not ringing and (many or outside.count == cluster.count >= 3):
                breaches.append(_Breach(value, too_long, limit, cluster, outside))
    return breaches


def _leans_past(study: Study, cluster: Cluster, limit_ns: int, too_long: bool) -> bool:
    """Where the samples drift against the bits, the mean of many widths is finer than a sample."""
    least, most = cluster.span
    if not (0 < most - least < 2.5 * study.sample_ns <= 2.5 * _COARSEST_FOR_MEAN_NS) or cluster.count < 100:
        return False
    periods = study.bits.period
    drifts = np.count_nonzero(np.abs(periods - middle(periods)) > study.sample_ns / 2) > len(periods) / 50
    return bool(drifts) and (cluster.mean - limit_ns) * (1 if too_long else -1) > study.sample_ns / 8 + 5


def _misread(study: Study, sender: Sender) -> str:
    """The id, where one cluster lies wholly on the wrong side of the threshold."""
    if not (sender.split_ns and sender.zeros and sender.ones):
        return ""
    threshold = float(study.sheet.threshold_ns)
    if sender.zeros.mean >= threshold:
        return "zeros-too-long"
    if sender.ones.mean < threshold:
        return "ones-too-short"
    return ""


def _two_clusters(study: Study, sender: Sender, misread: str) -> str:
    near = listed([about(each.mean) for each in (sender.zeros, sender.ones) if each])
    read, fault, shows = (
        ("ones", "zeros are too long", "white")
        if misread == "zeros-too-long"
        else ("zeros", "ones are too short", "black")
    )
    return (
        f"The pulses form two clusters, near {near}, and both read as {read}: "
        f"the {fault}, so the strip will probably show {shows}."
    )


def _span(cluster: Cluster) -> str:
    least, most = map(about, cluster.span)
    return least if least == most else f"{least.removesuffix(' ns') if most.endswith('ns') else least} to {most}"


def _measured(study: Study, breach: _Breach) -> str:
    name, shown = _NAMES[breach.value], breach.shown
    subject = f"The {name}" if breach.is_all else f"{shown.count:,} of the {breach.cluster.count:,} {name}"
    side, limit = ("over", "maximum") if breach.too_long else ("under", "minimum")
    return (
        f"{subject} are {study.high} for {_span(shown)}, {'about ' * (len(shown.widths) > 1)}"
        f"{about(abs(shown.mean - breach.limit_ns))} {side} {study.chip.name}'s {limit} of "
        f"{format_time(breach.limit_ns)}."
    )


def _effect(breach: _Breach) -> str:
    match breach.id, breach.is_all:
        case "zeros-too-long", True:
            return "The chip may read them as ones and show white, or not accept the data at all."
        case "zeros-too-long", False:
            return "The chip may read those as ones, which shows as flicker or wrong colours."
        case "ones-too-short", True:
            return "The chip may read them as zeros and stay dark."
        case "ones-too-short", False:
            return "The chip may read those as zeros, which shows as flicker or wrong colours."
        case "zeros-too-short", _:
            return "The chip may miss them, which shifts every later bit."
    return "A long pulse usually still reads as a 1, so look for another cause too if the LEDs misbehave."


def _between_windows(study: Study, sender: Sender, breach: _Breach) -> Diagnosis | None:
    """With one width alone, the decoder's threshold says little of which value is meant."""
    if breach.id != "ones-too-short" or breach.cluster.mean > 0.5 * study.period_ns:
        return None
    message = (
        f"Every pulse is {study.high} for {_span(breach.cluster)}, between {study.chip.name}'s longest zero of "
        f"{format_time(study.sheet.t0h.longest_ns)} and its shortest one of {format_time(breach.limit_ns)}. "
        "If black is meant, the zeros are too long and the strip may show white. If white is, the ones are too short."
    )
    return _one_width(study, sender, message)


def _zeros_alone(study: Study, sender: Sender) -> Diagnosis | None:
    """Pulses that pass for ones, each with the low of a zero."""
    ones, low = sender.ones, study.spreads.get("t1l")
    if sender.zeros or not (ones and low) or low.outside < 0.9 * low.count or ones.mean > 0.42 * study.period_ns:
        return None
    if not study.fits(np.array([low.typical_ns]), study.sheet.t0l)[0] or ones.mean > study.sheet.t0h.longest_ns + 100:
        return None
    message = (
        f"Every pulse is {study.high} for {_span(ones)} and reads as a 1, but the {about(low.typical_ns)} after it "
        f"suits only a 0. If black is meant, the zeros are about {about(ones.mean - study.sheet.t0h.longest_ns)} "
        "too long, and the strip may show white."
    )
    return _one_width(study, sender, message)


def _one_width(study: Study, sender: Sender, message: str) -> Diagnosis:
    advice = f"Capture a frame of mixed colours, to see both widths. {_target(study)}"
    return Diagnosis("unclear-pulses", message, {"high_ns": _mean(sender.ones)}, advice)


def _mean(cluster: Cluster | None) -> int | None:
    return round(cluster.mean) if cluster else None


def _widths(sender: Sender) -> dict[str, Figure]:
    return {"t0h_ns": _mean(sender.zeros), "t1h_ns": _mean(sender.ones)}


def _target(study: Study) -> str:
    zero, one = (
        f"{format_time(high)} {study.high} and {format_time(low)} {study.low}"
        for high, low in (nominal_bit_ns(study.sheet, value) for value in (0, 1))
    )
    return f"Set the driver to {study.chip.name}'s timing: {zero} for a 0, and {one} for a 1."


def _with_remedies(
    study: Study, sender: Sender, name: str, message: str, evidence: dict[str, Figure], name_chips: bool
) -> Diagnosis:
    chips = [chip.name for chip in chips_fitting(study, sender)] if name_chips else []
    drivers = drivers_like(study, sender)
    evidence |= {"period_ns": round(study.period_ns), "drivers": drivers}
    parts, advice = [message], [_target(study)]
    if spi := spi_setting(study.chip):
        evidence |= {"spi_hz": spi.rate_hz, "spi_zero": spi.zero, "spi_one": spi.one}
        advice.append(f"On SPI, use {spi}.")
    if name_chips:
        evidence["chips"] = chips
    if chips:
        parts.append(f"This timing does suit {listed(chips)}.")
        advice.append("If the strip is really a chip that this timing suits, name that with --chip.")
    if drivers:
        parts.append(f"The driver may be {listed(drivers, 3, 'or')}, whose timing this is.")
    elif used := spi_like(study, sender):
        parts.append(f"The driver may be SPI with {used}.")
    return Diagnosis(name, sentences(*parts), evidence, sentences(*advice))
