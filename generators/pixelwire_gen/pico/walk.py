"""Lights one channel at a time, then steps one gain at a time, for a person to watch."""

from collections.abc import Iterator

from pixelwire.core.chip import Chip
from pixelwire.core.units import plural
from pixelwire.stored.notation import gain_names
from pixelwire_gen.pico.board import Board
from pixelwire_gen.pico.frames import dark, one_frame
from pixelwire_gen.pico.playing import Playable
from pixelwire_gen.recipe import Recipe

_COLOURS = {"R": "red", "G": "green", "B": "blue", "W": "white"}


def walk(board: Board, chip: Chip, count: int, dwell_ns: float) -> Iterator[str]:
    """Each line comes before what it names. A frame is sent over and over, as some chips go dark without one."""
    for line, recipe in _steps(chip, count):
        playable = Playable(recipe, board)
        yield line
        playable.play(max(board.cycles(dwell_ns) // sum(playable.signal.widths), 1))
    Playable(one_frame(chip, [dark(chip)] * count), board).play(1)
    order = "the colours in the order that they lit are its true order, for --order"
    yield f"Dark again. If a colour was not the one named, {order}."


def _steps(chip: Chip, count: int) -> Iterator[tuple[str, Recipe]]:
    layout = chip.layout
    level = 2**layout.depth // 4  # easy on the eyes, and on LEDs that can't take the top current for long
    for place, channel in enumerate(layout.order, 1):
        pixel = [level * (each == channel) for each in layout.channels]
        line = f"Channel {place} of {len(layout.order)} on the wire, {channel}: expect {_colour(channel)} alone"
        yield line, one_frame(chip, [pixel] * count)

    gains = [field for field in layout.fields if field.name in gain_names(layout)]
    lit = [[level] * len(layout.channels)] * count
    for place, field in enumerate(gains, 1):
        top = 2**field.bits - 1
        for code in sorted({0, (top + 1) // 2, top}):
            current = f" = {field.currents_ma[code]} mA" if field.currents_ma else ""
            effect = f"{_colour(field.name)} to brighten" if code else f"all {plural(len(layout.order), 'channel')} dim"
            line = f"Gain {place} of {len(gains)} on the wire, {field.name} code {code}{current}: expect {effect}"
            yield line, one_frame(chip, lit, {field.name: code})


def _colour(channel: str) -> str:
    return _COLOURS.get(channel, f"output {channel}")
