"""Says what `pixelwire expect` recorded."""

from collections.abc import Iterator

from pixelwire.analysis.recording import Recorded
from pixelwire.analysis.source import Source
from pixelwire.core.units import plural
from pixelwire.output.source_text import heading
from pixelwire.output.wording import printable


def recorded_text(source: Source, recorded: Recorded) -> Iterator[str]:
    yield from heading(source)
    yield printable(f"Wrote {recorded.path}: {plural(recorded.frames, 'frame')}")
    if recorded.rules:
        yield f"The capture has findings, which are now expected: {', '.join(sorted(recorded.rules))}"
