"""A recipe, made ready for a board's clock and memory."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import format_time, plural
from pixelwire_gen import waveform
from pixelwire_gen.pico.board import MOST_PASSES, Board, DoesNotFit, Signal
from pixelwire_gen.pico.rounding import round_widths
from pixelwire_gen.recipe import Recipe

# More than any Pico has memory for. It keeps a huge recipe from being worked out in full.
_MOST_LEVELS = 1 << 19


class Playable:
    """A pass opens with the recipe's reset, which so parts one pass from the next."""

    def __init__(self, recipe: Recipe, board: Board, recorded: bool = False) -> None:
        self._recipe = recipe
        self._board = board
        content = recipe.content
        levels = 2 * content.frames * content.bit_count(0)
        if levels > _MOST_LEVELS:
            raise self._too_long(levels * (3 if recorded else 1))
        exact = self._levels_from_first_pulse()
        rounded = round_widths(exact, recipe.chip.timing, board.clock_hz) if exact else []
        self._errors_ns = np.array(rounded) * board.ns(1) - exact
        self._exact = exact
        widths = rounded[-1:] + rounded[:-1] or [board.cycles(recipe.timing.rest)]
        self.signal = Signal(widths, int(recipe.invert ^ recipe.chip.idle_high), recipe.timing.rest, recipe.timing.rest)

    def describe(self, doing: str) -> Iterator[str]:
        recipe, board = self._recipe, self._board
        length = format_time(board.ns(sum(self.signal.widths)))
        yield f"{doing}: {recipe.chip.name}, {plural(recipe.content.frames, 'frame')}, {length}"
        yield self._rounding()
        yield from (f"note: {note}" for note in recipe.notes)
        if recipe.rate_hz:
            yield "note: a sample rate belongs to the analyzer, so it is left out"
        if (recipe.cut_start, recipe.cut_end) != (None, None):
            yield "note: the bits that the cuts leave are played between full resets"
        if getattr(recipe, "chain", None):
            yield "note: of the recipe's chain, only DIN is played"

    def play(self, passes: int | None) -> None:
        """With None, until stopped."""
        with self.fitting():
            while passes is None:
                self._board.play(self.signal, MOST_PASSES)
            self._board.play(self.signal, passes)

    @contextmanager
    def fitting(self) -> Iterator[None]:
        """Gives the board's limit in pixels."""
        try:
            yield
        except DoesNotFit as error:
            raise self._too_long(error.needed) from error

    def _too_long(self, needed: int) -> PixelwireError:
        content, room = self._recipe.content, self._board.memory_bytes
        pixels = content.frames * content.pixel_count(0)
        return self._board.error(
            f"the signal needs {needed:,} bytes and the limit is {room:,}, "
            f"about {plural(pixels * room // needed, 'pixel')} of these in all; send fewer pixels or frames"
        )

    def _levels_from_first_pulse(self) -> list[int]:
        levels: list[int] = np.concatenate(list(waveform.widths(self._recipe))).tolist()
        if not waveform.starts_active(self._recipe):
            del levels[0]
        if len(levels) % 2 == 0:
            del levels[-1:]
        return [*levels, self._recipe.timing.reset] if levels else []

    def _rounding(self) -> str:
        errors, cycle_ns = self._errors_ns, self._board.ns(1)
        if not np.abs(errors).round(6).any():
            return f"Worst rounding: none, each width is whole cycles of {format_time(cycle_ns)}"
        worst = int(np.abs(errors).round(6).argmax())
        wanted = self._exact[worst]
        played = format_time(wanted + errors[worst])
        drift = np.abs(errors.cumsum()).max()
        return (
            f"Worst rounding: {format_time(abs(errors[worst]))}, where {format_time(wanted)} is played as {played}"
            + (f"; keeping to the limits moves edges by up to {format_time(drift)}" if drift > cycle_ns * 1.001 else "")
        )
