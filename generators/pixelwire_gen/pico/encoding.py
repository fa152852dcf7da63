"""Turns widths in cycles into the stream that the firmware's player reads.

A byte from 1 to 255 holds the level for that many cycles and 5 more, then flips it. A byte 0 is an escape: the rest
of its 32-bit word is dropped, and the next word holds the level for a count in its low 29 bits. Its top 3 bits, unless
0, are the width of a spike to the other level and back. A count of 0 ends the pass. A pass starts after an escape.
"""

from collections.abc import Sequence

from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import NS_PER_SECOND, format_time

# The cycles that each path through the player takes besides its count.
_BYTE = 5
_ESCAPE = 8
_BEFORE_SPIKE = 10
_AFTER_SPIKE = 1
_NEW_PASS = 7

_COUNT_BITS = 29
_LONGEST_COUNT = 2**_COUNT_BITS - 1
_SHORTEST_BYTE = 1 + _BYTE
_LONGEST_BYTE = 255 + _BYTE


def encode(widths: Sequence[int], clock_hz: int) -> bytes:
    """`widths` are the levels of one pass in turn: first the idle one, and last a pulse, if there is any."""
    stream = bytearray()

    def escape(count: int, spike: int = 0) -> None:
        if stream:
            stream.extend(bytes(4 - len(stream) % 4))
        stream.extend((spike << _COUNT_BITS | count).to_bytes(4, "little"))

    spent = _NEW_PASS + (_AFTER_SPIKE if widths[-1] < _SHORTEST_BYTE else 0)
    index = 0
    while index < len(widths):
        left = widths[index] - spent
        spike = widths[index + 1] if index + 1 < len(widths) and widths[index + 1] < _SHORTEST_BYTE else 0
        while left > _LONGEST_COUNT:
            escape(_LONGEST_COUNT // 2)
            left -= _LONGEST_COUNT // 2 + _ESCAPE
        if stream and not spike and _SHORTEST_BYTE <= left <= _LONGEST_BYTE:
            stream.append(left - _BYTE)
        elif (count := left - (_BEFORE_SPIKE if spike else _ESCAPE + _SHORTEST_BYTE)) > 0:
            escape(count, spike)
            if not spike and len(widths) > 1:
                stream.append(_SHORTEST_BYTE - _BYTE)
        else:
            width = format_time(widths[index] * NS_PER_SECOND / clock_hz)
            raise PixelwireError(f"a level of {width} is too short for the player where it stands; give a longer one")
        spent = _AFTER_SPIKE if spike else 0
        index += 2 if spike else 1
    escape(0)
    return bytes(stream)
