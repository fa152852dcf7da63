"""Cuts a frame's bits into its header, pixels and trailer."""

from .events import FieldValue, Pixel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Sequence

    from .chip import Field
    from .events import Listener
    from .settings import Settings

_DIGITS = bytes.maketrans(b"\0\1", b"01")


def _number(values: "Sequence[int]") -> int:
    return int(bytes(values).translate(_DIGITS), 2)


class WordReader:
    """`edges` and `values` are the bits left after the last whole word."""

    def __init__(self, settings: "Settings", listener: "Listener") -> None:
        self._layout = layout = settings.chip.layout
        self._listener = listener
        self._shifts = [layout.depth * settings.order[::-1].index(channel) for channel in layout.channels]
        self.header_due = bool(layout.header)
        self.header = []  # type: List[FieldValue]
        self.pixel_count = 0
        self.edges = []  # type: List[int]
        self.values = []  # type: List[int]

    @property
    def bits_wanted(self) -> int:
        """How many more bits end the next word."""
        return (self._layout.header_bits if self.header_due else self._layout.pixel_bits) - len(self.values)

    def add(self, edges: "Sequence[int]", values: "Sequence[int]") -> None:
        taken = 0
        while taken < len(values):
            until = taken + self.bits_wanted
            self.edges.extend(edges[2 * taken : 2 * until])
            self.values.extend(values[taken:until])
            taken = until
            if not self.bits_wanted:
                self._report_word()

    def trailer(self) -> "List[FieldValue]":
        """The bits left, if they are exactly enough for a trailer."""
        if self.header_due or len(self.values) != self._layout.trailer_bits:
            return []
        return self._fields(self._layout.trailer)

    def _report_word(self) -> None:
        if self.header_due:
            self.header_due = False
            self.header = self._fields(self._layout.header)
            for field in self.header:
                self._listener.on_field(field)
        else:
            word, mask = _number(self.values), (1 << self._layout.depth) - 1
            values = tuple([word >> shift & mask for shift in self._shifts])
            self._listener.on_pixel(
                Pixel(self.pixel_count, self.edges[0], self.edges[-1], values, self._layout.hex_format % values)
            )
            self.pixel_count += 1
        self.edges, self.values = [], []

    def _fields(self, fields: "Sequence[Field]") -> "List[FieldValue]":
        read = []
        first = 0
        for field in fields:
            after = first + field.bits
            code = _number(self.values[first:after])
            is_gain = field.name in set(self._layout.channels)
            read.append(FieldValue(field, code, self.edges[2 * first], self.edges[2 * after - 1], is_gain))
            first = after
        return read
