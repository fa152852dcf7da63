"""Recipes for the frames that the chip tests send."""

from collections.abc import Iterable, Mapping, Sequence

from pixelwire.core.chip import Chip
from pixelwire.stored.notation import gain_names
from pixelwire_gen.recipe import Recipe, read_recipe


def one_frame(
    chip: Chip, pixels: Iterable[Sequence[int]], gains: Mapping[str, int] | None = None, timing: str = "typical"
) -> Recipe:
    """A pixel has a value for each of the layout's channels. A gain that is not given is code 0."""
    layout = chip.layout
    return read_recipe(
        {
            "chip": chip.name,
            "pixels": [layout.hex_format % tuple(pixel) for pixel in pixels],
            "gain": (dict.fromkeys(gain_names(layout), 0) | dict(gains or {})) or None,
            "timing": {"preset": timing},
        },
        "",
    )


def dark(chip: Chip) -> list[int]:
    return [0] * len(chip.layout.channels)
