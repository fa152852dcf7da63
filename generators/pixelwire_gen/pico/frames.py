"""What the tests of a real chip share."""

from collections.abc import Iterable, Mapping, Sequence

from pixelwire.core.chip import Chip, Field
from pixelwire_gen.pico.board import Board
from pixelwire_gen.recipe import Recipe, read_recipe

CHECK_THE_CHIP = "check the chip's power, its wiring and --in-pin, or else the chip is dead"


def one_frame(
    chip: Chip, pixels: Iterable[Sequence[int]], gains: Mapping[str, int] | None = None, timing: str = "typical"
) -> Recipe:
    """A pixel has a value for each of the layout's channels. A gain that is not given is code 0."""
    colours = [chip.layout.hex_format % tuple(pixel) for pixel in pixels]
    return read_recipe({"chip": chip, "pixels": colours, "gain": gains or None, "timing": {"preset": timing}}, "")


def wiring(board: Board, chip: Chip) -> str:
    return f"{chip.name} on {board}: DIN from GP{board.out_pin}, DOUT to GP{board.in_pin}"


def gain_codes(field: Field) -> range:
    """Those that the chip knows."""
    return range(len(field.currents_ma or field.ma_ohms) or 2**field.bits)


def dark(chip: Chip) -> list[int]:
    return [0] * len(chip.layout.channels)
