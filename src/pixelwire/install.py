"""Writes a host's plugin as a self-contained folder, with its own copy of the core."""

import os
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

from pixelwire.core.errors import PixelwireError
from pixelwire.stored.replacing import replace_file, replacing

SIGROK_DECODER = "rgb_led_rz"
SALEAE_FOLDER = "pixelwire-saleae"

_SIGROK_ADAPTER = f"decoders/{SIGROK_DECODER}"
_SALEAE_ADAPTER = "saleae_hla"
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
    return _install(decoders_folder / SIGROK_DECODER, _SIGROK_ADAPTER)


def install_saleae(folder: Path) -> Path:
    return _install(folder, _SALEAE_ADAPTER)


def write_zips(folder: Path) -> list[Path]:
    """A zip of each plugin's folder, for users who have no Python."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for host, name, adapter in (
        ("sigrok", SIGROK_DECODER, _SIGROK_ADAPTER),
        ("saleae", SALEAE_FOLDER, _SALEAE_ADAPTER),
    ):
        paths.append(folder / f"pixelwire-{host}.zip")
        files = _plugin_files(adapter)
        with replacing(paths[-1]) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, content in (files | {_MANIFEST: _listing(files)}).items():
                entry = zipfile.ZipInfo(f"{name}/{member}")
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return paths


def _install(target: Path, adapter: str) -> Path:
    try:
        _write(target, _plugin_files(adapter))
    except OSError as error:
        cause = f"can't write {error.filename or target}: {error.strerror}"
        raise PixelwireError(f"{cause}; choose a folder with --dir") from error
    return target


def _plugin_files(adapter: str) -> dict[str, bytes]:
    """The adapter's files, with the real core in place of the module that points to a checkout's."""
    # A wheel carries these as a checkout has them.
    root = _PACKAGE / "plugins" if (_PACKAGE / "plugins").is_dir() else _PACKAGE.parents[1]
    own = [path for path in sorted((root / adapter).iterdir()) if path.suffix in (".py", ".json", ".md")]
    paths = {path.name: path for path in (*own, root / "LICENSE") if path.stem != _CORE}
    paths |= {f"{_CORE}/{path.name}": path for path in sorted((_PACKAGE / "core").glob("*.py"))}
    return {name: path.read_bytes() for name, path in paths.items()}


def _listing(names: Iterable[str]) -> bytes:
    return "\n".join(sorted(names)).encode()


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
    replace_file(manifest, _listing(ours | set(files)))
    for name, content in files.items():
        replace_file(target / name, content)
    for name in ours - set(files):
        stale = target / name
        if stale.is_file() and stale.resolve().is_relative_to(target.resolve()):
            stale.unlink()
    replace_file(manifest, _listing(files))
