"""Follows one channel through a check, and then explains it."""

from collections.abc import Sequence

from pixelwire.analysis.comparison import Comparison
from pixelwire.analysis.diagnosis.notebook import Notebook
from pixelwire.analysis.diagnosis.result import Diagnosis
from pixelwire.analysis.source import Source
from pixelwire.analysis.statistics import TimingRow
from pixelwire.core.findings import Finding
from pixelwire.formats.capture import Channel

# A high this near its limit has no margin to speak of.
THIN_MARGIN_NS = 20
# A frame that fills one DMX universe may be part of a longer update.
DMX_BITS = 512 * 8


class Diagnoser:
    """Give `add` each frame after `comparison` has had it, then call `finish`."""

    def __init__(self, source: Source, channel: Channel, comparison: Comparison) -> None:
        self._source = source
        self._channel = channel
        self._notebook = Notebook(comparison)
        self.add = self._notebook.add

    def finish(self, findings: Sequence[Finding], timing: Sequence[TimingRow]) -> list[Diagnosis]:
        """The likeliest cause first."""
        notebook = self._notebook
        highs = [row.spread for row in timing if row.rule in ("t0h", "t1h")]
        roomy = all(each and (each.margin_ns is None or each.margin_ns > THIN_MARGIN_NS) for each in highs)
        fills_universe = DMX_BITS - DMX_BITS % self._source.settings.chip.layout.pixel_bits in notebook.lengths
        if roomy and notebook.is_uniform and not fills_universe and not (findings or notebook.comparison.mismatches):
            return []
        # Imported here, so that a plainly healthy capture does not pay for it.
        from pixelwire.analysis.diagnosis.causes import diagnose
        from pixelwire.analysis.diagnosis.study import Study

        return diagnose(Study(self._source, notebook, findings, timing), self._channel.name)
