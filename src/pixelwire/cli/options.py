"""The options of every command that reads a capture."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pixelwire.cli.terminal import Terminal
from pixelwire.core.catalogue import CHIPS, find_chip
from pixelwire.core.errors import PixelwireError
from pixelwire.core.settings import Settings
from pixelwire.core.units import parse_rate, parse_time

if TYPE_CHECKING:
    from pixelwire.analysis.source import Source

Command = TypeVar("Command", bound=Callable[..., Any])


def parsed_by(
    parse: Callable[[str], object],
) -> Callable[[click.Context, click.Parameter, str | None], object]:
    """A click callback whose error names the option."""

    def callback(_: click.Context, option: click.Parameter, text: str | None) -> object:
        try:
            return None if text is None else parse(text)
        except PixelwireError as error:
            raise PixelwireError(f"{option.opts[0]}: {error}") from error

    return callback


def format_option(*formats: str) -> Callable[[Command], Command]:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "output_format", type=choice, default=formats[0], help="How to print the result.")


def capture_options(command: Command) -> Command:
    options = (
        click.option("--chip", metavar="CHIP", help="The LED chip, in any case; see 'pixelwire chips'. Required."),
        click.option(
            "--channel",
            metavar="NAME",
            help="A name, a number from 0, or 'all' for every LED-like channel. Default: the first such channel.",
        ),
        click.option("--invert", is_flag=True, help="The probe sees the signal upside down."),
        click.option("--order", metavar="ORDER", help="The channels' order on the wire, such as RWGB."),
        click.option(
            "--reset",
            metavar="TIME",
            callback=parsed_by(parse_time),
            help="Split frames at a low this long, such as 40us. Default: the chip's reset.",
        ),
        click.option(
            "--samplerate",
            metavar="RATE",
            callback=parsed_by(parse_rate),
            help="The rate at which the line was sampled, such as 24MHz. Default: what the file states.",
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


@dataclass(frozen=True)
class CaptureOptions:
    chip: str | None
    channel: str | None
    invert: bool
    order: str | None
    reset: Fraction | None
    samplerate: Fraction | None

    def settings(self) -> Settings:
        if self.chip is None:
            raise PixelwireError(f"--chip is missing; give one of {', '.join(chip.name for chip in CHIPS)}")
        return Settings(find_chip(self.chip), self.order, self.invert, self.reset)

    def open(self, file: Path, terminal: Terminal) -> "Source":
        from pixelwire.analysis.source import Source

        return Source(file, self.channel, self.samplerate, terminal.progress)
