"""A capture made ready to decode: its clock, and the channels to take."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from pixelwire.analysis.edge_spool import EdgeSpool
from pixelwire.analysis.survey import Activity, Survey
from pixelwire.core.clock import Clock, clock_with_rate
from pixelwire.core.errors import nearest
from pixelwire.formats.capture import Capture, Channel, Chunk
from pixelwire.stored.reading import ReadOptions

# Told what is being done, and what fraction of it is.
Progress = Callable[[str, float], None]

_NAMES_LISTED = 12
# Edges after which a channel that does not look like LED data is unlikely to be decoded.
_FOREIGN_AFTER = 1 << 16


def list_names(channels: Sequence[Channel]) -> str:
    more = f" and {len(channels) - _NAMES_LISTED:,} more" if len(channels) > _NAMES_LISTED else ""
    return ", ".join(channel.name for channel in channels[:_NAMES_LISTED]) + more


class Signals:
    """What needs no chip.

    The option `channel` is a name, a number, "all", or None for the first that looks like LED data.
    """

    def __init__(self, capture: Capture, options: ReadOptions, progress: Progress) -> None:
        self.capture = capture
        self.options = options
        self._spool = EdgeSpool()
        self._progress = progress
        channel, rate_hz = options.channel, options.samplerate
        if rate_hz:
            self.clock = clock_with_rate(capture.tick_ns, rate_hz)
        elif capture.tick_ns:
            self.clock = Clock(capture.tick_ns, capture.rate_hz)
        else:
            raise capture.error(
                "it does not say how long its time steps are; give their rate, as in --samplerate 24MHz"
            )

        # A chain's other wires, DOUT and BIN.
        named = {"DOUT": options.dout, "BIN": options.bin}
        self.probes = {wire: self._find(name) for wire, name in named.items() if name is not None}
        free = [each for each in capture.channels if each not in self.probes.values()] or capture.channels

        # The channels passed over, unless the user named the one to take.
        self.skipped: list[Channel] = []
        self.guessed = False
        if channel is not None and (channel.lower() != "all" or self._named(channel)):
            self.channels = [self._find(channel)]
        elif len(free) == 1:
            self.channels = free
        else:
            self.channels = self._choose(free, every=channel is not None)
            self.skipped = [each for each in free if each not in self.channels]
        if self.probes and len({*self.channels[:1], *self.probes.values()}) < len(self.channels) + len(self.probes):
            raise capture.error("DIN, DOUT and BIN each need one channel of their own; name DIN with --channel")

    def chunks(self, channels: Sequence[Channel], task: str) -> Iterator[Chunk]:
        """Each call starts from the beginning."""
        for chunk in self._spool.replay(channels) if self._spool.holds(channels) else self.capture.chunks(channels):
            yield chunk
            self._progress(task, chunk.fraction_read)

    def activity(self, channel: Channel) -> Activity:
        return self._survey.activities.get(channel.number) or Activity()

    @cached_property
    def _survey(self) -> Survey:
        survey = Survey(self.clock)
        for chunk in self.chunks(self.capture.channels, "Looking for LED data"):
            survey.add(chunk)
            activities = survey.activities.items()
            self._spool.add(chunk, {n for n, each in activities if each.edges > _FOREIGN_AFTER and not each.led_like})
        survey.finish()
        self._spool.finish()
        return survey

    def _choose(self, channels: list[Channel], every: bool) -> list[Channel]:
        led_like = [channel for channel in channels if self.activity(channel).led_like]
        if led_like:
            return led_like if every else led_like[:1]
        # Decoding the likeliest one tells the user why it is not LED data.
        self.guessed = True
        return [max(channels, key=lambda channel: self.activity(channel).edges)]

    def _named(self, name: str) -> list[Channel]:
        channels = self.capture.channels
        return (
            [each for each in channels if each.name == name]
            or [each for each in channels if name in each.aliases]
            or [each for each in channels if name.lower() in map(str.lower, (each.name, *each.aliases))]
        )

    def _find(self, name: str) -> Channel:
        channels = self.capture.channels
        found = self._named(name) or [each for each in channels if str(each.number) == name]
        if len(found) == 1:
            return found[0]
        if found:
            choices = ", ".join(f"{each.name} (number {each.number})" for each in found[:_NAMES_LISTED])
            raise self.capture.error(f"several channels are called {name!r}; choose one of {choices}")
        close = nearest(name, [each.name for each in channels]) if len(channels) > _NAMES_LISTED else []
        hint = f"; did you mean {' or '.join(close)}?" if close else ""
        raise self.capture.error(f"it has no channel {name!r}; its one-bit channels are {list_names(channels)}{hint}")


class Source(Signals):
    """Signals, and the chip to read them as."""

    def __init__(self, capture: Capture, options: ReadOptions, progress: Progress) -> None:
        self.settings = options.settings()
        super().__init__(capture, options, progress)
