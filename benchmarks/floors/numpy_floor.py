"""The least that reading a .sr can cost in Python: unzip it, and find the first channel's edges."""

import sys
import zipfile
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray


def edges_by_part(path: str) -> Iterator[NDArray[np.intp]]:
    position, level = 0, None
    with zipfile.ZipFile(path) as archive:
        parts = [name for name in archive.namelist() if name.startswith("logic-1-")]
        for name in sorted(parts, key=lambda name: int(name.rpartition("-")[2])):
            levels = np.frombuffer(archive.read(name), np.uint8) & 1
            if level not in (None, levels[0]):
                yield np.array([position])
            yield np.flatnonzero(levels[1:] != levels[:-1]) + (position + 1)
            position, level = position + len(levels), levels[-1]


if __name__ == "__main__":
    print(sum(map(len, edges_by_part(sys.argv[1]))))
