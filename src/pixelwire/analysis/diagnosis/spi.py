"""An SPI clock and bit patterns that meet a chip's timing table."""

from dataclasses import dataclass
from itertools import combinations, product

from pixelwire.core.chip import Chip, Timing
from pixelwire.core.units import NS_PER_SECOND

# What common system clocks divide down to, in kHz.
_RATES = (1600, 2000, 2400, 2500, 3000, 3200, 4000, 4800, 5000, 6000, 6400, 8000, 10_000, 12_000, 16_000, 20_000)
_PATTERN_BITS = (3, 4, 5, 6, 7, 8, 10, 12, 16)
# With this much margin, a shorter pattern is worth more than a wider margin.
_AMPLE_NS = 40


@dataclass(frozen=True)
class SpiSetting:
    """`zero` and `one` are the levels on the wire, first bit first."""

    rate_hz: int
    zero: str
    one: str


def spi_setting(chip: Chip) -> SpiSetting | None:
    ranked = []
    for khz, size in product(_RATES, _PATTERN_BITS):
        step = NS_PER_SECOND / (1000 * khz)
        counts = [n for n in range(1, size) if chip.timing.t0h.shortest_ns <= n * step <= chip.timing.t1h.longest_ns]
        for zero, one in combinations(counts, 2):
            if (margin := _margin_ns(chip.timing, zero * step, one * step, size * step)) is not None:
                ranked.append(((-min(margin, _AMPLE_NS), size, -margin, -khz), zero, one))
    if not ranked:
        return None
    (_, size, _, khz), zero, one = min(ranked)
    active, rest = "01" if chip.idle_high else "10"
    return SpiSetting(-1000 * khz, (active * zero).ljust(size, rest), (active * one).ljust(size, rest))


def _margin_ns(sheet: Timing, zero: float, one: float, period: float) -> float | None:
    """That of the highs, which decide the bits. None if any width is outside its window."""
    widths = {"t0h": zero, "t1h": one, "t0l": period - zero, "t1l": period - one, "period": period}
    margins = {
        rule: min(widths[rule] - (window.min_ns or 0), (window.max_ns or sheet.longest_low_ns) - widths[rule])
        for rule, window in sheet.windows
        if rule in widths
    }
    legal = min(margins.values()) >= 0 and zero < sheet.threshold_ns <= one
    # Where a sheet leaves the lows open, keep to the bit rate that its pulses are meant for.
    usual = sheet.period.typ_ns or sheet.t0h.centre_ns + sheet.t1h.centre_ns
    return min(margins["t0h"], margins["t1h"]) if legal and period >= 0.85 * usual else None
