"""The subcommands. Those that read a capture import numpy only when they run, so the others start fast."""

from pathlib import Path
from typing import Any

import click

from pixelwire.cli.options import CaptureOptions, capture_options, format_option
from pixelwire.cli.terminal import EXIT_FAILED, Terminal, run_as_program
from pixelwire.core.catalogue import CHIPS, find_chip
from pixelwire.install import SIGROK_DECODER, install_sigrok, sigrok_user_folder
from pixelwire.output.chips_text import chip_details, chip_list


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="pixelwire")
def pixelwire() -> None:
    """Decode and check logic-analyzer captures of single-wire addressable LEDs.

    Exit status: 0 done or passed, 1 the check failed, 2 the input or the command line can't be used.
    """


@pixelwire.command()
@click.argument("file", type=Path)
@capture_options
@format_option("text", "jsonl", "csv")
def decode(file: Path, output_format: str, **given: Any) -> None:
    """Print the pixels, gains and findings of each frame in FILE (.sr or VCD)."""
    from pixelwire.analysis.decoding import ChannelDecoding
    from pixelwire.output.frames_text import frames_text
    from pixelwire.output.machine import frames_csv, frames_jsonl
    from pixelwire.output.source_text import asides

    options = CaptureOptions(**given)
    settings = options.settings()
    with Terminal() as terminal:
        source = options.open(file, terminal)
        decodings = [ChannelDecoding(source, channel, settings) for channel in source.channels]
        if output_format == "text":
            terminal.print(frames_text(decodings, swatches=terminal.colour))
        elif terminal.print(frames_jsonl(decodings) if output_format == "jsonl" else frames_csv(decodings)):
            terminal.mention(asides(source, decodings))


@pixelwire.command()
@click.argument("file", type=Path)
@capture_options
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@format_option("text", "json")
def check(file: Path, strict: bool, output_format: str, **given: Any) -> int:
    """Judge FILE (.sr or VCD) against the chip's timing table and frame layout."""
    from pixelwire.analysis import checking
    from pixelwire.output.check_text import check_text
    from pixelwire.output.machine import check_json

    options = CaptureOptions(**given)
    settings = options.settings()
    with Terminal() as terminal:
        result = checking.check(options.open(file, terminal), settings, strict)
        terminal.print(check_text(result) if output_format == "text" else check_json(result))
    return 0 if result.passed else EXIT_FAILED


@pixelwire.command()
@click.argument("name", required=False)
def chips(name: str | None) -> None:
    """List the chips, or show one's timing table, layout and source."""
    Terminal().print(chip_list(CHIPS) if name is None else chip_details(find_chip(name)))


@pixelwire.group(no_args_is_help=False)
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


def main() -> None:
    run_as_program(pixelwire, "pixelwire")
