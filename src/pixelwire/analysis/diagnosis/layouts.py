"""Frames that are all alike, and not what the chip takes: a wrong trailer, or another chip's pixels."""

from pixelwire.analysis.diagnosis.clusters import Sender
from pixelwire.analysis.diagnosis.phrases import listed, sentences
from pixelwire.analysis.diagnosis.result import Diagnosis, Figure
from pixelwire.analysis.diagnosis.study import Study
from pixelwire.analysis.diagnosis.suspects import chips_suited
from pixelwire.core.catalogue import find_chip
from pixelwire.core.chip import Field
from pixelwire.core.units import plural


def wrong_layout(study: Study, sender: Sender) -> Diagnosis | None:
    notebook, layout, name = study.notebook, study.layout, study.chip.name
    if not notebook.lengths:
        return None
    # Frames of changing length still leave the same bits over.
    bits = max(notebook.lengths, key=lambda each: notebook.lengths[each].frames)
    pixels, left = divmod(bits - layout.header_bits, layout.pixel_bits)
    alike = sum(each.frames for n, each in notebook.lengths.items() if (n - bits) % layout.pixel_bits == 0)
    noted = sum(each.frames for each in notebook.lengths.values())
    if alike < 0.75 * noted or pixels < 0:
        return None
    chips = chips_suited(study, sender, bits)
    evidence: dict[str, Figure] = {"frame_bits": bits, "pixels": pixels, "bits_left": left, "chips": chips}
    fit = f"Such a frame, with this timing, would fit {listed(chips, last='or')}." if chips else ""
    rename = "If the strip is really a chip that fits, name that with --chip." if chips else ""

    expected = study.comparison.criteria.pixels
    counted = [each for each in chips if _pixels(each, bits) == expected]
    if counted and study.pixels_in(bits) != expected:
        size = find_chip(counted[0]).layout.pixel_bits
        if size != layout.pixel_bits:
            message = (
                f"A frame's {bits:,} bits make the {plural(expected or 0, 'pixel')} that you expect only at {size} "
                f"bits each, as for {listed(counted, last='or')}. {name} takes {layout.pixel_bits}, "
                "so each LED would get parts of its neighbours' colours."
            )
            return Diagnosis(
                "wrong-chip", message, evidence | {"chips": counted}, f"Set the driver to {name}. {rename}"
            )
    if layout.is_whole(bits):
        if not all(each.first.frame.has("header") for each in notebook.lengths.values()):
            return None
        message = (
            f"The frames don't start with the {layout.header_bits}-bit header that {name} wants, so it may ignore them."
        )
        return Diagnosis(
            "wrong-chip", sentences(message, fit), evidence, sentences(f"Set the driver to {name}.", rename)
        )

    stray = {1: "one bit too many", layout.pixel_bits - 1: "one bit too few"}.get(
        (left - layout.trailer_bits) % layout.pixel_bits
    )
    if stray and alike > 1:
        return Diagnosis(
            "stray-bit",
            f"Frame after frame has {bits:,} bits, {stray} for {name}. If that is at its start, all the data is "
            "shifted by a bit, which doubles or halves the colours. At its end, it does little harm.",
            {"frame_bits": bits},
            "Look at the first and last pulse of a frame: a timer or SPI often adds or drops one as it starts or stops.",
        )
    if layout.trailer and pixels and not stray and (left % 4 == 0 or alike > 1):
        sent = f"a trailer of {left} bits" if left else "no trailer"
        message = sentences(
            f"The driver sends {plural(pixels, 'pixel')} and {sent}, if its pixels have {layout.pixel_bits} bits as "
            f"{name}'s do."
            if left % 8 == 0 and bits % 24 == 0 and layout.pixel_bits != 24
            else f"The driver sends {plural(pixels, 'pixel')} and {sent}.",
            f"{name} wants {layout.trailer_bits} bits after the last pixel ({_fields(layout.trailer)}), "
            "so its gains may be wrong or not set, and the brightness with them.",
            fit,
        )
        advice = sentences(
            f"Send the {layout.trailer_bits}-bit trailer once, after the last pixel of each frame.", rename
        )
        evidence["trailer_bits"] = layout.trailer_bits
        return Diagnosis("wrong-trailer" if left else "missing-trailer", message, evidence, advice)
    # One frame that merely stops short says nothing of the driver.
    if not chips or (alike < 2 and bits % 8 and not any(find_chip(each).layout.trailer for each in chips)):
        return None
    message = sentences(
        f"{'The frames have' if alike > 1 else 'The frame has'} {bits:,} bits, which {name} reads as "
        f"{plural(pixels, 'pixel')} of {layout.pixel_bits} bits with {left} left over, "
        "so the driver may be set for another chip.",
        fit,
    )
    return Diagnosis("wrong-chip", message, evidence, sentences(f"Set the driver to {name}.", rename))


def _pixels(name: str, bits: int) -> int:
    layout = find_chip(name).layout
    return (bits - layout.header_bits - layout.trailer_bits) // layout.pixel_bits


def _fields(fields: tuple[Field, ...]) -> str:
    if len({field.bits for field in fields}) == 1:
        return f"{', '.join(field.name for field in fields)}, of {fields[0].bits} bits each"
    return ", ".join(f"{field.bits} for {field.name}" for field in fields)
