"""Judges one frame's way between two probes, and places its finding."""

from .cascade import NO_TRAILER, WRONG
from .findings import WARNING, Mark
from .pairing import BIN, DIN, DOUT
from .sampling import Sampling
from .units import format_time, plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from .attempts import Aligner
    from .cascade import Difference
    from .limits import Limits
    from .pairing import Burst, Pairing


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


class PassageJudge:
    def __init__(self, limits: "Limits", pairing: "Pairing", aligner: "Aligner", capture_start: int) -> None:
        self._limits = limits
        self._chip = limits.settings.chip
        self._header = self._chip.layout.header_bits
        self._pairing = pairing
        self._aligner = aligner
        self._capture_start = capture_start
        self._may_miss_pulses = Sampling(limits).may_miss_pulses

    def judge(self, passage: Passage, hops: "Optional[int]", waited: bool) -> None:
        """`waited` says that later frames had their chance to tell the number of hops."""
        sent, passed = passage.sent, passage.passed
        if not sent:
            if passed and passage.probe == DOUT:  # a silent BIN is no fault
                self._judge_stray(passage, passed, hops or 1)
            return
        over = self._aligner.is_over(passage, sent, hops or 1)
        if sent.frame.start_cut and not over:
            return  # nothing says which bit is which
        silent = not passed or len(passed.values) <= self._header
        if not hops and silent and sent.frame.cut and not (sent.frame.whole and over):
            return  # too little of the frame may have been captured

        if sent.frame.start_cut:
            attempt = min(self._aligner.from_end(passage, sent, hops), key=lambda each: each.misfit)
        else:
            attempt = self._aligner.from_start(passage, sent, hops or 1)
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
        enough = (sent.frame.bit_count - self._header - 1) // self._chip.hop_bits + 1
        if not waited:
            mark.severity = WARNING
            mark.text = "DOUT is silent, which may be no fault: a chip is dead, or the frame is too short to reach it"
        mark.text += "; if {} or more lie between the probes, give their number with {}".format(
            plural(enough, "chip"), self._limits.settings.option("hops", "N")
        )

    def _mark(self, passage: Passage, sent: "Burst", difference: "Difference", passed_index: int) -> Mark:
        places = [(sent, difference.sent_index)] + ([(passage.passed, passed_index)] if passage.passed else [])
        places = [(burst, index) for burst, index in places if index < len(burst.values)]
        places.sort(key=lambda place: place[0] is not passage.din)
        burst, index = places[0]
        start, end, text = int(burst.edges[2 * index]), passage.end, difference.text
        if difference.kind == WRONG:
            end = max(int(each.edges[2 * at + 1]) for each, at in places)
            high = sent.high(difference.sent_index)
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
