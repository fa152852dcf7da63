"""The decoder's options. sigrok-cli checks none of their values, so all are checked here."""

from fractions import Fraction

from .pixelwire_core import catalogue, clock, errors, settings, units

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Mapping, Optional

# Times and rates are strings, so that they can carry a unit.
OPTIONS = (
    {
        "id": "chip",
        "desc": "Chip",
        "default": catalogue.CHIPS[0].name,
        "values": tuple(chip.name for chip in catalogue.CHIPS),
    },
    {"id": "order", "desc": "Wire order, such as GRB (empty: the chip's)", "default": ""},
    {"id": "invert", "desc": "Signal is inverted", "default": "no", "values": ("no", "yes")},
    {"id": "reset", "desc": "Split frames at, such as 40us (0: the chip's reset)", "default": "0"},
    {"id": "samplerate", "desc": "Real sample rate, such as 24MHz (0: the host's)", "default": "0"},
)


def read_settings(options: "Mapping[str, object]") -> settings.Settings:
    invert = str(options["invert"]).strip().lower()
    if invert not in ("no", "yes"):
        raise errors.PixelwireError("invert is {!r}; it takes yes or no".format(options["invert"]))
    chip = catalogue.find_chip(str(options["chip"]))
    reset_ns = _quantity(options, "reset", units.parse_time)
    return settings.Settings(chip, str(options["order"]), invert == "yes", reset_ns, "{}={}".format)


def read_clock(options: "Mapping[str, object]", host_rate_hz: int) -> clock.Clock:
    tick_ns = Fraction(units.NS_PER_SECOND, host_rate_hz) if host_rate_hz else None
    rate_hz = _quantity(options, "samplerate", units.parse_rate) or Fraction(host_rate_hz)
    if not rate_hz:
        raise errors.PixelwireError("the capture states no sample rate; give it, as in samplerate=24MHz")
    return clock.clock_with_rate(tick_ns, rate_hz)


def _quantity(options: "Mapping[str, object]", name: str, parse: "Callable[[str], Fraction]") -> "Optional[Fraction]":
    text = str(options[name]).strip()
    try:
        return None if text in ("", "0") else parse(text)
    except errors.PixelwireError as error:
        raise errors.PixelwireError("{}: {}".format(name, error)) from None
