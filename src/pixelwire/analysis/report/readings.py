"""A frame's colours as the sender meant them, and as a chip may read its highs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pixelwire.analysis.decoding import DecodedFrame
from pixelwire.analysis.report.sender import Split, meant_bits
from pixelwire.analysis.widths import Bits
from pixelwire.core.limits import Limits
from pixelwire.core.settings import Settings
from pixelwire.stored.notation import channel_values

MOST_PIXELS = 16_384
HIGH_RULES = frozenset({"t0h", "t1h", "idle-level"})


@dataclass(frozen=True)
class Readings:
    """Each is the hex digits of the first MOST_PIXELS pixels, run together. A chip that misses bits reads fewer."""

    meant: str
    read: str


def readings(decoded: DecodedFrame, limits: Limits, splits: Sequence[Split]) -> Readings:
    """The chip is taken at its worst: it flips a high that errs towards the other bit, and misses a 0 too short."""
    pixels = decoded.pixels[:MOST_PIXELS]
    if not splits and not any(map(decoded.frame.has, HIGH_RULES)):
        digits = "".join(pixels).replace("#", "")
        return Readings(digits, digits)

    highs = decoded.edges[1::2] - decoded.edges[0::2]
    meant = meant_bits(decoded, splits, limits)
    zero, one = limits.high
    read = decoded.values.copy()
    read[(meant == 0) & (highs > zero.most)] = 1
    read[(meant == 1) & (highs < one.least)] = 0
    read = read[(meant == 1) | (highs >= zero.least)]
    return Readings(*(_digits(bits, decoded, pixels, limits.settings) for bits in (meant, read)))


def _digits(bits: Bits, decoded: DecodedFrame, pixels: list[str], settings: Settings) -> str:
    """The pixels, changed wherever `bits` differ from those decoded."""
    layout, first = settings.chip.layout, decoded.frame.first_pixel_bit
    changed = bits ^ decoded.values[: len(bits)]
    # The pulse that a capture starts in is part of pixel 0, but not among the frame's bits.
    changed = changed[first:] if first >= 0 else np.append(np.zeros(-first, np.uint8), changed)
    count = min(len(pixels), len(changed) // layout.pixel_bits)
    words = changed[: count * layout.pixel_bits].reshape(count, len(layout.channels), layout.depth)
    masks = (words @ (1 << np.arange(layout.depth)[::-1]))[:, [settings.order.index(each) for each in layout.channels]]
    shown = pixels[:count]
    for index in np.flatnonzero(masks.any(axis=1)):
        shown[index] = layout.hex_format % tuple(masks[index] ^ channel_values(pixels[index], layout))
    return "".join(shown).replace("#", "")
