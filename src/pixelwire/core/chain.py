"""Follows frames through a chain, from BIN to DIN and from DIN to DOUT, for every host.

bursts -> Pairing -> estimate_hops, PassageJudge (Aligner, Cascade) -> report(Passage)
"""

from .attempts import Aligner
from .events import BITS_KEPT
from .findings import Mark
from .hops import LIKELY, SURE, UNKNOWN, estimate_hops
from .pairing import BIN, DIN, DOUT, Pairing
from .passages import Passage, PassageJudge
from .words import pixel_reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, List, Optional, Sequence

    from .limits import Limits
    from .pairing import Burst

_MOST_FRAMES_HELD = 1000


class Stretch:
    """The chips between two probes. `certainty` says how well `hops` is known; it is 0 until a frame tells."""

    def __init__(
        self,
        probe: str,
        limits: "Limits",
        start: int,
        hops: "Optional[int]",
        hold: bool,
        report: "Callable[[Passage], None]",
    ) -> None:
        self._probe = probe
        self._limits = limits
        self._hold = hold
        self._report = report
        self._held = []  # type: List[Passage]
        self._bits_held = 0
        self.pairing = Pairing(limits, hops)
        self._aligner = Aligner(limits, self.pairing)
        self._judge = PassageJudge(limits, self.pairing, self._aligner, start)
        self.hops = hops or 0
        self.certainty = SURE if hops else UNKNOWN

    @property
    def waiting(self) -> "List[int]":
        """When the earliest bursts that are yet to be judged start."""
        queues = (self.pairing.sent, self.pairing.passed)
        return [queue[0].start for queue in queues if queue] + [passage.start for passage in self._held[:1]]

    def advance(self, now: int, ended: bool) -> None:
        for sent, passed in self.pairing.pairs(None if ended else now):
            passage = Passage(self._probe, sent, passed, now if ended else None)
            self._held.append(passage)
            self._bits_held += sum(len(burst.values) for burst in passage.bursts)
            if self.certainty < SURE:
                certainty, hops = estimate_hops(passage, self._limits, self._aligner)
                if (certainty, hops) > (self.certainty, self.hops):
                    self.certainty, self.hops = certainty, hops
                    self.pairing.hops = hops if certainty == SURE else None
            full = self._bits_held > BITS_KEPT or len(self._held) >= _MOST_FRAMES_HELD
            if self.certainty == SURE or full or not self._hold:
                self._release()
        if ended:
            self._release()

    def _release(self) -> None:
        held, self._held, self._bits_held = self._held, [], 0
        for passage in held:
            self._judge.judge(passage, self.hops if self.certainty >= LIKELY else None, self._hold)
            self._report(passage)


class Changeover:
    """When the chip would change over to BIN, and the colour that it would then show, if the capture holds that."""

    def __init__(self, time: int, shown: "Optional[str]") -> None:
        self.time = time
        self.shown = shown


class Chain:
    """`probes` are the wires captured beside DIN, from time `start`. Each frame's Passage is reported once judged.

    Without `hops`, frames wait until one has told their number, since a silent DOUT is right for a short frame.
    `hold` is False for a host that never says where the capture ends; until then, a silent DOUT only warns.
    """

    def __init__(
        self,
        limits: "Limits",
        probes: "Sequence[str]",
        hops: "Optional[int]",
        start: int,
        report: "Callable[[Passage], None]",
        hold: bool = True,
    ) -> None:
        self._limits = limits
        self._report = report
        self.dout = Stretch(DOUT, limits, start, hops, hold, report) if DOUT in probes else None
        self.bin = Stretch(BIN, limits, start, 1, hold, self._on_backup_passage) if BIN in probes else None
        self.changeover = None  # type: Optional[Changeover]

    @property
    def waiting(self) -> "List[int]":
        """Every burst that starts before the least of these has been judged."""
        return [time for each in (self.bin, self.dout) if each for time in each.waiting]

    def add(self, burst: "Burst") -> None:
        if self.bin and burst.wire != DOUT:
            (self.bin.pairing.sent if burst.wire == BIN else self.bin.pairing.passed).append(burst)
        elif self.dout:
            (self.dout.pairing.sent if burst.wire == DIN else self.dout.pairing.passed).append(burst)

    def advance(self, now: int) -> None:
        """Every burst that starts before `now` has been added."""
        if self.bin:
            self.bin.advance(now, False)
            now = min(self.bin.waiting + [now])
        if self.dout:
            self.dout.advance(now, False)

    def finish(self, end: int) -> None:
        for stretch in (self.bin, self.dout):
            if stretch:
                stretch.advance(end, True)

    def _on_backup_passage(self, passage: Passage) -> None:
        """What goes on towards DOUT is whichever input the chip listens to."""
        if passage.mark and passage.sent and not passage.passed:
            passage.mark = self._din_is_silent(passage.sent, passage.mark)
        elif passage.mark and passage.passed and passage.end - passage.passed.end > self._limits.bit:
            passage.mark.text += "; BIN goes on after DIN has stopped, so the chip may change over to it"
        self._report(passage)
        used = passage.sent if self.changeover else passage.passed
        if self.dout and used:
            self.dout.pairing.sent.append(used)

    def _din_is_silent(self, backup: "Burst", found: Mark) -> Mark:
        shown = self._second_pixel(backup)
        text = (
            "DIN is silent while BIN has data: the chip before is dead, or its line is broken. This chip {}{}".format(
                "stays on BIN" if self.changeover else "changes over to BIN until it loses power",
                ", and shows " + shown if shown else "",
            )
        )
        self.changeover = self.changeover or Changeover(found.start, shown)
        return Mark("cascade", found.start, found.end, text=text)

    def _second_pixel(self, backup: "Burst") -> "Optional[str]":
        settings, frame = self._limits.settings, backup.frame
        if frame.start_cut and not frame.whole:
            return None
        first = frame.first_pixel_bit + settings.chip.hop_bits
        stop = first + settings.chip.layout.pixel_bits
        return pixel_reader(settings)(backup.values[first:stop])[1] if stop <= len(backup.values) else None
