"""`pixelwire install` and `pixelwire bundle`."""

from pathlib import Path

import click

from pixelwire.cli.terminal import Terminal
from pixelwire.install import (
    SALEAE_FOLDER,
    SIGROK_DECODER,
    install_saleae,
    install_sigrok,
    sigrok_user_folder,
    write_zips,
)


@click.group(no_args_is_help=False)
def install() -> None:
    """Install a plugin into its host."""


@install.command()
@click.option("--dir", "folder", type=Path, metavar="DIR", help="The decoder folder. Default: your user's.")
def sigrok(folder: Path | None) -> None:
    """Write the decoder for PulseView, sigrok-cli and DSView."""
    target = install_sigrok(folder.expanduser() if folder else sigrok_user_folder())
    lines = [
        f"Installed {target}",
        f"Restart PulseView and add 'RGB LED (RZ)', or run sigrok-cli -P {SIGROK_DECODER}.",
    ]
    if folder:
        lines.append(f"If your host does not search that folder, set SIGROKDECODE_DIR={target.parent.resolve()}")
    Terminal().print(lines)


@install.command()
@click.option("--dir", "folder", type=Path, metavar="DIR", help=f"The extension's folder. Default: ~/{SALEAE_FOLDER}.")
def saleae(folder: Path | None) -> None:
    """Write the extension for Saleae Logic 2."""
    target = install_saleae(folder.expanduser() if folder else Path.home() / SALEAE_FOLDER)
    lines = [
        f"Installed {target}",
        f"1. In Logic 2: Extensions, Load Existing Extension, and pick {target.resolve() / 'extension.json'}",
        "2. Add the Simple Parallel analyzer: D0 and Clock both on the LED wire, Clock State 'Dual edge'.",
        "3. Add the analyzer 'pixelwire LEDs', with Simple Parallel as its input, and choose the chip.",
        "After an upgrade, restart Logic 2.",
    ]
    Terminal().print(lines)


@click.command()
@click.option("--dir", "folder", type=Path, default="dist", metavar="DIR", help="Where to put them. Default: dist.")
def bundle(folder: Path) -> None:
    """Write a zip of each plugin, for users who have no Python."""
    Terminal().print(f"Wrote {path}" for path in write_zips(folder))
