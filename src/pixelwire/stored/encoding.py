"""The encodings that text files arrive in."""

import codecs


def text_encoding(head: bytes) -> str:
    # Windows PowerShell turns redirected output into UTF-16.
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
