"""Value change dumps, from sigrok and from simulators. Each one-bit signal is a channel."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pixelwire.formats.capture import Capture, Channel, Chunk
from pixelwire.formats.tokens import Tokens
from pixelwire.formats.vcd_header import read_header, read_section
from pixelwire.formats.wire import UNKNOWN, Wire
from pixelwire.stored.encoding import text_encoding

# With VHDL's weak levels and its other unknowns.
_LEVELS = {**dict.fromkeys("0lL", 0), **dict.fromkeys("1hH", 1), **dict.fromkeys("xXzZuUwW-", UNKNOWN)}
# Some sigrok builds print these into the dump, even glued to a value change.
_FRAME_MARKS = re.compile("(FRAME-(END|BEGIN))+$")
_DUMP_KEYWORDS = {"$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"}
_LATEST_TIME = 2**63 - 1


def looks_like_vcd(head: bytes) -> bool:
    text = head.decode(text_encoding(head), "replace")
    return bool(re.search(r"^\s*\$(date|version|comment|timescale|scope|var)\s", text, re.MULTILINE))


class Vcd(Capture):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with self._tokens() as tokens:
            self._header = read_header(tokens)
        self.channels = self._header.channels()
        self.tick_ns = self._header.tick_ns
        self.rate_hz = self._header.rate_hz
        if not self.channels:
            raise self.error("it declares no one-bit signal; dump the LED line as a wire of its own")

    def chunks(self, channels: Sequence[Channel]) -> Iterator[Chunk]:
        identifiers = list(self._header.wires)
        wires = {channel.number: Wire() for channel in channels}
        with self._tokens() as tokens:
            read_header(tokens)
            body = _Body(tokens, self._header.identifiers, {identifiers[n]: wire for n, wire in wires.items()})
            more = True
            while more:
                more = body.read_block()
                taken = {n: wire.take(body.now if more else None) for n, wire in wires.items() if wire.times}
                starts = {number: start for number, (start, _) in taken.items() if start}
                edges = {number: times for number, (_, times) in taken.items()}
                yield Chunk(starts, edges, body.now, tokens.fraction_read)
        for number, wire in wires.items():
            if wire.unknowns:
                self.notes[number] = f"{wire.unknowns:,} of its values are x or z, and were read as low"

    @contextmanager
    def _tokens(self) -> Iterator[Tokens]:
        with self.opened() as file:
            yield Tokens(file, str(self.path))


class _Body:
    """The timestamps and value changes that follow the header."""

    def __init__(self, tokens: Tokens, identifiers: set[str], wanted: dict[str, Wire]) -> None:
        self._tokens = tokens
        self._identifiers = identifiers
        self._wanted = wanted
        # What each scalar change met so far means; None for a signal that is not wanted.
        self._changes: dict[str, tuple[Wire, int] | None] = {}
        self.now = 0

    def read_block(self) -> bool:
        """False at the end of the file."""
        block, changes = self._tokens.block, self._changes
        for word in block:
            if word in changes:
                if change := changes[word]:
                    change[0].times.append(self.now)
                    change[0].levels.append(change[1])
            elif word[0] == "#":
                self._advance(word)
            else:
                self._other(word)
        # A comment or a vector may have run on into the next block, which is then still to be read.
        return self._tokens.block is not block or self._tokens.refill()

    def _advance(self, word: str) -> None:
        try:
            time = int(word[1:])
        except ValueError:
            match = re.fullmatch(r"#([0-9]{1,30})(\.0*)?", _FRAME_MARKS.sub("", word))
            if not match:
                raise self._tokens.error(f"{word[:40]!r} is not a timestamp; export the file again") from None
            time = int(match[1])
        if time < self.now:
            raise self._tokens.error(f"time goes back from {self.now} to {time}; the file is cut short or damaged")
        if time > _LATEST_TIME:
            raise self._tokens.error(f"the timestamp {word[:40]} is too large; export with a coarser $timescale")
        self.now = time

    def _other(self, word: str) -> None:
        if word[0] in _LEVELS:
            wire = self._wire(word[1:])
            self._changes[word] = (wire, _LEVELS[word[0]]) if wire else None
            self._record(wire, word[0])
        elif word[0] in "bBrRsS":
            self._record(self._wire(self._tokens.next() or ""), word[-1])
        elif word[0] == "$":
            if word not in _DUMP_KEYWORDS:
                read_section(self._tokens, word)
        elif not _FRAME_MARKS.fullmatch(word):
            raise self._tokens.error(f"{word[:40]!r} is not a value change; the file is damaged, so export it again")

    def _wire(self, identifier: str) -> Wire | None:
        if identifier not in self._identifiers:
            identifier = _FRAME_MARKS.sub("", identifier)
        if identifier not in self._identifiers:
            raise self._tokens.error(
                f"a value is for {identifier[:40]!r}, which no $var declares; the file is cut short or damaged"
            )
        return self._wanted.get(identifier)

    def _record(self, wire: Wire | None, value: str) -> None:
        if wire:
            if value not in _LEVELS:
                raise self._tokens.error(f"{value!r} is not a level; the file is damaged, so export it again")
            wire.times.append(self.now)
            wire.levels.append(_LEVELS[value])
