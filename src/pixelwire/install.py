"""Writes a host's plugin as a self-contained folder, with its own copy of the core."""

import os
import sys
from pathlib import Path

from pixelwire.core.errors import PixelwireError
from pixelwire.stored.replacing import replace_file

SIGROK_DECODER = "rgb_led_rz"

_PACKAGE = Path(__file__).parent
_CORE = "pixelwire_core"
# Lists what an install wrote, so that the next one can tell our files from the user's.
_MANIFEST = "installed-files.txt"


def sigrok_user_folder() -> Path:
    """Where libsigrokdecode looks: below GLib's user data folder, which is the same on Linux and macOS."""
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    else:
        base = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(base, "libsigrokdecode", "decoders")


def install_sigrok(decoders_folder: Path) -> Path:
    # A wheel carries the adapter; a checkout has it beside src/.
    packaged = _PACKAGE / "plugins" / SIGROK_DECODER
    adapter = packaged if packaged.is_dir() else _PACKAGE.parents[1] / "decoders" / SIGROK_DECODER
    target = decoders_folder / SIGROK_DECODER
    try:
        _write(target, _plugin_files(adapter))
    except OSError as error:
        raise PixelwireError(
            f"can't write {error.filename or target}: {error.strerror}; choose a folder with --dir"
        ) from error
    return target


def _plugin_files(adapter: Path) -> dict[str, bytes]:
    """The adapter's files, with the real core in place of the module that points to a checkout's."""
    files = {path.name: path.read_bytes() for path in sorted(adapter.glob("*.py")) if path.stem != _CORE}
    return files | {f"{_CORE}/{path.name}": path.read_bytes() for path in sorted((_PACKAGE / "core").glob("*.py"))}


def _write(target: Path, files: dict[str, bytes]) -> None:
    manifest = target / _MANIFEST
    ours = set(manifest.read_text("utf-8", "replace").splitlines()) if manifest.is_file() else set()
    for name, content in files.items():
        path = target / name
        if name not in ours and path.exists() and path.read_bytes() != content:
            raise PixelwireError(
                f"{path} was not written by pixelwire install; move it away, or choose a folder with --dir"
            )

    (target / _CORE).mkdir(parents=True, exist_ok=True)
    # Listed before they are written, so that an interrupted install can be run again.
    replace_file(manifest, "\n".join(sorted(ours | set(files))).encode())
    for name, content in files.items():
        replace_file(target / name, content)
    for name in ours - set(files):
        stale = target / name
        if stale.is_file() and stale.resolve().is_relative_to(target.resolve()):
            stale.unlink()
    replace_file(manifest, "\n".join(sorted(files)).encode())
