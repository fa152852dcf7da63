"""What the user chose, checked once for every host."""

from fractions import Fraction

from .errors import PixelwireError
from .units import format_time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from .chip import Chip


class Settings:
    """`option_style` spells an option and its value the way this host's user types them."""

    def __init__(
        self,
        chip: "Chip",
        order: "Optional[str]" = None,
        invert: bool = False,
        reset_ns: "Optional[Fraction]" = None,
        option_style: str = "--{} {}",
    ) -> None:
        self.chip = chip
        self.invert = invert
        self._option_style = option_style

        self.order = (order or "").strip().upper() or chip.layout.order
        if sorted(self.order) != sorted(chip.layout.order):
            raise PixelwireError(
                "order {!r} does not fit {}; use each of the letters {} once".format(
                    order, chip.name, chip.layout.order
                )
            )

        self.reset_ns = Fraction(chip.timing.reset_ns) if reset_ns is None else reset_ns
        if self.reset_ns < 2 * chip.timing.t1h.longest_ns:
            raise PixelwireError(
                "a reset of {} would split a frame between ordinary bits; try a longer one, such as {}".format(
                    format_time(self.reset_ns), self.option("reset", "40us")
                )
            )

    @property
    def active_level(self) -> int:
        """The captured level that the rules call high."""
        return int(self.invert == self.chip.idle_high)

    def option(self, name: str, value: str = "") -> str:
        return self._option_style.format(name, value).rstrip(" =")
