"""sigrok's .sr, versions 1 and 2: a zip of an INI file and raw samples, with one bit a channel."""

import configparser
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pixelwire.core.errors import PixelwireError
from pixelwire.core.units import NS_PER_SECOND, parse_rate
from pixelwire.formats.capture import NO_EDGES, Capture, Channel, Chunk, Times

_BLOCK_BYTES = 1 << 20
_LARGEST_METADATA = 1 << 20
_LARGEST_UNITSIZE = 1024
# All that zipfile raises on a damaged archive.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_SAVE_AGAIN = "save it again from PulseView or sigrok-cli"


class SigrokSession(Capture):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with self._archive() as archive:
            device = self._read_metadata(archive)
            self._parts = self._find_parts(archive, device.get("capturefile", "logic-1"))

        unitsize = device.get("unitsize", "")
        if not re.fullmatch("[0-9]{1,4}", unitsize) or not 1 <= int(unitsize) <= _LARGEST_UNITSIZE:
            raise self.error(f"its metadata gives the unitsize as {unitsize!r}; {_SAVE_AGAIN}")
        self._unitsize = int(unitsize)

        probes = {int(key[5:]) - 1: name for key, name in device.items() if re.fullmatch("probe[0-9]{1,5}", key)}
        self.channels = [
            Channel(number, name.replace("\\s", " ") or str(number))
            for number, name in sorted(probes.items())
            if 0 <= number < 8 * self._unitsize
        ]
        if not self.channels:
            raise self.error(f"its metadata names no logic channel; {_SAVE_AGAIN}")

        self.rate_hz = self._read_rate(device.get("samplerate", ""))
        self.tick_ns = NS_PER_SECOND / self.rate_hz if self.rate_hz else None

    def chunks(self, channels: Sequence[Channel]) -> Iterator[Chunk]:
        total = sum(part.file_size for part in self._parts) // self._unitsize
        position = 0
        masks: dict[int, int] = {}
        for channel in channels:
            masks[channel.number // 8] = masks.get(channel.number // 8, 0) | 1 << channel.number % 8
        previous = None
        for block in self._blocks():
            samples = np.frombuffer(block, np.uint8).reshape(-1, self._unitsize)
            starts: dict[int, tuple[int, int]] = {}
            if previous is None:
                previous = samples[0]
                starts = {each.number: (0, int(previous[each.number // 8]) >> each.number % 8 & 1) for each in channels}
            edges = dict.fromkeys((channel.number for channel in channels), NO_EDGES)
            for byte, mask in masks.items():
                for bit, places in _changes(samples[:, byte], previous[byte], mask):
                    edges[8 * byte + bit] = places + position
            previous = samples[-1]
            position += len(samples)
            yield Chunk(starts, edges, position, position / total)

    def _blocks(self) -> Iterator[bytes]:
        """Whole samples, although a part may end inside one."""
        left = b""
        with self._archive() as archive:
            for part in self._parts:
                with archive.open(part) as file:
                    while data := file.read(_BLOCK_BYTES):
                        data = left + data
                        whole = len(data) - len(data) % self._unitsize
                        left = data[whole:]
                        if whole:
                            yield data[:whole]
        if left:
            raise self.error(f"its data ends inside a sample of {self._unitsize} bytes; {_SAVE_AGAIN}")

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except _ZIP_ERRORS as error:
            raise self.error(f"the archive is cut short or damaged ({error}); copy or save it again") from error

    def _read_metadata(self, archive: zipfile.ZipFile) -> dict[str, str]:
        if not {"version", "metadata"} <= set(archive.namelist()):
            raise self.error("it is a zip file, but not a sigrok session; export the capture as .sr or VCD")
        version = _small_text(archive, "version").strip()
        if version not in ("1", "2"):
            raise self.error(f"session version {version[:20]!r} is not 1 or 2; export the capture as VCD")
        metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters=("=",))
        try:
            metadata.read_string(_small_text(archive, "metadata"))
        except configparser.Error as error:
            raise self.error(f"its metadata is not an INI file; {_SAVE_AGAIN}") from error
        devices = [name for name in metadata.sections() if name.startswith("device")]
        if not devices:
            raise self.error(f"its metadata describes no device; {_SAVE_AGAIN}")
        return dict(metadata[devices[0]])

    def _find_parts(self, archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
        for entry in archive.infolist():
            archive.open(entry).close()  # checks its name, since a last part with a damaged one would go unmissed
        if stem in archive.namelist():
            return [archive.getinfo(stem)]
        pattern = re.compile(re.escape(stem) + "-([0-9]{1,9})")
        parts = {int(match[1]): part for part in archive.infolist() if (match := pattern.fullmatch(part.filename))}
        if not parts:
            raise self.error("it holds no logic samples; for an analog capture, export a logic channel from PulseView")
        for number in range(1, len(parts) + 1):
            if number not in parts:
                raise self.error(f"its part {stem}-{number} is missing; {_SAVE_AGAIN}")
        return [parts[number] for number in sorted(parts)]

    def _read_rate(self, text: str) -> Fraction | None:
        if re.fullmatch(r"0*\s*(Hz)?", text):
            return None
        try:
            return parse_rate(text + " Hz" if text.isdigit() else text)
        except PixelwireError as error:
            raise self.error(f"its metadata gives the sample rate as {text!r}; {_SAVE_AGAIN}") from error


def _changes(column: NDArray[np.uint8], before: np.uint8, mask: int) -> Iterator[tuple[int, Times]]:
    """Each bit of `mask` that changes, and the samples at which it does."""
    flips = np.empty(len(column), np.uint8)
    flips[0] = column[0] ^ before
    np.bitwise_xor(column[1:], column[:-1], out=flips[1:])
    flipping = int(np.bitwise_or.reduce(flips))
    for bit in range(8):
        if (flipping & mask) >> bit & 1:
            # Mostly the lowest bit alone changes, and then the bytes are booleans already.
            flipped = flips.view(np.bool_) if flipping == 1 else (flips & 1 << bit) != 0
            yield bit, np.flatnonzero(flipped).astype(np.int64, copy=False)


def _small_text(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as file:
        return file.read(_LARGEST_METADATA).decode("utf-8-sig", "replace")
