"""`pixelwire chips`."""

import click

from pixelwire.cli.terminal import Terminal
from pixelwire.core.catalogue import CHIPS, find_chip
from pixelwire.output.chips_text import chip_details, chip_list


@click.command()
@click.argument("name", required=False)
def chips(name: str | None) -> None:
    """List the chips, or show one's timing table, layout and source."""
    Terminal().print(chip_list(CHIPS) if name is None else chip_details(find_chip(name)))
