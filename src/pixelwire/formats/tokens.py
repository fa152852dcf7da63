"""Streams a text file as words, a block at a time, and knows which line a word was on."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from operator import length_hint
from typing import BinaryIO

from pixelwire.core.errors import PixelwireError
from pixelwire.stored.encoding import text_encoding

_BLOCK_CHARS = 1 << 18
_LONGEST_WORD = 1 << 24


class Tokens:
    """`block` iterates over the words at hand, for a tight loop; `next` reads on across blocks."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        encoding = text_encoding(file.read(2))
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        self._file = file
        self._name = name
        self._reader = io.TextIOWrapper(file, encoding, errors="replace")
        self._text = ""
        self._unfinished = ""
        self._lines_before = 0
        self._count = 0
        self.block: Iterator[str] = iter([])

    @property
    def fraction_read(self) -> float:
        return self._file.tell() / self._size

    def refill(self) -> bool:
        """Move on to the next block. False at the end of the file."""
        new = self._reader.read(_BLOCK_CHARS)
        text = self._unfinished + new
        if not text:
            return False
        self._lines_before += self._text.count("\n")
        words = text.split()
        self._unfinished = words.pop() if new and not text[-1].isspace() else ""
        self._text, self._count, self.block = text, len(words), iter(words)
        if len(self._unfinished) > _LONGEST_WORD:
            raise self.error(f"a word is longer than {_LONGEST_WORD:,} characters; export the file again")
        return True

    def next(self) -> str | None:
        while (word := next(self.block, None)) is None:
            if not self.refill():
                return None
        return word

    def error(self, cause: str) -> PixelwireError:
        """An error at the word last taken."""
        taken = self._count - length_hint(self.block)
        match = next(islice(re.finditer(r"\S+", self._text), max(taken - 1, 0), None), None)
        line = self._lines_before + self._text.count("\n", 0, match.start() if match else 0) + 1
        return PixelwireError(f"{self._name}, line {line}: {cause}")
