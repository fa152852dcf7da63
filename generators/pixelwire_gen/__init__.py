"""Known good and known bad signals for single-wire addressable LED chips.

The names in `__all__` are the public API. The submodules may change in any release.
"""

from pixelwire_gen.api import generate

__all__ = ["generate"]
