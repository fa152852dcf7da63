"""What a row of the chip table is made of: a timing table, a frame layout and a source."""

from fractions import Fraction

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional, Tuple

# Where a sheet gives no longest low: real strips are reported to latch from about 6 µs.
ASSUMED_LONGEST_LOW_NS = 5000
# No chip has a legal pulse under this.
GLITCH_NS = 100


class _WriteOnce:
    """Rows are shared by every decoder in a host, so none may change."""

    if not TYPE_CHECKING:  # mypy would take __setattr__ as leave to set any name

        def __setattr__(self, name, value):
            if name in vars(self):
                raise AttributeError("{} is read-only".format(name))
            object.__setattr__(self, name, value)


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
    """Widths on a line that idles low. For an idle-high chip, read "high" as "the pulse"."""

    def __init__(
        self,
        t0h: Window,
        t1h: Window,
        t0l: Window,
        t1l: Window,
        period: Window,
        reset_ns: int,
        longest_low_ns: "Optional[int]" = None,
    ) -> None:
        self.t0h = t0h
        self.t1h = t1h
        self.t0l = t0l
        self.t1l = t1l
        self.period = period
        self.reset_ns = reset_ns
        self.longest_low_ns = longest_low_ns or ASSUMED_LONGEST_LOW_NS
        self.longest_low_assumed = longest_low_ns is None

    @property
    def windows(self) -> "Tuple[Tuple[str, Window], ...]":
        """Each window under the name of its rule."""
        return (
            ("t0h", self.t0h),
            ("t1h", self.t1h),
            ("t0l", self.t0l),
            ("t1l", self.t1l),
            ("period", self.period),
            ("reset", Window(self.reset_ns)),
        )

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
    """Bits of a header or trailer. A gain is named after its channel; `currents_ma` is indexed by code."""

    def __init__(self, name: str, bits: int, currents_ma: "Tuple[float, ...]" = ()) -> None:
        self.name = name
        self.bits = bits
        self.currents_ma = currents_ma


class Layout(_WriteOnce):
    """A frame: header, pixels, trailer. `order` has a letter for each channel, as sent."""

    def __init__(
        self, order: str, depth: int = 8, header: "Tuple[Field, ...]" = (), trailer: "Tuple[Field, ...]" = ()
    ) -> None:
        self.order = order
        self.depth = depth
        self.header = header
        self.trailer = trailer
        self.fields = header + trailer
        self.hex_digits = (depth + 3) // 4  # of one channel
        self.pixel_bits = len(order) * depth
        self.header_bits = sum(field.bits for field in header)
        self.trailer_bits = sum(field.bits for field in trailer)
        # The order in which channels are shown: R, G, B, W, then any others.
        self.channels = "".join(sorted(order, key=lambda letter: ("RGBW" + order).index(letter)))
        self.hex_format = "#" + "%0{}x".format(self.hex_digits) * len(order)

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
    """The least high and the most low at DIN: volts that hold at `at_vdd` alone, or else fractions of VDD."""

    def __init__(self, high: float, low: "Optional[float]", at_vdd: "Optional[float]" = None) -> None:
        self.high = high
        self.low = low
        self.at_vdd = at_vdd


class Chip(_WriteOnce):
    """`grade` says how far the source can be trusted; `notes` are our readings of an unclear sheet."""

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
    ) -> None:
        self.name = name
        self.timing = timing
        self.layout = layout
        self.source = source
        self.grade = grade
        self.idle_high = idle_high
        self.fixed_ma = fixed_ma
        self.notes = notes
        self.link = link or Link()
        self.inputs = inputs
