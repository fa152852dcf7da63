"""The `pixelwire-gen` command. Each option of `write` is a recipe's key, and overrides it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from pixelwire.cli.parsing import CONTEXT, parsed_by
from pixelwire.cli.terminal import Terminal, run_as_program
from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import format_rate, format_time, plural
from pixelwire.output.wording import printable, table
from pixelwire.stored.tables import load_toml
from pixelwire_gen import goldens, writers
from pixelwire_gen.content import PATTERNS
from pixelwire_gen.presets import CORNERS, DRIVERS
from pixelwire_gen.recipe import CAPTURE_KEYS, VERSION, read_recipe
from pixelwire_gen.timing import TIMING_KEYS


def _faults(texts: tuple[str, ...]) -> list[dict[str, object]]:
    faults = []
    for text in texts:
        rule, _, details = text.partition(":")
        fault: dict[str, object] = {"rule": rule}
        for detail in filter(None, details.split(",")):
            key, equals, value = (part.strip() for part in detail.partition("="))
            if not equals:
                raise PixelwireError(f"{text!r} is not a fault; write it as t0h:frame=0,pixel=1,bit=2,width=450ns")
            fault[key] = int(value) if value.isdecimal() and len(value) < 19 else value
        faults.append(fault)
    return faults


def _overridden(recipe: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(recipe)
    for key, value in options.items():
        if value is None or value is False or value == []:
            continue
        section = "timing" if key in TIMING_KEYS else "capture" if key in CAPTURE_KEYS else None
        if section is None:
            merged[key] = value
        elif isinstance(keys := merged.get(section, {}), dict):
            merged[section] = keys | {key: value}
    return merged


def _width_options(command: Callable[..., None]) -> Callable[..., None]:
    for name in ("t1l", "t1h", "t0l", "t0h"):
        command = click.option(f"--{name}", metavar="TIME", help=f"{name.upper()}, in place of the timing's.")(command)
    return command


@click.group("pixelwire-gen", context_settings=CONTEXT)
@click.version_option(package_name="pixelwire")
def pixelwire_gen() -> None:
    """Write known good and known bad signals for single-wire addressable LEDs."""


@pixelwire_gen.command()
@click.argument("out", type=Path)
@click.option("--recipe", "recipe_path", type=Path, metavar="FILE", help="A TOML recipe. Other options override it.")
@click.option("--chip", metavar="CHIP", help="The LED chip; see 'pixelwire chips'.")
@click.option(
    "--pixels",
    metavar="HEX,...",
    multiple=True,
    callback=parsed_by(lambda frames: [[pixels] for pixels in frames]),
    help="Colours in R, G, B, W order, such as ff8000,000010. Give it again for each further frame.",
)
@click.option("--pattern", metavar="NAME", help=f"In place of --pixels: {', '.join(PATTERNS)}.")
@click.option("--count", type=int, metavar="N", help="Pixels in a frame. --pixels repeat to fill them.")
@click.option("--frames", type=int, metavar="N", help="How many frames.")
@click.option("--gain", metavar="GAINS", help="Codes or currents, such as R=15,G=0,B=12mA. Default: code 0.")
@click.option("--order", metavar="ORDER", help="The channels' order on the wire, in place of the chip's.")
@click.option("--invert", is_flag=True, help="Write the signal upside down.")
@click.option("--timing", "preset", metavar="NAME", help=f"{', '.join(CORNERS)}, or a driver: see 'drivers'.")
@_width_options
@click.option("--reset", metavar="TIME", help="The low between frames.")
@click.option("--jitter", metavar="TIME", help="Move each width by up to this much, at random.")
@click.option("--seed", type=int, metavar="N", help="For jitter and the random pattern. Default: 0.")
@click.option(
    "--samplerate", metavar="RATE", help=f"Default: exact, but {format_rate(writers.DEFAULT_RATE_HZ)} in .sr and .wav."
)
@click.option("--phase", type=float, metavar="FRACTION", help="How far into its period each sample is taken.")
@click.option("--cut-start", type=int, metavar="BITS", help="Lose the opening reset and this many bits.")
@click.option("--cut-end", type=int, metavar="BITS", help="Lose the closing reset and this many bits.")
@click.option(
    "--fault",
    metavar="RULE[:KEY=VALUE,...]",
    multiple=True,
    callback=parsed_by(_faults),
    help="Break a rule, as in t0h:frame=0,pixel=1,bit=2,width=450ns. Every key is optional.",
)
def write(out: Path, recipe_path: Path | None, **options: Any) -> None:
    """Write a signal to OUT, whose extension picks the format: .vcd, .wav, .sr or .csv."""
    stored = load_toml(recipe_path, "recipe", VERSION) if recipe_path else {}
    if options["chip"] is None and not recipe_path:
        raise PixelwireError("--chip is missing; give a chip from 'pixelwire chips', or a --recipe")
    recipe = read_recipe(_overridden(stored, options), f"{recipe_path}: " if recipe_path else "")
    with Terminal() as terminal:
        trace = writers.write(recipe, out, lambda fraction: terminal.progress(f"Writing {out}", fraction))
        sampling = f"sampled at {format_rate(trace.rate_hz)}" if trace.rate_hz else "exact times"
        frames = plural(recipe.content.frames, "frame")
        summary = f"Wrote {out}: {recipe.chip.name}, {frames}, {format_time(trace.end_ns)}, {sampling}"
        terminal.print([printable(summary), *(f"note: {note}" for note in recipe.notes)])


@pixelwire_gen.command()
@click.argument("folder", type=Path)
def rebuild(folder: Path) -> None:
    """Write each NAME.recipe.toml below FOLDER as the capture NAME, with its expectation."""
    Terminal().print([f"Wrote {plural(sum(1 for _ in goldens.rebuild(folder)), 'capture')}, each with its expectation"])


@pixelwire_gen.command()
def drivers() -> None:
    """List the known drivers' timings, for 'write --timing'."""
    rows = [
        [name, *(format_time(ns) if ns else "-" for ns in vars(pulses).values())] for name, pulses in DRIVERS.items()
    ]
    Terminal().print(table(("driver", "T0H", "T0L", "T1H", "T1L", "reset"), rows))


def main() -> None:
    run_as_program(pixelwire_gen, "pixelwire-gen")
