"""Tells a capture's format by its content, and opens it."""

from pathlib import Path

from pixelwire.core.errors import PixelwireError
from pixelwire.formats.capture import Capture

# Only for finding captures in a folder.
CAPTURE_SUFFIXES = (".sr", ".vcd", ".wav")

_WHAT_WE_READ = "give a sigrok session (.sr), a VCD or a WAV file"


def open_capture(path: Path) -> Capture:
    if path.is_dir():
        raise PixelwireError(f"{path} is a folder; {_WHAT_WE_READ}")
    if path.exists() and not path.is_file():
        raise PixelwireError(f"{path} is a pipe or a device; save the capture to a file first")
    try:
        with path.open("rb") as file:
            head = file.read(65536)
    except OSError as error:
        raise PixelwireError(f"{path}: {error.strerror}; check the path and its permissions") from error

    if not head:
        raise PixelwireError(f"{path} is empty; save the capture again")
    if head.startswith(b"PK"):
        from pixelwire.formats.sigrok_session import SigrokSession

        return SigrokSession(path)
    if head[:4] == b"RIFF" and head[8:12] == b"WAVE":
        from pixelwire.formats.wav import Wav

        return Wav(path)
    from pixelwire.formats.vcd import Vcd, looks_like_vcd

    if looks_like_vcd(head):
        return Vcd(path)
    raise PixelwireError(f"{path} is not in a format that pixelwire reads; {_WHAT_WE_READ}")
