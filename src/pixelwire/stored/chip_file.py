"""Reads a user's own chip from a TOML file. What the file leaves out comes from its base, if it names one."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pixelwire.core.catalogue import find_chip
from pixelwire.core.chip import GLITCH_NS, USERS_OWN, Chip, Inputs, Link, Timing, Window
from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import format_time, parse_time
from pixelwire.stored.chip_choice import adjusted
from pixelwire.stored.chip_layout import LAYOUT_KEYS, as_amount, read_layout, unless_none
from pixelwire.stored.tables import Table, as_flag, as_list, as_text, at_least, from_text, load_toml

VERSION = 1
WINDOW_KEYS = ("min", "typical", "max")

_KEYS = ("name", "base", "source", "notes", "idle_high", "fixed_ma", "gain_order", "rext")
_SECTIONS = ("timing", "layout", "link", "inputs")
_WINDOWS = ("t0h", "t1h", "t0l", "t1l", "period", "reset")
# sigrok-cli splits its options at commas and colons, and the name is also a file's.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._+-]{0,39}")
_LONGEST_NS = 10**9
_NO_TIMING = Timing(Window(), Window(), Window(), Window(), Window(), Window())

Value = TypeVar("Value")


def load_chip(path: Path) -> Chip:
    table = Table(load_toml(path, "chip file", VERSION), _KEYS + _SECTIONS, f"{path}: ")
    base = table.get("base", from_text(find_chip))
    chip = Chip(
        name=table.get("name", _name) or "-".join(_NAME.findall(path.stem))[:40] or "custom",
        timing=_timing(table.table("timing", (*_WINDOWS, "longest_low")), base.timing if base else _NO_TIMING),
        layout=read_layout(table.table("layout", LAYOUT_KEYS), base.layout if base else None),
        source=table.get("source", as_text) or path.name + (f", based on {base.name}" if base else ""),
        grade=USERS_OWN,
        idle_high=_get(table, "idle_high", as_flag, bool(base and base.idle_high)),
        fixed_ma=_get(table, "fixed_ma", unless_none(as_amount), base.fixed_ma if base else None),
        notes=tuple(table.get("notes", lambda notes: [as_text(note) for note in as_list(notes)]) or ()),
        link=_link(table, base.link if base else Link()),
        inputs=_inputs(table, base.inputs if base else None),
    )
    # The file's own gain order and resistor are now part of its row.
    return (adjusted(chip, table) or chip).but(file=str(path.resolve()), gain_order=None, rext_ohms=None)


def _get(table: Table, key: str, parse: Callable[[Any], Value], inherited: Value) -> Value:
    given = table.get(key, lambda value: [parse(value)])
    return given[0] if given else inherited


def _name(value: object) -> str:
    if not _NAME.fullmatch(name := as_text(value).strip()):
        raise PixelwireError(f"{value!r} can't be a chip's name; use up to 40 letters, digits and . _ + -")
    return name


def _ns(value: object) -> int:
    ns = parse_time(as_text(value))
    if not 1 <= ns <= _LONGEST_NS:
        raise PixelwireError(f'{value!r} is no width; give 1ns to 1s, or "none" for a figure that is not known')
    return math.floor(ns + 0.5)


def _window(table: Table, key: str, inherited: Window) -> Window:
    given = table.get(key, lambda value: value)
    if isinstance(given, str | int | float):
        ns = table.get(key, unless_none(_ns))
        # A reset is quoted by its minimum, and any other width by its typical value.
        return Window(ns) if key == "reset" else Window(None, ns)
    figures = table.table(key, WINDOW_KEYS)
    least = _get(figures, "min", unless_none(_ns), inherited.min_ns)
    most = _get(figures, "max", unless_none(_ns), inherited.max_ns)
    if least and most and least > most:
        raise table.error(key, f"its min of {format_time(least)} is over its max of {format_time(most)}; change one")

    def is_inside(ns: int | None) -> bool:
        return ns is None or (least or ns) <= ns <= (most or ns)

    typical = _get(figures, "typical", unless_none(_ns), inherited.typ_ns if is_inside(inherited.typ_ns) else None)
    if not is_inside(typical):
        raise figures.error("typical", "it lies outside this width's min and max; change it, or leave it out")
    return Window(least, typical, most)


def _timing(table: Table, base: Timing) -> Timing:
    longest = None if base.longest_low_assumed else base.longest_low_ns
    timing = Timing(
        **{key: _window(table, key, window) for key, window in base.windows},
        longest_low_ns=_get(table, "longest_low", unless_none(_ns), longest),
    )
    _check_pulses(table, timing)
    _check_pauses(table, timing)
    return timing


def _check_pulses(table: Table, timing: Timing) -> None:
    zero, one = timing.t0h, timing.t1h
    for key, window in timing.windows[:4]:
        if not window.shortest_ns and key in ("t0h", "t1h"):
            raise table.error(key, 'it needs a min or a typical value, as in { min = "200ns" }; add one, or a base')
        if 0 < window.shortest_ns < GLITCH_NS:
            raise table.error(key, f"a pulse under {GLITCH_NS} ns is taken for a glitch; give a longer one")
    if zero.longest_ns > one.shortest_ns or one.centre_ns - zero.centre_ns < 2:
        raise table.error(
            "t0h",
            f"it overlaps t1h: a 0 may last {format_time(zero.longest_ns)} and a 1 only "
            f"{format_time(one.shortest_ns)}; shorten t0h, or lengthen t1h",
        )
    for high, low in ((zero, timing.t0l), (one, timing.t1l)):
        least = high.shortest_ns + (low.min_ns or 0)
        most = (high.max_ns or _LONGEST_NS) + (low.max_ns or timing.longest_low_ns)
        if (timing.period.max_ns or least) < least or (timing.period.min_ns or most) > most:
            raise table.error("period", "no legal high and low add up to it; change it, or them")


def _check_pauses(table: Table, timing: Timing) -> None:
    longest = timing.longest_low_ns
    pause = f"longest_low, which is {format_time(longest)}{' unless given' * timing.longest_low_assumed}"
    for key, window in timing.windows[:4]:
        if window.longest_ns > longest:
            raise table.error(key, f"{format_time(window.longest_ns)} is over {pause}; change one")
    if timing.reset.max_ns:
        raise table.error("reset.max", "a line may rest for any time; leave this out")
    if timing.reset_ns <= longest:
        assumed = "" if timing.reset.min_ns else ", where frames are split if it has no min,"
        raise table.error("reset", f"{format_time(timing.reset_ns)}{assumed} is not over {pause}; change one")
    if timing.reset_ns < 2 * timing.t1h.longest_ns:
        raise table.error("reset", "it would split a frame between ordinary bits; give twice the longest t1h or more")


def _link(chip: Table, base: Link) -> Link:
    table = chip.table("link", [name for name, _ in base.arguments()])
    rising = _window(table, "rising_delay", base.rising_delay)
    return Link(
        pixels=_get(table, "pixels", at_least(1), base.pixels),
        rising_delay=rising,
        falling_delay=_window(
            table, "falling_delay", rising if base.falling_delay is base.rising_delay else base.falling_delay
        ),
        has_backup=_get(table, "has_backup", as_flag, base.has_backup),
        forwarding_assumed=_get(table, "forwarding_assumed", as_flag, base.forwarding_assumed),
    )


def _inputs(chip: Table, base: Inputs | None) -> Inputs | None:
    """Taken whole, since volts and fractions don't mix."""
    if not chip.get("inputs", bool):
        return base
    table = chip.table("inputs", ("high", "low", "at_vdd", "low_volts"))
    inputs = Inputs(
        table.need("high", as_amount), *(table.get(key, as_amount) for key in ("low", "at_vdd", "low_volts"))
    )
    if inputs.high > (inputs.at_vdd or 1):
        raise table.error("high", "it is over the supply; give a fraction of VDD, or volts and at_vdd")
    if (inputs.low or 0) > inputs.high:
        raise table.error("low", "it is over high; change one")
    return inputs
