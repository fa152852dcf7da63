"""Decoders and timing checks for single-wire addressable LED chips."""

__all__: list[str] = []
