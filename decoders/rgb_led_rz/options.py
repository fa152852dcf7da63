"""The decoder's options. sigrok-cli checks none of their values, so all are checked here."""

from fractions import Fraction

from .pixelwire_core import catalogue, clock, errors, settings, units

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Mapping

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
    chip, order, invert, reset = (str(options[name]) for name in ("chip", "order", "invert", "reset"))
    return settings.settings_from_text(chip, order, invert, reset, "{}={}".format)


def read_clock(options: "Mapping[str, object]", host_rate_hz: int) -> clock.Clock:
    tick_ns = Fraction(units.NS_PER_SECOND, host_rate_hz) if host_rate_hz else None
    given_hz = settings.optional_quantity("samplerate", str(options["samplerate"]), units.parse_rate)
    rate_hz = given_hz or Fraction(host_rate_hz)
    if not rate_hz:
        raise errors.PixelwireError("the capture states no sample rate; give it, as in samplerate=24MHz")
    return clock.clock_with_rate(tick_ns, rate_hz)
