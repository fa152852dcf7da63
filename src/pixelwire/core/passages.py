"""Judges one frame's way between two probes, allowing for what the capture cuts or can't prove."""

from bisect import bisect_right

from .cascade import NO_TRAILER, WRONG, Cascade, hop_bits
from .findings import WARNING, Mark
from .pairing import BIN, DIN, DOUT, SPARE_BITS
from .sampling import Sampling
from .units import format_time, plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from .cascade import Difference
    from .limits import Limits
    from .pairing import Burst, Pairing

# How well a number of hops is known, worst first.
UNKNOWN, IF_UNCUT, LIKELY, SURE = range(4)


class Passage:
    """A frame `sent` and the bits `passed` for it; either may be None. `probe` is DOUT or BIN, whichever is judged.

    `until` is the capture's end, or None if that is long after. `copies` says which bits are copies of which:
    the first in `sent`, the first in `passed`, and how many.
    """

    def __init__(self, probe: str, sent: "Optional[Burst]", passed: "Optional[Burst]", until: "Optional[int]") -> None:
        self.probe = probe
        self.sent = sent
        self.passed = passed
        self.until = until
        self.compared = False
        self.unsure = False  # bits differ that the samples can't settle
        self.copies = (0, 0, 0)
        self.pixels_kept = None  # type: Optional[int]
        self.mark = None  # type: Optional[Mark]
        self.bursts = [burst for burst in (sent, passed) if burst]
        self.start = min(burst.start for burst in self.bursts)
        self.end = max(burst.end for burst in self.bursts)
        # The burst whose frame a mark belongs to, and whose bits its index counts.
        self.din = next((burst for burst in self.bursts if burst.wire == DIN), None)

    @property
    def delay(self) -> "Optional[int]":
        """In ticks, of the first copy's rising edge."""
        sent_first, passed_first, count = self.copies
        if not (self.sent and self.passed and count):
            return None
        return self.passed.edges[2 * passed_first] - self.sent.edges[2 * sent_first]

    @property
    def hops_before_din(self) -> int:
        """A chip that runs on its backup input drops one more pixel."""
        return int(self.probe == DOUT and self.sent is not None and self.sent.wire == BIN)


class _Attempt:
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


class PassageJudge:
    def __init__(self, limits: "Limits", pairing: "Pairing", capture_start: int) -> None:
        self._limits = limits
        self._chip = limits.settings.chip
        self._header = self._chip.layout.header_bits
        self._hop_bits = hop_bits(self._chip)
        self._pairing = pairing
        self._capture_start = capture_start
        self._may_miss_pulses = Sampling(limits).may_miss_pulses

    def estimate_hops(self, passage: Passage) -> "Tuple[int, int]":
        """How well this frame tells the number of hops, and that number.

        Lost bits make the lengths say too many, and a long delay does so for the times. So the lesser holds,
        unless the bits themselves speak for the lengths.
        """
        sent, passed, header = passage.sent, passage.passed, self._header
        if not sent or not passed or len(passed.values) <= header:
            return UNKNOWN, 0
        if sent.frame.start_cut and (not sent.frame.whole or passed.start - sent.start < self._limits.bit):
            return UNKNOWN, 0
        cut_pulse, before = int(sent.frame.start < sent.start), passage.hops_before_din
        begun = sent.bits_begun(passed.edges[2 * header] + SPARE_BITS * self._limits.bit)
        by_time = (cut_pulse + begun - 1 - header) // self._hop_bits - before
        kept = cut_pulse + len(sent.values) - len(passed.values)
        left = kept % self._hop_bits
        exact = left in (0, self._chip.layout.trailer_bits)
        by_length = kept // self._hop_bits + int(not exact and 2 * left > self._hop_bits) - before
        if by_time <= 0 and by_length <= 0:
            return UNKNOWN, 0
        hops = max(min(by_time, by_length) if by_time > 0 and not sent.clipped else by_time or by_length, 1)
        if sent.frame.start_cut:
            return IF_UNCUT, hops

        if len(passed.values) <= header + self._chip.layout.trailer_bits:
            return LIKELY, hops  # more chips might pass a bare trailer on too

        # Where the end is cut, a long delay misleads both. It can't amount to more than a bit a hop.
        fewest = hops if self._is_over(passage, sent, hops) else max(hops - hops // self._chip.layout.pixel_bits - 1, 1)
        for each in range(hops, fewest - 1, -1):
            if self._from_start(passage, sent, each).misfit <= 1:
                return SURE, each
        if by_length > hops and self._from_start(passage, sent, hops).has_wrong_bits:
            hops = by_length if self._from_start(passage, sent, by_length).misfit <= 1 else hops
        return SURE if exact and by_time == by_length > 0 else LIKELY, hops

    def judge(self, passage: Passage, hops: "Optional[int]", waited: bool) -> None:
        """`waited` says that later frames had their chance to tell the number of hops."""
        sent, passed = passage.sent, passage.passed
        if not sent:
            if passed and passage.probe == DOUT:  # a silent BIN is no fault
                self._judge_stray(passage, passed, hops or 1)
            return
        over = self._is_over(passage, sent, hops or 1)
        if sent.frame.start_cut and not over:
            return  # nothing says which bit is which
        silent = not passed or len(passed.values) <= self._header
        if not hops and silent and sent.frame.cut and not (sent.frame.whole and over):
            return  # too little of the frame may have been captured

        if sent.frame.start_cut:
            attempt = min(self._from_end(passage, sent, hops), key=lambda each: each.misfit)
        else:
            attempt = self._from_start(passage, sent, hops or 1)
            passage.pixels_kept = attempt.cascade.kept // self._chip.layout.pixel_bits
        cascade, difference = attempt.cascade, attempt.difference
        passage.compared, passage.unsure = bool(difference or attempt.values), attempt.unsure
        if not difference or difference.kind == NO_TRAILER or len(attempt.values) == len(cascade.expected):
            count = min(len(attempt.values), len(cascade.expected)) - cascade.header
            passage.copies = (cascade.header + cascade.kept, attempt.skipped + cascade.header, max(count, 0))
        if difference:
            passage.mark = mark = self._mark(passage, sent, difference, attempt.skipped + difference.passed_index)
            if not hops and silent and not attempt.has_wrong_bits:
                self._doubt_silence(mark, sent, waited)
            elif self._may_miss_pulses and not silent and len(attempt.values) != len(cascade.expected):
                mark.severity = WARNING
                mark.text += "; the samples are far enough apart to miss a pulse, so sample faster to be sure"

    def _doubt_silence(self, mark: Mark, sent: "Burst", waited: bool) -> None:
        enough = (sent.frame.bit_count - self._header - 1) // self._hop_bits + 1
        if not waited:
            mark.severity = WARNING
            mark.text = "DOUT is silent, which may be no fault: a chip is dead, or the frame is too short to reach it"
        mark.text += "; if {} or more lie between the probes, give their number with {}".format(
            plural(enough, "chip"), self._limits.settings.option("hops", "N")
        )

    def _due(self, passage: Passage, sent: "Burst", hops: int) -> int:
        """How many of the bits sent had time to come out before the capture ended."""
        if passage.until is None:
            return len(sent.values)
        if passage.passed and passage.until - passage.passed.end < 2 * self._limits.bit:
            return 0  # they are still coming, however late
        return bisect_right(sent.edges, passage.until - self._pairing.lag(hops)) // 2

    def _is_over(self, passage: Passage, sent: "Burst", hops: int) -> bool:
        return not sent.clipped and self._due(passage, sent, hops) == len(sent.values)

    def _from_start(self, passage: Passage, sent: "Burst", hops: int) -> _Attempt:
        return self._attempt(passage, sent, self._header, (hops + passage.hops_before_din) * self._hop_bits, 0, hops)

    def _from_end(self, passage: Passage, sent: "Burst", hops: "Optional[int]") -> "List[_Attempt]":
        """The chips may have had any part of their share, and of the header, before the capture began."""
        passed, header, skew = passage.passed, self._header, self._pairing.skew
        most = header + ((hops or 1) + passage.hops_before_din) * self._hop_bits
        if not passed or len(passed.values) <= header:
            return [self._attempt(passage, sent, 0, most, header, hops or 1)]
        # Each shift is a bit's place among those sent, less its copy's place among those passed.
        by_length = len(sent.values) - len(passed.values)
        latest = sent.bits_begun(passed.edges[-2] + skew) - len(passed.values)
        shifts = [shift for shift in (by_length, by_length - self._chip.layout.trailer_bits) if shift <= latest]
        anchor = min(max(passed.bits_begun(sent.start), header), len(passed.values) - 1)
        shifts.append(sent.bits_begun(passed.edges[2 * anchor] + skew) - 1 - anchor)

        def attempt(shift: int) -> _Attempt:
            skipped = max(header, -shift)
            kept = min(shift + skipped, most) if hops else shift + skipped
            return self._attempt(passage, sent, 0, kept, skipped, hops or 1)

        attempts = [attempt(shift) for shift in shifts]
        # Copies that seem to come before their bits are believed only where the hops or the bits say so.
        if (hops and by_length + header == most) or all(each.has_wrong_bits for each in attempts):
            attempts.append(attempt(by_length))
        return attempts

    def _attempt(self, passage: Passage, sent: "Burst", header: int, kept: int, skipped: int, hops: int) -> _Attempt:
        passed = passage.passed
        names = (sent.wire, DOUT if passage.probe == DOUT else DIN)
        due = self._due(passage, sent, hops)
        unfinished = sent.clipped or (sent.frame.end_cut and not (sent.frame.whole and due == len(sent.values)))
        cascade = Cascade(self._chip, names, sent.values, header, kept, due, unfinished)
        values = passed.values if passed else b""
        attempt = _Attempt(cascade, skipped, values[: skipped + len(cascade.expected)] if sent.clipped else values)
        if passed and attempt.has_wrong_bits and self._limits.contested:
            as_read = attempt.values
            attempt = _Attempt(cascade, skipped, values[:skipped] + self._given_the_doubt(attempt, sent, passed))
            attempt.unsure = attempt.values != as_read
        return attempt

    def _given_the_doubt(self, attempt: _Attempt, sent: "Burst", passed: "Burst") -> bytes:
        """The bits passed, taken to be right wherever either pulse could be a 0 or a 1."""
        values, cascade = bytearray(attempt.values), attempt.cascade
        for index, (value, expected) in enumerate(zip(attempt.values, cascade.expected)):
            if value != expected and (
                self._is_unsure(sent, cascade.sent_index(index)) or self._is_unsure(passed, attempt.skipped + index)
            ):
                values[index] = expected
        return bytes(values)

    def _is_unsure(self, burst: "Burst", index: int) -> bool:
        high = _high(burst, index)
        return burst.frame.has("undersampled") and all(bounds.fits(high) for bounds in self._limits.reading)

    def _mark(self, passage: Passage, sent: "Burst", difference: "Difference", passed_index: int) -> Mark:
        places = [(sent, difference.sent_index)] + ([(passage.passed, passed_index)] if passage.passed else [])
        places = [(burst, index) for burst, index in places if index < len(burst.values)]
        places.sort(key=lambda place: place[0] is not passage.din)
        burst, index = places[0]
        start, end, text = int(burst.edges[2 * index]), passage.end, difference.text
        if difference.kind == WRONG:
            end = max(int(each.edges[2 * at + 1]) for each, at in places)
            high = _high(sent, difference.sent_index)
            if not self._limits.high[sent.values[difference.sent_index]].fits(high):
                text += "; {}'s high of {} is outside its window, so the chip may only have misread it".format(
                    sent.wire, format_time(self._limits.clock.ns(high))
                )
        in_frame = burst.first + index if burst is passage.din else None
        return Mark("cascade", start, end, in_frame, text=text, severity=difference.severity)

    def _judge_stray(self, passage: Passage, passed: "Burst", hops: int) -> None:
        if passed.start - self._capture_start <= self._pairing.lag(hops):
            return  # its frame may have gone in before the capture began
        text = "DOUT starts a frame of {} while DIN is silent".format(plural(len(passed.values), "bit"))
        if self._chip.link.has_backup:
            text += ": the chip may be running on BIN"
        passage.compared = True
        passage.mark = Mark("cascade", passed.start, passed.end, text=text)


def _high(burst: "Burst", index: int) -> int:
    return int(burst.edges[2 * index + 1] - burst.edges[2 * index])
