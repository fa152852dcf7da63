"""JSON and CSV. Users' scripts rely on these keys and columns: add to them, but never change one."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from pixelwire.analysis.batch import Case
from pixelwire.analysis.checking import ChannelCheck, Check, RuleTotal
from pixelwire.analysis.decoding import ChannelDecoding, DecodedFrame
from pixelwire.analysis.statistics import TimingRow
from pixelwire.core.chip import Layout
from pixelwire.core.clock import Clock
from pixelwire.core.events import FieldValue
from pixelwire.core.findings import Finding
from pixelwire.output.wording import gains_in_order, printable
from pixelwire.stored.notation import channel_values, gain_names

if TYPE_CHECKING:
    from pixelwire.analysis.probe_check import Measure, ProbeCheck

Json = dict[str, Any]


def frames_jsonl(decodings: Sequence[ChannelDecoding], only_faults: bool) -> Iterator[str]:
    for decoding in decodings:
        for decoded in _frames(decoding, only_faults):
            yield json.dumps(frame_json(decoding, decoded))


def frames_csv(decodings: Sequence[ChannelDecoding], only_faults: bool) -> Iterator[str]:
    """A row for each pixel, with its frame's facts. A frame with no pixel still gets a row."""
    layout = decodings[0].settings.chip.layout
    gains = gain_names(layout)
    gain_columns = [f"gain_{name}_{key}" for name in gains for key in ("code", "ma")]
    yield _csv(["frame", "channel", "start", "cut", "pixel", "hex", *layout.channels, *gain_columns, "findings"])
    for decoding in decodings:
        for decoded in _frames(decoding, only_faults):
            frame = frame_json(decoding, decoded)
            before = _csv([frame["frame"], _not_a_formula(frame["channel"]), frame["start"], frame["cut"]])
            gain = [frame["gain"] and frame["gain"][name][key] for name in gains for key in ("code", "ma")]
            after = _csv(["", *gain, " ".join(finding["rule"] for finding in frame["findings"])])
            for index, pixel in enumerate(decoded.pixels):
                yield f"{before},{index},{pixel},{','.join(map(str, channel_values(pixel, layout)))}{after}"
            if not decoded.pixels:
                yield before + "," * (2 + len(layout.channels)) + after


def batch_json(cases: Sequence[Case]) -> Json:
    unchecked = {"verdict": "fail", "frames": 0, "findings": [], "mismatches": [], "diagnoses": []}
    captures = [
        {"file": str(case.path), "problem": case.problem or None}
        | (check_json(case.check) if case.check else unchecked)
        for case in cases
    ]
    return {"verdict": "pass" if all(case.passed for case in cases) else "fail", "captures": captures}


def check_json(check: Check) -> Json:
    clock = check.source.clock
    return {
        "verdict": "pass" if check.passed else "fail",
        "frames": sum(channel.frames for channel in check.channels),
        "findings": [_total(total, clock) for total in check.totals],
        "mismatches": [vars(each) | {"message": each.message} for each in check.mismatches],
        "diagnoses": [vars(each) for each in check.diagnoses],
        "chip": check.source.settings.chip.name,
        "not_judged": [f"{rule} {side}".strip() for rule, side in check.source.settings.chip.timing.unjudged],
        "part": check.part and str(check.part),
        "samplerate_hz": _number(float(clock.rate_hz)) if clock.rate_hz else None,
        "samplerate_source": check.source.rate_source,
        "channels": [
            {
                "name": channel.channel.name,
                "frames": channel.frames,
                "pixels": channel.pixels,
                "findings": [_total(total, clock) for total in channel.totals],
                "timing": {row.rule: _timing(row) for row in channel.timing},
                "notes": [note for note in (channel.note, check.source.capture.caveat) if note],
                "levels": _levels(channel),
            }
            for channel in check.channels
        ],
        "skipped_channels": [channel.name for channel in check.source.skipped],
        "dout": None,
        "bin": None,
        **{probe.wire.lower(): _probe(probe) for channel in check.channels for probe in channel.probes},
    }


def frame_json(decoding: ChannelDecoding, decoded: DecodedFrame) -> Json:
    frame, clock = decoded.frame, decoding.source.clock
    layout = decoding.settings.chip.layout
    packets = [{"place": place, **_fields(fields, layout)} for place, fields in frame.packets]
    return {
        "frame": frame.index,
        "channel": decoding.channel.name,
        "start": clock.seconds(frame.start),
        "end": clock.seconds(frame.end),
        "cut": frame.cut,
        "pixels": decoded.pixels,
        **_fields(frame.fields, layout),
        **({"packets": packets} if layout.packet else {}),
        "findings": [_finding(finding, clock) for finding in frame.findings],
    }


def _fields(fields: Sequence[FieldValue], layout: Layout) -> Json:
    return {
        "gain": {gain.name: {"code": gain.code, "ma": gain.ma} for gain in gains_in_order(fields, layout)} or None,
        "fields": {field.name: field.code for field in fields if not field.is_gain},
    }


def _frames(decoding: ChannelDecoding, only_faults: bool) -> Iterator[DecodedFrame]:
    return (decoded for decoded in decoding.frames() if not only_faults or decoded.frame.findings)


def _finding(finding: Finding, clock: Clock) -> Json:
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        "count": finding.count,
        "time": clock.seconds(finding.first.start),
        "pixel": finding.pixel,
        "bit": finding.bit,
        "in_trailer": finding.in_trailer,
        "measured_ns": _number(finding.worst.measured_ns),
        "limit_ns": _number(finding.worst.limit_ns),
        "message": finding.message,
    }


def _total(total: RuleTotal, clock: Clock) -> Json:
    place = {"channel": total.channel.name, "frame": total.frame, "frames": total.frames, "standing": total.standing}
    return _finding(total.finding, clock) | place


def _levels(channel: ChannelCheck) -> Json | None:
    if not channel.levels:
        return None
    from pixelwire.output.levels_text import levels_json  # most captures are not analog

    return levels_json(channel.levels)


def _timing(row: TimingRow) -> Json:
    spread = row.spread
    return {
        "count": spread.count if spread else 0,
        "least_ns": spread and _number(spread.least_ns),
        "typical_ns": spread and _number(spread.typical_ns),
        "most_ns": spread and _number(spread.most_ns),
        "min_ns": row.window.min_ns,
        "max_ns": row.window.max_ns,
        "margin_ns": spread and _number(spread.margin_ns),
        "unproven": spread.unproven if spread else 0,
        "settling_samplerate_hz": spread and spread.settling_rate_hz,
    }


def _probe(probe: "ProbeCheck") -> Json:
    common = {
        "channel": probe.channel.name,
        "frames_compared": probe.compared,
        "frames_differing": probe.differing,
        "frames_not_compared": probe.not_compared,
        "delay": {edge: _measure(each) for edge, each in probe.delays.items()},
        "reshaping": {rule: {"in": _measure(old), "out": _measure(new)} for rule, (old, new) in probe.highs.items()},
        "rules_broken": sorted(probe.rules),
    }
    if probe.wire == "DOUT":
        return common | {"hops": probe.hops or None, "hops_sure": probe.sure_hops is not None}
    change = probe.changeover
    return common | {"changeover": change and {"time": probe.limits.clock.seconds(change.time), "shows": change.shown}}


def _measure(measure: "Measure") -> Json:
    measured = {key: _number(getattr(measure, key)) for key in ("least_ns", "mean_ns", "most_ns")}
    sheet = {key: getattr(measure.window, key) for key in ("min_ns", "typ_ns", "max_ns")}
    return measured | sheet | {"outside": measure.outside}


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    return int(value) if value == int(value) else round(value, 3)


def _not_a_formula(text: str) -> str:
    text = printable(text)  # CSV is often read in a terminal
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _csv(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
