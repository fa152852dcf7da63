"""Stands for the core in a checkout. `pixelwire install` puts the real package in this file's place."""

import os

__path__ = [os.path.join(os.path.dirname(os.path.realpath(__file__)), "..", "..", "src", "pixelwire", "core")]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelwire.core import (
        catalogue,
        chain_decoder,
        clock,
        decoder,
        errors,
        events,
        findings,
        limits,
        pairing,
        passages,
        settings,
        units,
    )

    __all__ = [
        "catalogue",
        "chain_decoder",
        "clock",
        "decoder",
        "errors",
        "events",
        "findings",
        "limits",
        "pairing",
        "passages",
        "settings",
        "units",
    ]
