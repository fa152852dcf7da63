"""`pixelwire-gen pico`. The commands import what they need as they run, so the others work without the extra."""

import click


@click.group()
def pico() -> None:
    """Send signals from a Raspberry Pi Pico, and test real chips with them."""
