"""The declarations that open a VCD file: its time unit, its sample rate and its signals."""

import re
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import parse_rate, parse_time
from pixelwire.formats.capture import Channel
from pixelwire.formats.tokens import Tokens

# sigrok writes "Acquisition with 2/8 channels at 24 MHz". A comment such as "core at 50 MHz" is no sample rate.
_STATED_RATE = re.compile(r"(?:acquisition|channel|sampl|captur).*?\bat ([0-9.]+ ?[kmg]?hz)", re.IGNORECASE)
_NOT_WIRES = {"real", "realtime", "parameter", "event", "string"}
_WORDS_KEPT = 200


@dataclass
class Header:
    tick_ns: Fraction | None = None
    rate_hz: Fraction | None = None
    identifiers: set[str] = field(default_factory=set)
    # Each one-bit signal's dotted paths, by identifier. A net has a path in every scope that it reaches.
    wires: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)

    def channels(self) -> list[Channel]:
        """One for each wire, under its plain name where no other wire has that name."""
        uses = Counter(name for paths in self.wires.values() for name in {path[-1] for path in paths})
        channels = []
        for number, paths in enumerate(self.wires.values()):
            dotted = [".".join(filter(None, path)) for path in paths]
            plain = [path[-1] for path in paths]
            channels.append(Channel(number, plain[0] if uses[plain[0]] == 1 else dotted[0], (*dotted, *plain)))
        return channels


def read_section(tokens: Tokens, keyword: str) -> list[str]:
    """The words up to the next $end."""
    words: list[str] = []
    while (word := tokens.next()) != "$end":
        if word is None:
            raise tokens.error(f"the file ends inside {keyword[:40]}; it is cut short, so export it again")
        if len(words) < _WORDS_KEPT:
            words.append(word)
    return words


def read_header(tokens: Tokens) -> Header:
    header = Header()
    scopes: list[str] = []
    while (keyword := tokens.next()) is not None:
        if not keyword.startswith("$") or keyword == "$end":
            continue  # such as the "META samplerate" line that sigrok-cli prints first
        words = read_section(tokens, keyword)
        match keyword:
            case "$enddefinitions":
                return header
            case "$timescale":
                header.tick_ns = _timescale(tokens, " ".join(words))
            case "$comment":
                header.rate_hz = header.rate_hz or _stated_rate(" ".join(words))
            case "$scope":
                scopes.append(" ".join(words[1:]))
            case "$upscope":
                del scopes[-1:]
            case "$var":
                if len(words) < 4 or not words[1].isdecimal():
                    raise tokens.error("a $var needs a type, a width, an identifier and a name; export the file again")
                kind, width, identifier, *name = words
                header.identifiers.add(identifier)
                if width == "1" and kind not in _NOT_WIRES:
                    header.wires.setdefault(identifier, []).append((*scopes, " ".join(name).replace(" [", "[")))
    raise tokens.error("the file ends before $enddefinitions; it is cut short, so export it again")


def _timescale(tokens: Tokens, text: str) -> Fraction:
    try:
        if tick_ns := parse_time(text):
            return tick_ns
    except PixelwireError:
        pass
    raise tokens.error(f"the $timescale {text[:40]!r} is not a time; it should be like '1 ns'")


def _stated_rate(comment: str) -> Fraction | None:
    match = _STATED_RATE.search(comment)
    try:
        return parse_rate(match[1]) if match else None
    except PixelwireError:
        return None  # "at 0 Hz": sigrok did not know the rate
