"""Time and peak memory of writing, then checking, one frame of random pixels in each format.

Usage: python benchmarks/memory.py [PIXELS]    Linux only; a million pixels need 1.2 GB of temporary disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def measure(module: str, *arguments: str) -> str:
    started = time.monotonic()
    with subprocess.Popen([sys.executable, "-m", module, *arguments], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{module} {' '.join(arguments)} failed")
    return f"{time.monotonic() - started:.0f} s, {usage.ru_maxrss / 1000:.0f} MB"


def main(pixels: str = "1000000") -> None:
    print("| Format | `pixelwire-gen write` | `pixelwire check` |\n|---|---|---|")
    for suffix in (".sr", ".wav", ".vcd", ".csv"):
        with tempfile.TemporaryDirectory() as folder:
            signal = (str(Path(folder, "capture" + suffix)), "--chip", "SM16813PH")
            written = measure("pixelwire_gen", "write", *signal, "--pattern", "random", "--count", pixels)
            checked = "not read" if suffix == ".csv" else measure("pixelwire", "check", *signal)
            print(f"| `{suffix}` | {written} | {checked} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
