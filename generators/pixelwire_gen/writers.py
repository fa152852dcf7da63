"""Writes a signal in the format that its file's extension names. The same recipe gives the same bytes."""

import io
import wave
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from vcd.writer import VCDWriter

from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import NS_PER_SECOND
from pixelwire.stored.replacing import replacing
from pixelwire_gen.recipe import Recipe
from pixelwire_gen.sampling import Trace

# For the formats that hold samples. Its 25 ns divide the usual widths, and prove a glitch.
DEFAULT_RATE_HZ = 40_000_000

_CHANNEL = "DIN"
_PART_BYTES = 1 << 22
_LARGEST_WAV = 2**32 - 64
_FULL_SCALE = bytes.maketrans(b"\1", b"\xff")


def _rate_text(rate_hz: int) -> str:
    size, unit = next(each for each in ((10**6, "MHz"), (1000, "kHz"), (1, "Hz")) if rate_hz % each[0] == 0)
    return f"{rate_hz // size} {unit}"


def _write_vcd(trace: Trace, file: BinaryIO) -> None:
    text = io.TextIOWrapper(file, "ascii", newline="\n")
    # sigrok's wording, which is how a reader learns the rate.
    comment = f"Acquisition with 1/1 channels at {_rate_text(trace.rate_hz)}" if trace.rate_hz else ""
    writer = VCDWriter(text, "1 ns", date="", comment=comment, version="pixelwire-gen", check_values=False)
    level = trace.first_level
    wire = writer.register_var("pixelwire", _CHANNEL, "wire", 1, level)
    for times in trace.edges_ns():
        for time in times.tolist():
            level ^= 1
            writer.change(wire, time, level)
    writer.close(trace.end_ns)
    text.detach()


def _write_csv(trace: Trace, file: BinaryIO) -> None:
    """As Logic 2 exports it: a row for each change, and a last one for the end."""

    def row(ns: int, level: int) -> bytes:
        return b"%d.%09d,%d\n" % (*divmod(ns, NS_PER_SECOND), level % 2)

    level = trace.first_level
    file.write(b"Time [s],Channel 0\n" + row(0, level))
    for times in trace.edges_ns():
        file.writelines(row(ns, level + count) for count, ns in enumerate(times.tolist(), 1))
        level += len(times)
    file.write(row(trace.end_ns, level))


def _write_wav(trace: Trace, file: BinaryIO) -> None:
    with wave.open(file, "wb") as wav:
        wav.setparams((1, 1, trace.rate_hz or 0, 0, "NONE", ""))
        for samples in trace.samples(_PART_BYTES):
            if wav.tell() + len(samples) > _LARGEST_WAV:
                raise PixelwireError("a WAV file holds 4 GB at most; lower --samplerate, or write .sr or .vcd")
            wav.writeframesraw(samples.translate(_FULL_SCALE))


def _write_sr(trace: Trace, file: BinaryIO) -> None:
    device = f"capturefile=logic-1\ntotal probes=1\nsamplerate={_rate_text(trace.rate_hz or 0)}\ntotal analog=0\n"
    with zipfile.ZipFile(file, "w") as archive:

        def add(name: str, content: bytes | bytearray) -> None:
            entry = zipfile.ZipInfo(name)  # dated 1980, not now
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)

        add("version", b"2")
        add("metadata", f"[global]\n\n[device 1]\n{device}probe1={_CHANNEL}\nunitsize=1\n".encode())
        parts, part = 1, bytearray()
        for samples in trace.samples(_PART_BYTES):
            if len(part) + len(samples) > _PART_BYTES:
                add(f"logic-1-{parts}", part)
                parts, part = parts + 1, bytearray()
            part += samples
        add(f"logic-1-{parts}", part)


# Each format's writer, and its sample rate where the recipe gives none.
_FORMATS: dict[str, tuple[Callable[[Trace, BinaryIO], None], int | None]] = {
    ".vcd": (_write_vcd, None),
    ".wav": (_write_wav, DEFAULT_RATE_HZ),
    ".sr": (_write_sr, DEFAULT_RATE_HZ),
    ".csv": (_write_csv, None),
}


def write(recipe: Recipe, path: Path, progress: Callable[[float], None] | None = None) -> Trace:
    if path.suffix.lower() not in _FORMATS:
        raise PixelwireError(f"{path}: the extension picks the format; use one of {', '.join(_FORMATS)}")
    writer, default_rate_hz = _FORMATS[path.suffix.lower()]
    trace = Trace(recipe, default_rate_hz, progress)
    if recipe.phase and not trace.rate_hz:
        raise PixelwireError("a phase is a fraction of a sample; give a sample rate too")
    with replacing(path) as file:
        writer(trace, file)
    return trace
