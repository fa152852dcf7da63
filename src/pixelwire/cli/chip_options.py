"""The options that say which chip is meant."""

from typing import Any

import click

from pixelwire.cli.parsing import parsed_by, together
from pixelwire.core.catalogue import find_chip
from pixelwire.core.chip import Chip

chip_options = together(
    click.option("--chip", metavar="CHIP", callback=parsed_by(find_chip), help="The LED chip; see 'pixelwire chips'."),
)


def take_chip(given: dict[str, Any]) -> Chip | None:
    """Takes the values of `chip_options` out of `given`."""
    chip: Chip | None = given.pop("chip")
    return chip
