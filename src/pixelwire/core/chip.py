"""What a row of the chip table is made of: a timing table, a frame layout and a source."""

from fractions import Fraction

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, List, Optional, Tuple, TypeVar

    Row = TypeVar("Row", bound="_WriteOnce")

# Where a sheet gives no longest low: real strips are reported to latch from about 6 µs.
ASSUMED_LONGEST_LOW_NS = 5000
# Where a sheet gives no reset, frames are split here: most chips allow no longer a low inside a frame.
ASSUMED_RESET_NS = 20000
# No chip has a legal pulse under this.
GLITCH_NS = 100

# How far a row's figures can be trusted, best first.
DATASHEET = "datasheet"
QUOTED = "quoted second-hand"
NOMINAL = "a driver's nominal figures"
USERS_OWN = "your own"


class _WriteOnce:
    """Rows are shared by every decoder in a host, so none may change."""

    if not TYPE_CHECKING:  # mypy would take __setattr__ as leave to set any name

        def __setattr__(self, name, value):
            if self.__dict__.setdefault(name, value) is not value:
                raise AttributeError("{} is read-only".format(name))

    def arguments(self) -> "List[Tuple[str, Any]]":
        """What would make this again."""
        code = type(self).__init__.__code__
        return [(name, getattr(self, name)) for name in code.co_varnames[1 : code.co_argcount]]

    def but(self: "Row", **changes: object) -> "Row":
        """A copy with these arguments changed."""
        return type(self)(**dict(self.arguments(), **changes))

    def __repr__(self) -> str:
        return "{}({})".format(type(self).__name__, ", ".join("{}={!r}".format(*each) for each in self.arguments()))

    def __deepcopy__(self: "Row", memo: object) -> "Row":
        return self


class Window(_WriteOnce):
    """A sheet's limits on one width, both ends legal. None is a figure that the sheet does not give."""

    def __init__(
        self, min_ns: "Optional[int]" = None, typ_ns: "Optional[int]" = None, max_ns: "Optional[int]" = None
    ) -> None:
        self.min_ns = min_ns
        self.typ_ns = typ_ns
        self.max_ns = max_ns

    @property
    def shortest_ns(self) -> int:
        """The shortest width that the sheet vouches for, or 0."""
        return self.min_ns or self.typ_ns or 0

    @property
    def longest_ns(self) -> int:
        return self.max_ns or self.typ_ns or self.shortest_ns

    @property
    def centre_ns(self) -> Fraction:
        return Fraction(self.shortest_ns + self.longest_ns, 2)


class Timing(_WriteOnce):
    """Widths on a line that idles low. For an idle-high chip, read "high" as "the pulse".

    `reset` holds what the sheet says, and `reset_ns` is where frames are split even if it says nothing.
    """

    def __init__(
        self,
        t0h: Window,
        t1h: Window,
        t0l: Window,
        t1l: Window,
        period: Window,
        reset: Window,
        longest_low_ns: "Optional[int]" = None,
    ) -> None:
        self.t0h = t0h
        self.t1h = t1h
        self.t0l = t0l
        self.t1l = t1l
        self.period = period
        self.reset = reset
        self.reset_ns = reset.min_ns or ASSUMED_RESET_NS
        self.longest_low_ns = longest_low_ns or ASSUMED_LONGEST_LOW_NS
        self.longest_low_assumed = longest_low_ns is None

    def arguments(self) -> "List[Tuple[str, Any]]":
        return [each for each in super().arguments() if each[0] != "longest_low_ns" or not self.longest_low_assumed]

    @property
    def windows(self) -> "Tuple[Tuple[str, Window], ...]":
        """Each window under the name of its rule."""
        return (
            ("t0h", self.t0h),
            ("t1h", self.t1h),
            ("t0l", self.t0l),
            ("t1l", self.t1l),
            ("period", self.period),
            ("reset", self.reset),
        )

    @property
    def unjudged(self) -> "List[Tuple[str, str]]":
        """Each rule that lacks a limit, and which: "minimum", "maximum", or "" for both.

        A low with no maximum is not listed, since the longest low bounds it.
        """
        lacking = []
        for rule, window in self.windows:
            if window.min_ns is None:
                lacking.append((rule, "" if window.max_ns is None else "minimum"))
            elif window.max_ns is None and rule in ("t0h", "t1h"):
                lacking.append((rule, "maximum"))
        return lacking

    @property
    def reading_windows(self) -> "Tuple[Window, Window]":
        """T0H and T1H for telling the bits apart: where a limit between them is missing, the typical stands in."""
        return self.t0h.but(max_ns=self.t0h.longest_ns), self.t1h.but(min_ns=self.t1h.shortest_ns)

    @property
    def shortest_pulse_ns(self) -> int:
        """The shortest legal pulse of either level, which a slower sample rate can miss."""
        return min(ns for ns in (self.t0h.shortest_ns, self.t1l.shortest_ns) if ns)

    @property
    def threshold_ns(self) -> Fraction:
        """A high this long is a 1: midway between the two windows' centres, and inside neither."""
        midway = (self.t0h.centre_ns + self.t1h.centre_ns) / 2
        return min(max(midway, Fraction(self.t0h.longest_ns)), Fraction(self.t1h.shortest_ns))


class Field(_WriteOnce):
    """Bits of a header, trailer or packet. A gain is named after its channel.

    `currents_ma` is indexed by code, with None where no source gives one. Where a resistor sets the current,
    `ma_ohms` has that current times the resistance. `meanings` pairs codes with words. `default` is what a driver
    sends. In a header, a `strict` field may hold only the codes that these list, and a `complement` must be the
    bits before it, inverted.
    """

    def __init__(
        self,
        name: str,
        bits: int,
        currents_ma: "Tuple[Optional[float], ...]" = (),
        ma_ohms: "Tuple[float, ...]" = (),
        meanings: "Tuple[Tuple[int, str], ...]" = (),
        default: int = 0,
        strict: bool = False,
        complement: bool = False,
    ) -> None:
        self.name = name
        self.bits = bits
        self.currents_ma = currents_ma
        self.ma_ohms = ma_ohms
        self.meanings = meanings
        self.default = default
        self.strict = strict
        self.complement = complement

    def current_ma(self, code: int) -> "Optional[float]":
        return self.currents_ma[code] if code < len(self.currents_ma) else None

    def allows(self, code: int) -> bool:
        return not self.strict or code < len(self.currents_ma or self.ma_ohms) or code in dict(self.meanings)

    def spell(self, code: int) -> str:
        """In binary, or in hex where that would be long."""
        if self.bits < 8 or self.bits % 4:
            return "{:0{}b}".format(code, self.bits)
        return "0x{:0{}X}".format(code, self.bits // 4)

    def describe(self, code: int) -> str:
        meaning = dict(self.meanings).get(code)
        return self.spell(code) + (" = " + meaning if meaning else "")


class Layout(_WriteOnce):
    """A frame: header, pixels, trailer. `order` has a letter for each channel, as sent.

    A `packet` takes the place of any pixel that starts with its first field's default.
    """

    def __init__(
        self,
        order: str,
        depth: int = 8,
        header: "Tuple[Field, ...]" = (),
        trailer: "Tuple[Field, ...]" = (),
        packet: "Tuple[Field, ...]" = (),
    ) -> None:
        self.order = order
        self.depth = depth
        self.header = header
        self.trailer = trailer
        self.packet = packet
        self.fields = header + packet + trailer
        self.hex_digits = (depth + 3) // 4  # of one channel
        self.pixel_bits = len(order) * depth
        self.header_bits = sum(field.bits for field in header)
        self.trailer_bits = sum(field.bits for field in trailer)
        # The order in which channels are shown: R, G, B, W, then any others.
        self.channels = "".join(sorted(order, key=lambda letter: ("RGBW" + order).index(letter)))
        self.hex_format = "#" + "%0{}x".format(self.hex_digits) * len(order)

    def is_gain(self, field: Field) -> bool:
        return len(field.name) == 1 and field.name in self.order

    def holds_pixels(self, bits: int) -> bool:
        """Whether `bits` are exactly the header and one or more pixels."""
        pixels, left = divmod(bits - self.header_bits, self.pixel_bits)
        return pixels >= 1 and left == 0

    def is_whole(self, bits: int) -> bool:
        return self.holds_pixels(bits - self.trailer_bits)


class Link(_WriteOnce):
    """How a chip passes data on. The delays run from DIN to DOUT, for a rising and a falling edge."""

    def __init__(
        self,
        pixels: int = 1,
        rising_delay: "Optional[Window]" = None,
        falling_delay: "Optional[Window]" = None,
        has_backup: bool = False,
        forwarding_assumed: bool = True,
    ) -> None:
        self.pixels = pixels  # that one chip keeps
        self.rising_delay = rising_delay or Window()
        self.falling_delay = falling_delay or self.rising_delay
        self.has_backup = has_backup
        self.forwarding_assumed = forwarding_assumed  # no sheet shows that the header or trailer is passed on


class Inputs(_WriteOnce):
    """The least high and the most low at DIN: volts that hold at `at_vdd` alone, or else fractions of VDD.

    `low_volts` is for a sheet that gives the high as a fraction, but the low in volts.
    """

    def __init__(
        self, high: float, low: "Optional[float]", at_vdd: "Optional[float]" = None, low_volts: "Optional[float]" = None
    ) -> None:
        self.high = high
        self.low = low
        self.at_vdd = at_vdd
        self.low_volts = low_volts


class Chip(_WriteOnce):
    """`grade` says how far the source can be trusted; `notes` are our readings of an unclear sheet.

    `file`, `gain_order` and `rext_ohms` say how the user came by a row that is not the catalogue's.
    """

    def __init__(
        self,
        name: str,
        timing: Timing,
        layout: Layout,
        source: str,
        grade: str,
        idle_high: bool = False,
        fixed_ma: "Optional[float]" = None,
        notes: "Tuple[str, ...]" = (),
        link: "Optional[Link]" = None,
        inputs: "Optional[Inputs]" = None,
        aliases: "Tuple[str, ...]" = (),
        file: "Optional[str]" = None,
        gain_order: "Optional[str]" = None,
        rext_ohms: "Optional[float]" = None,
    ) -> None:
        self.name = name
        self.timing = timing
        self.layout = layout
        self.source = source
        self.grade = grade
        self.idle_high = idle_high
        self.pulse_level, self.idle_level = ("low", "high") if idle_high else ("high", "low")
        self.fixed_ma = fixed_ma
        self.notes = notes
        self.link = link or Link()
        self.inputs = inputs
        self.aliases = aliases
        self.file = file
        self.gain_order = gain_order
        self.rext_ohms = rext_ohms
