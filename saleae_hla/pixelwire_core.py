"""Stands for the core in a checkout. `pixelwire install` puts the real package in this file's place."""

from pathlib import Path
from typing import TYPE_CHECKING

__path__ = [str(Path(__file__).resolve().parents[1] / "src" / "pixelwire" / "core")]

if TYPE_CHECKING:
    from pixelwire.core import catalogue as catalogue
    from pixelwire.core import clock as clock
    from pixelwire.core import decoder as decoder
    from pixelwire.core import errors as errors
    from pixelwire.core import events as events
    from pixelwire.core import findings as findings
    from pixelwire.core import profile as profile
    from pixelwire.core import rate_inference as rate_inference
    from pixelwire.core import settings as settings
    from pixelwire.core import units as units
