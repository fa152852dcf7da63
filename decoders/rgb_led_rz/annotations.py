"""Turns the core's events into annotations, Python output and binary output.

Python output, for stacked decoders, is [kind, data]:

    ["PIXEL", {"frame", "pixel", "hex", "values"}]    values: a tuple in R, G, B, W order
    ["GAIN", {"frame", "channel", "code", "ma", "provisional"}]
    ["FRAME", {"frame", "pixels", "cut"}]             pixels: a count
    ["FINDING", {"rule", "severity", "measured_ns", "limit_ns", "message"}]
    ["RESET", None]
"""

from operator import sub

import sigrokdecode as srd

from .pixelwire_core import events, findings, limits, pairing, passages, units

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Sequence

# PulseView takes a class's colour from its place here and its row's: errors come out red, warnings yellow.
CLASSES = (
    ("bit", "Bit"),
    ("pixel", "Pixel"),
    ("gain", "Gain"),
    ("error", "Error"),
    ("warning", "Warning"),
    ("frame", "Frame"),
    ("reset", "Reset"),
    ("field", "Other header or trailer field"),
    ("early-gain", "Gain, before its frame has ended"),
    ("early-pixel", "Pixel, before its frame has ended"),
    ("dout", "A frame that DOUT passes on rightly"),
    ("bin", "A frame in which BIN agrees with DIN"),
)
_INDEX = {name: index for index, (name, _) in enumerate(CLASSES)}

ROWS = tuple(
    (row, title, tuple(_INDEX[name] for name in names))
    for row, title, names in (
        ("bits", "Bits", ("bit",)),
        ("pixels", "Pixels and gain", ("pixel", "gain", "field", "early-gain")),
        ("provisional", "Provisional", ("early-pixel",)),
        ("frames", "Frames and resets", ("frame", "reset")),
        ("findings", "Findings", ("error", "warning")),
        ("douts", "DOUT", ("dout",)),
        ("bins", "BIN", ("bin",)),
    )
)
_BITS = ([_INDEX["bit"], ["0"]], [_INDEX["bit"], ["1"]])


class Outputs:
    def __init__(self, host: srd.Decoder) -> None:
        self.put = host.put
        self.annotations = host.register(srd.OUTPUT_ANN)
        self.python = host.register(srd.OUTPUT_PYTHON)
        self.binary = host.register(srd.OUTPUT_BINARY)

    def annotate(self, start: int, end: int, name: str, texts: "List[str]") -> None:
        self.put(start, end, self.annotations, [_INDEX[name], texts])


def _field_texts(field: events.FieldValue) -> "List[str]":
    name, reading, code = field.name, field.reading, str(field.code)
    if field.is_gain:
        current = "" if field.ma is None else " {} mA".format(field.ma)
        texts = ["Gain {}: {}".format(name, reading), "{} {}:{}".format(name, code, current).rstrip(":")]
        texts += ["{} {}".format(name, code), name]
    else:
        texts = ["{}: {}".format(name.capitalize(), reading), reading, code]
    if field.provisional:
        return [texts[0] + " (provisional)"] + [text + "?" for text in texts[1:]]
    return texts


class Annotator(events.Listener):
    def __init__(self, outputs: Outputs, chip_limits: limits.Limits) -> None:
        self._outputs = outputs
        self._limits = chip_limits
        self._layout = chip_limits.settings.chip.layout
        self._channels = ", ".join(letter + " {}" for letter in self._layout.channels)
        self._frame = 0

    def on_bits(self, edges: "Sequence[int]", values: "Sequence[int]") -> None:
        put, output, bit = self._outputs.put, self._outputs.annotations, self._limits.bit
        # The last bit's low has not ended yet, so it is drawn as long as the shortest bit here.
        rises = list(edges[0::2])
        periods = list(map(sub, rises[1:], rises))
        ends = rises[1:] + [max(edges[-1], rises[-1] + min(periods or [bit]))]
        if periods and max(periods) >= self._limits.overlong:
            ends = [min(end, fall + bit) for end, fall in zip(ends, edges[1::2])]
        for rise, end, value in zip(rises, ends, values):
            put(rise, end, output, _BITS[value])

    def on_pixel(self, pixel: events.Pixel) -> None:
        outputs, title = self._outputs, "Pixel {}: {}".format(pixel.index, pixel.hex)
        long = "{} ({})".format(title, self._channels.format(*pixel.values))
        outputs.annotate(pixel.start, pixel.end, "pixel", [long, title, pixel.hex, str(pixel.index)])
        data = {"frame": self._frame, "pixel": pixel.index, "hex": pixel.hex, "values": pixel.values}
        outputs.put(pixel.start, pixel.end, outputs.python, ["PIXEL", data])
        size = (self._layout.depth + 7) // 8
        octets = b"".join([value.to_bytes(size, "big") for value in pixel.values])
        outputs.put(pixel.start, pixel.end, outputs.binary, [0, octets])

    def on_field(self, field: events.FieldValue) -> None:
        outputs = self._outputs
        outputs.annotate(field.start, field.end, "gain" if field.is_gain else "field", _field_texts(field))
        if field.is_gain:
            data = {
                "frame": self._frame,
                "channel": field.name,
                "code": field.code,
                "ma": field.ma,
                "provisional": field.provisional,
            }
            outputs.put(field.start, field.end, outputs.python, ["GAIN", data])

    def on_frame(self, frame: events.Frame) -> None:
        outputs, title = self._outputs, "Frame {}".format(frame.index)
        texts = ["{}: {}".format(title, frame.summary), title, "F{}".format(frame.index)]
        if frame.findings:
            # A faulty pulse is too narrow for a label until the user zooms in on it.
            counts = ", ".join("{} ×{}".format(finding.rule, finding.count) for finding in frame.findings)
            texts.insert(0, "{}; findings: {}".format(texts[0], counts))
        outputs.annotate(frame.start, frame.end, "frame", texts)
        data = {"frame": frame.index, "pixels": frame.pixel_count, "cut": frame.cut}
        outputs.put(frame.start, frame.end, outputs.python, ["FRAME", data])
        self._frame = frame.index + 1

    def on_reset(self, start: int, end: int, complete: bool) -> None:
        length = ("" if complete else "at least ") + units.format_time(self._limits.clock.ns(end - start))
        self._outputs.annotate(start, end, "reset", ["Reset: " + length, "Reset", "R"])
        self._outputs.put(start, end, self._outputs.python, ["RESET", None])

    def on_mark(self, mark: findings.Mark) -> None:
        outputs, rule = self._outputs, mark.rule
        message = mark.description + ("; " + mark.advice if mark.advice else "")
        texts = ["{}: {}".format(rule, text) for text in (message, mark.summary, mark.advice) if text]
        if mark.measured_ns is not None:
            texts.append("{} {}".format(rule, units.format_time(mark.measured_ns)))
        outputs.annotate(mark.start, mark.end, mark.severity, texts + [rule, "!"])
        data = {
            "rule": rule,
            "severity": mark.severity,
            "measured_ns": mark.measured_ns,
            "limit_ns": mark.limit_ns,
            "message": message,
        }
        outputs.put(mark.start, mark.end, outputs.python, ["FINDING", data])

    def on_passage(self, passage: passages.Passage) -> None:
        sent, passed = passage.sent, passage.passed
        if passage.mark:
            self.on_mark(passage.mark)
        elif sent and passed and passage.compared:
            texts = [
                "{} agrees with {}".format(passage.probe, pairing.DIN if passage.probe == pairing.BIN else sent.wire),
                "OK",
            ]
            if passage.pixels_kept:
                texts.insert(
                    0, "{} is {} less {}".format(passed.wire, sent.wire, units.plural(passage.pixels_kept, "pixel"))
                )
            if passage.delay is not None:
                texts.insert(
                    0, "{}, {} later".format(texts[0], units.format_time(self._limits.clock.ns(passage.delay)))
                )
            self._outputs.annotate(passed.start, passed.end, passage.probe.lower(), texts)


class Preview(events.Listener):
    """Draws what the core still holds back, for a viewer that may never say that the data has ended.

    An early gain lies exactly under the final one, which hides it. Early pixels may yet move, so they
    have a row of their own.
    """

    def __init__(self, outputs: Outputs, holding: bool) -> None:
        self._outputs = outputs
        self._field_class = "early-pixel" if holding else "early-gain"

    def on_pixel(self, pixel: events.Pixel) -> None:
        texts = ["Pixel {}: {} (provisional)".format(pixel.index, pixel.hex), pixel.hex + "?", "?"]
        self._outputs.annotate(pixel.start, pixel.end, "early-pixel", texts)

    def on_field(self, field: events.FieldValue) -> None:
        field.provisional = True
        self._outputs.annotate(field.start, field.end, self._field_class, _field_texts(field))
