"""The chips: one row each. Host options, command choices and the docs' table derive from these."""

from .chip import Chip, Field, Inputs, Layout, Link, Timing, Window
from .errors import PixelwireError, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Tuple

DATASHEET = "datasheet"
QUOTED = "quoted second-hand"

_US = 1000


def _around(typ_ns: int, tolerance_ns: int) -> Window:
    return Window(typ_ns - tolerance_ns, typ_ns, typ_ns + tolerance_ns)


def _linear_gains(order: str, bits: int, first_ma: float, step_ma: float) -> "Tuple[Field, ...]":
    currents_ma = tuple(round(first_ma + step_ma * code, 2) for code in range(2**bits))
    return tuple(Field(channel, bits, currents_ma) for channel in order)


_CMOS_INPUTS = Inputs(0.7, 0.3)
_CODE_NOTE = "The sheet counts gain levels from 1. The wire carries the code, which is the level less 1."

_FM2813_TIMING = Timing(
    t0h=Window(300, None, 450),
    t1h=Window(750, None, 1000),
    t0l=Window(300),
    t1l=Window(300),
    period=Window(950, 1250),
    reset_ns=300 * _US,
    longest_low_ns=100 * _US,
)
_FM2813_LINK = Link(rising_delay=Window(max_ns=300), has_backup=True)
_FM2813_NOTES = (
    "The order is RGB, although WS2813, which has the same timing, is GRB.",
    "The sheet's prose gives a reset of 250 µs and its table 300 µs. The table holds.",
    "The sheet gives the period as 1250 ± 300 ns yet allows lows of 100 µs, so only its minimum is judged.",
    "The backup input, BIN, is wired to the previous chip's DIN and drops 24 bits. If DIN is silent while BIN "
    "still has data, the chip uses BIN until it loses power. A silent BIN, as on a first chip, is no fault.",
)

CHIPS = (
    Chip(
        name="SM16813PH",
        timing=Timing(
            t0h=Window(200, 300, 400),
            t1h=Window(800, 900, 1000),
            t0l=Window(800, 900),
            t1l=Window(200, 300),
            period=Window(1200),
            reset_ns=200 * _US,
            longest_low_ns=20 * _US,
        ),
        layout=Layout("RGB", trailer=_linear_gains("RGB", 4, 1.65, 1.09) + (Field("reserved", 4),)),
        source="Sunmoon SM16813PH sheet, IBGWIBV1.0",
        grade=DATASHEET,
        link=Link(rising_delay=Window(typ_ns=65), falling_delay=Window(typ_ns=55), forwarding_assumed=False),
        inputs=_CMOS_INPUTS,
        notes=(
            _CODE_NOTE,
            "The sheet's 65,536 grey levels come from gamma inside the chip. The wire has 8 bits a channel.",
            "The reserved bits may hold anything. They are shown and never judged.",
            "DOUT is DIN less its first pixel, with the same trailer.",
        ),
    ),
    Chip(
        name="SM16714PHT",
        timing=Timing(
            t0h=Window(200, 300, 400),
            t1h=Window(700, 900, 1000),
            t0l=Window(800, 900),
            t1l=Window(200, 300),
            period=Window(1200, None, 20 * _US),
            reset_ns=200 * _US,
            longest_low_ns=20 * _US,
        ),
        layout=Layout("RGBW", trailer=_linear_gains("WBGR", 5, 2.5, 1.2)),
        source="Sunmoon SM16714PHT sheet",
        grade=DATASHEET,
        link=Link(rising_delay=Window(typ_ns=75), falling_delay=Window(typ_ns=64)),
        inputs=_CMOS_INPUTS,
        notes=(
            _CODE_NOTE,
            "The trailer runs in the reverse of the pixel order. Some drivers send it as R, G, B, W.",
            "Code 31 is 39.7 mA, as in the sheet's table. Its prose rounds that to 40.",
            "DOUT is assumed to pass the trailer on, as SM16813PH's does. The sheet does not show it.",
            "SM16714P is another part, with a shorter T1H.",
        ),
    ),
    Chip(
        name="SM16703P",
        timing=Timing(
            t0h=_around(300, 50),
            t1h=_around(900, 50),
            t0l=_around(900, 50),
            t1l=_around(300, 50),
            period=Window(),
            reset_ns=80 * _US,
        ),
        layout=Layout("RGB"),
        source="Sunmoon SM16703P sheet, the older one with ±50 ns limits",
        grade=DATASHEET,
        fixed_ma=17,
        link=Link(rising_delay=Window(max_ns=500)),
        inputs=Inputs(3.4, 1.6, at_vdd=5),
        notes=(
            "The reset is printed as typical and is taken as the minimum.",
            "A newer sheet has wider windows and a reset of 200 µs.",
        ),
    ),
    Chip(
        name="FM2813",
        timing=_FM2813_TIMING,
        layout=Layout("RGB"),
        source="FM2813 sheet",
        grade=DATASHEET,
        fixed_ma=16,
        link=_FM2813_LINK,
        inputs=_CMOS_INPUTS,
        notes=_FM2813_NOTES,
    ),
    Chip(
        name="FM2813S",
        timing=_FM2813_TIMING,
        layout=Layout("RGB"),
        source="FM2813 sheet",
        grade=DATASHEET,
        fixed_ma=5,
        link=_FM2813_LINK,
        inputs=_CMOS_INPUTS,
        notes=_FM2813_NOTES + ("One table gives 5 mA and another 5.5 mA as typical. 5 is shown.",),
    ),
    Chip(
        name="WS2812B",
        timing=Timing(
            t0h=_around(400, 150),
            t1h=_around(800, 150),
            t0l=_around(850, 150),
            t1l=_around(450, 150),
            period=_around(1250, 600),
            reset_ns=50 * _US,
        ),
        layout=Layout("GRB"),
        source="WorldSemi WS2812B sheet of 2013",
        grade=QUOTED,
        notes=("Later parts of this name want a shorter T0H and a longer reset: see WS2812B-V5.",),
    ),
    Chip(
        name="WS2812B-V5",
        timing=Timing(
            t0h=Window(220, None, 380),
            t1h=Window(580, None, 1000),
            t0l=Window(580, None, 1000),
            t1l=Window(580, None, 1000),
            period=Window(),
            reset_ns=280 * _US,
        ),
        layout=Layout("GRB"),
        source="WorldSemi WS2812B-V5 sheet",
        grade=DATASHEET,
        notes=("At a period of 1250 ns, any T1H over 670 ns misses T1L, so common drivers get a warning.",),
    ),
    Chip(
        name="SK6812-RGBW",
        timing=Timing(
            t0h=_around(300, 150),
            t1h=_around(600, 150),
            t0l=_around(900, 150),
            t1l=_around(600, 150),
            period=Window(),
            reset_ns=80 * _US,
        ),
        layout=Layout("GRBW"),
        source="SK6812RGBW sheet, rev 01 of 2015",
        grade=QUOTED,
        notes=(
            "Rev 01 prints the order as RGBW. Later sheets and common drivers use GRBW, which is taken.",
            "T0H and T1H meet at 450 ns. A high of exactly that is read as a 1.",
        ),
    ),
)


def find_chip(name: str) -> Chip:
    for chip in CHIPS:
        if chip.name.lower() == name.strip().lower():
            return chip
    raise PixelwireError(unknown("chip", name, [chip.name for chip in CHIPS]))
