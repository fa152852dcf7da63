"""A chip as a chip file."""

from collections.abc import Iterable, Iterator

from pixelwire.core.chip import Chip, Field, Link, Window
from pixelwire.core.units import format_number
from pixelwire.stored.chip_file import VERSION, WINDOW_KEYS
from pixelwire.stored.chip_layout import NONE, PARTS
from pixelwire.stored.toml_text import assignments, toml_value


def chip_toml(chip: Chip) -> Iterator[str]:
    """Every figure is spelled out, so the file needs no base."""
    yield f"version = {VERSION}"
    yield from _assignments([("name", chip.name), ("source", chip.source), ("idle_high", chip.idle_high)])
    yield from _assignments([("fixed_ma", chip.fixed_ma)])
    if chip.notes:
        yield from ("notes = [", *(f"  {toml_value(note)}," for note in chip.notes), "]")

    timing, layout = chip.timing, chip.layout
    yield from ("", "[timing]", *_assignments(timing.windows))
    if not timing.longest_low_assumed:
        yield f"longest_low = {toml_value(_time(timing.longest_low_ns))}"
    yield from ("", "[layout]", *_assignments([("order", layout.order), ("depth", layout.depth)]))
    for part in PARTS:
        if fields := getattr(layout, part):
            yield from (f"{part} = [", *(f"  {_field(field)}," for field in fields), "]")

    if link := _changed(chip.link.arguments(), Link().arguments()):
        yield from ("", "[link]", *_assignments(link))
    if chip.inputs:
        yield from ("", "[inputs]", *_assignments(chip.inputs.arguments()))


def _changed(given: list[tuple[str, object]], usual: list[tuple[str, object]]) -> list[tuple[str, object]]:
    return [each for each, default in zip(given, usual, strict=True) if repr(each) != repr(default)]


def _field(field: Field) -> str:
    meanings = {field.spell(code) if "x" in field.spell(code) else str(code): text for code, text in field.meanings}
    changed = _changed(field.arguments(), Field("", 0).arguments())
    return toml_value({key: meanings if key == "meanings" else _plain(value) for key, value in changed})


def _assignments(pairs: Iterable[tuple[str, object]]) -> list[str]:
    return assignments((key, _plain(value)) for key, value in pairs)


def _plain(value: object) -> object:
    if isinstance(value, Window):
        return {key: _time(ns) for key, (_, ns) in zip(WINDOW_KEYS, value.arguments(), strict=True) if ns}
    return [NONE if each is None else each for each in value] if isinstance(value, tuple) else value


def _time(ns: int) -> str:
    return f"{ns}ns" if ns < 5000 else f"{format_number(ns / 1000)}us"
