"""The subcommands. Those that read a capture import numpy only when they run, so the others start fast."""

from pathlib import Path
from typing import Any

import click

from pixelwire.cli.options import CONTEXT, format_option, parsed_by, read_options
from pixelwire.cli.terminal import EXIT_FAILED, Terminal, run_as_program
from pixelwire.core.catalogue import CHIPS, find_chip
from pixelwire.install import (
    SALEAE_FOLDER,
    SIGROK_DECODER,
    install_saleae,
    install_sigrok,
    sigrok_user_folder,
    write_zips,
)
from pixelwire.output.chips_text import chip_details, chip_list
from pixelwire.stored.criteria import Criteria
from pixelwire.stored.notation import parse_rules
from pixelwire.stored.reading import ReadOptions


@click.group(context_settings=CONTEXT)
@click.version_option(package_name="pixelwire")
def pixelwire() -> None:
    """Decode and check logic-analyzer captures of single-wire addressable LEDs.

    Exit status: 0 done or passed, 1 the check failed, 2 the input or the command line can't be used.
    """


@pixelwire.command()
@click.argument("file", type=Path)
@read_options
@format_option("text", "jsonl", "csv")
def decode(file: Path, output_format: str, **given: Any) -> None:
    """Print each frame's pixels, gains and findings. FILE is .sr, VCD or WAV."""
    from pixelwire.analysis.decoding import ChannelDecoding
    from pixelwire.analysis.source import Source
    from pixelwire.formats.opening import open_capture
    from pixelwire.output.frames_text import frames_text
    from pixelwire.output.machine import frames_csv, frames_jsonl
    from pixelwire.output.source_text import asides

    with Terminal() as terminal:
        source = Source(open_capture(file), ReadOptions(**given), terminal.progress)
        decodings = [ChannelDecoding(source, channel) for channel in source.channels]
        if output_format == "text":
            terminal.print(frames_text(decodings, swatches=terminal.colour))
        elif terminal.print(frames_jsonl(decodings) if output_format == "jsonl" else frames_csv(decodings)):
            terminal.mention(asides(source, decodings))


@pixelwire.command()
@click.argument("paths", metavar="FILE|FOLDER...", type=Path, nargs=-1, required=True)
@read_options
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option(
    "--allow", metavar="RULE", multiple=True, callback=parsed_by(parse_rules), help="Accept this rule's findings."
)
@click.option("--expect-pixels", metavar="N", type=click.IntRange(0), help="Every uncut frame must have N pixels.")
@click.option("--expect-frames", metavar="N", type=click.IntRange(0), help="There must be N frames.")
@click.option("--expect-gain", metavar="GAINS", help="Every frame must set these, such as R=15,G=0,B=7.")
@format_option("text", "json", "junit")
def check(paths: tuple[Path, ...], output_format: str, **given: Any) -> int:
    """Judge captures against the chip's timing table and frame layout.

    Each capture is also compared with the FILE.expect.toml beside it, which then names its chip.
    One FILE with --chip is judged alone.
    """
    from pixelwire.cli.checks import check_many, check_one

    criteria = Criteria(*map(given.pop, ("strict", "allow", "expect_pixels", "expect_frames", "expect_gain")))
    with Terminal() as terminal:
        if len(paths) == 1 and not paths[0].is_dir():
            passed = check_one(paths[0], ReadOptions(**given), criteria, output_format, terminal)
        else:
            passed = check_many(paths, ReadOptions(**given), criteria, output_format, terminal)
    return 0 if passed else EXIT_FAILED


@pixelwire.command()
@click.argument("file", type=Path)
@read_options
@click.option("--force", is_flag=True, help="Replace an expectation that is already there.")
def expect(file: Path, force: bool, **given: Any) -> None:
    """Record what a trusted capture holds. 'check' compares later ones with its FILE.expect.toml."""
    from pixelwire.analysis.recording import record, save
    from pixelwire.analysis.source import Source
    from pixelwire.formats.opening import open_capture
    from pixelwire.output.source_text import recorded

    with Terminal() as terminal:
        source = Source(open_capture(file), ReadOptions(**given), terminal.progress)
        expectation = record(source)
        terminal.print(recorded(source, expectation, save(expectation, file, force)))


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


@pixelwire.command()
@click.option("--dir", "folder", type=Path, default="dist", metavar="DIR", help="Where to put them. Default: dist.")
def bundle(folder: Path) -> None:
    """Write a zip of each plugin, for users who have no Python."""
    Terminal().print(f"Wrote {path}" for path in write_zips(folder))


def main() -> None:
    run_as_program(pixelwire, "pixelwire")
