"""The chip table for a person."""

from collections.abc import Iterable, Iterator, Sequence

import click

from pixelwire.core.chip import Chip, Field
from pixelwire.core.findings import WIDTH_NAMES
from pixelwire.core.units import format_time
from pixelwire.output.wording import describe_window, table


def chip_list(chips: Iterable[Chip]) -> Iterator[str]:
    rows = [
        [
            chip.name,
            _pixel(chip),
            _fields(chip.layout.trailer) or "-",
            describe_window(chip.timing.t0h),
            describe_window(chip.timing.t1h),
            format_time(chip.timing.reset_ns),
        ]
        for chip in chips
    ]
    yield from table(("chip", "pixel", "trailer", "T0H", "T1H", "reset"), rows)


def chip_details(chip: Chip) -> Iterator[str]:
    yield click.style(chip.name, bold=True)
    yield from table(("width", "min", "typical", "max"), timing_rows(chip), ("min", "typical", "max"))
    yield ""
    yield from (f"{label + ':':<13}{text}" for label, text in chip_facts(chip))
    yield from (f"{'Note:':<13}{note}" for note in chip.notes)


def timing_rows(chip: Chip) -> list[list[str]]:
    return [
        [
            WIDTH_NAMES[rule],
            *("-" if ns is None else format_time(ns) for ns in (each.min_ns, each.typ_ns, each.max_ns)),
        ]
        for rule, each in chip.timing.windows
    ]


def chip_facts(chip: Chip) -> Iterator[tuple[str, str]]:
    timing, layout = chip.timing, chip.layout
    yield (
        "Bit",
        f"a 1 from {format_time(timing.threshold_ns)}, on a line that idles {'high' if chip.idle_high else 'low'}",
    )
    assumed = " (assumed: the sheet gives none)" if timing.longest_low_assumed else ""
    yield "Longest low", format_time(timing.longest_low_ns) + assumed
    if layout.header:
        yield "Header", _fields(layout.header)
    yield "Pixel", f"{_pixel(chip)} bits, most significant first"
    yield "Trailer", f"{_fields(layout.trailer)}, once a frame" if layout.trailer else "none"
    for currents in dict.fromkeys(field.currents_ma for field in layout.fields if field.currents_ma):
        yield "Current", f"{', '.join(map(str, currents))} mA for codes 0 to {len(currents) - 1}"
    if chip.fixed_ma is not None:
        yield "Current", f"fixed at {chip.fixed_ma} mA"
    yield "Source", f"{chip.source} ({chip.grade})"


def _pixel(chip: Chip) -> str:
    return f"{chip.layout.order} {len(chip.layout.order)}×{chip.layout.depth}"


def _fields(fields: Sequence[Field]) -> str:
    return " ".join(f"{field.name}{field.bits}" for field in fields)
