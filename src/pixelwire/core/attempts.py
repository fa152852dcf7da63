"""Lines up the bits passed with those sent, allowing for what the capture cuts or can't prove."""

from bisect import bisect_right

from .cascade import NO_TRAILER, WRONG, Cascade
from .pairing import DIN, DOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional

    from .limits import Limits
    from .pairing import Burst, Pairing
    from .passages import Passage


class Attempt:
    """One way to line the bits up: those passed are compared from bit `skipped` on."""

    def __init__(self, cascade: Cascade, skipped: int, values: bytes) -> None:
        self.cascade = cascade
        self.skipped = skipped
        self.values = values[skipped:]
        self.difference = cascade.difference(self.values)
        self.unsure = False

    @property
    def has_wrong_bits(self) -> bool:
        return self.difference is not None and self.difference.kind == WRONG

    @property
    def misfit(self) -> int:
        if not self.difference:
            return 0
        return 1 if self.difference.kind == NO_TRAILER else 1 + self.difference.size


class Aligner:
    def __init__(self, limits: "Limits", pairing: "Pairing") -> None:
        self._limits = limits
        self._chip = limits.settings.chip
        self._header = self._chip.layout.header_bits
        self._pairing = pairing

    def _due(self, passage: "Passage", sent: "Burst", hops: int) -> int:
        """How many of the bits sent had time to come out before the capture ended."""
        if passage.until is None:
            return len(sent.values)
        if passage.passed and passage.until - passage.passed.end < 2 * self._limits.bit:
            return 0  # they are still coming, however late
        return bisect_right(sent.edges, passage.until - self._pairing.lag(hops)) // 2

    def is_over(self, passage: "Passage", sent: "Burst", hops: int) -> bool:
        return not sent.clipped and self._due(passage, sent, hops) == len(sent.values)

    def from_start(self, passage: "Passage", sent: "Burst", hops: int) -> Attempt:
        return self._attempt(
            passage, sent, self._header, (hops + passage.hops_before_din) * self._chip.hop_bits, 0, hops
        )

    def from_end(self, passage: "Passage", sent: "Burst", hops: "Optional[int]") -> "List[Attempt]":
        """The chips may have had any part of their share, and of the header, before the capture began."""
        passed, header, skew = passage.passed, self._header, self._limits.jitter
        most = header + ((hops or 1) + passage.hops_before_din) * self._chip.hop_bits
        if not passed or len(passed.values) <= header:
            return [self._attempt(passage, sent, 0, most, header, hops or 1)]
        # Each shift is a bit's place among those sent, less its copy's place among those passed.
        by_length = len(sent.values) - len(passed.values)
        latest = sent.bits_begun(passed.edges[-2] + skew) - len(passed.values)
        shifts = [shift for shift in (by_length, by_length - self._chip.layout.trailer_bits) if shift <= latest]
        anchor = min(max(passed.bits_begun(sent.start), header), len(passed.values) - 1)
        shifts.append(sent.bits_begun(passed.edges[2 * anchor] + skew) - 1 - anchor)

        def attempt(shift: int) -> Attempt:
            skipped = max(header, -shift)
            kept = min(shift + skipped, most) if hops else shift + skipped
            return self._attempt(passage, sent, 0, kept, skipped, hops or 1)

        attempts = [attempt(shift) for shift in shifts]
        # Copies that seem to come before their bits are believed only where the hops or the bits say so.
        if (hops and by_length + header == most) or all(each.has_wrong_bits for each in attempts):
            attempts.append(attempt(by_length))
        return attempts

    def _attempt(self, passage: "Passage", sent: "Burst", header: int, kept: int, skipped: int, hops: int) -> Attempt:
        passed = passage.passed
        names = (sent.wire, DOUT if passage.probe == DOUT else DIN)
        due = self._due(passage, sent, hops)
        unfinished = sent.clipped or (sent.frame.end_cut and not (sent.frame.whole and due == len(sent.values)))
        cascade = Cascade(self._chip, names, sent.values, header, kept, due, unfinished)
        values = passed.values if passed else b""
        attempt = Attempt(cascade, skipped, values[: skipped + len(cascade.expected)] if sent.clipped else values)
        if passed and attempt.has_wrong_bits and self._limits.contested:
            as_read = attempt.values
            attempt = Attempt(cascade, skipped, values[:skipped] + self._given_the_doubt(attempt, sent, passed))
            attempt.unsure = attempt.values != as_read
        return attempt

    def _given_the_doubt(self, attempt: Attempt, sent: "Burst", passed: "Burst") -> bytes:
        """The bits passed, taken to be right wherever either pulse could be a 0 or a 1."""
        values, cascade = bytearray(attempt.values), attempt.cascade
        for index, (value, expected) in enumerate(zip(attempt.values, cascade.expected)):
            if value != expected and (
                self._is_unsure(sent, cascade.sent_index(index)) or self._is_unsure(passed, attempt.skipped + index)
            ):
                values[index] = expected
        return bytes(values)

    def _is_unsure(self, burst: "Burst", index: int) -> bool:
        high = burst.high(index)
        return burst.frame.has("undersampled") and all(bounds.fits(high) for bounds in self._limits.reading)
