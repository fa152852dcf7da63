"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from pixelwire.core.catalogue import find_chip
from pixelwire.core.errors import blaming
from pixelwire.core.units import parse_rate, parse_time

Command = TypeVar("Command", bound=Callable[..., Any])

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 110}


def parsed_by(parse: Callable[[Any], object]) -> Callable[[click.Context, click.Parameter, object], object]:
    """A click callback whose error names the option."""

    def callback(_: click.Context, option: click.Parameter, value: object) -> object:
        with blaming(option.opts[0]):
            return None if value is None else parse(value)

    return callback


def format_option(*formats: str) -> Callable[[Command], Command]:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "output_format", type=choice, default=formats[0], help="How to print the result.")


def read_options(command: Command) -> Command:
    """An option for each field of ReadOptions."""
    options = (
        click.option(
            "--chip", metavar="CHIP", callback=parsed_by(find_chip), help="The LED chip; see 'pixelwire chips'."
        ),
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
