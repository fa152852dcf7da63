"""The chips and drivers that a signal would suit."""

import numpy as np

from pixelwire.analysis.diagnosis.clusters import Sender
from pixelwire.analysis.diagnosis.study import Study
from pixelwire.core.catalogue import CHIPS
from pixelwire.stored.drivers import DRIVERS

_DRIVER_SLACK_NS = 15
# Sampled more coarsely, most drivers look alike.
_COARSEST_NS = 50


def chips_suited(study: Study, sender: Sender, bits: int | None = None) -> list[str]:
    return [c.name for c in CHIPS if c is not study.chip and (bits is None or c.layout.is_whole(bits))]


def drivers_like(study: Study, sender: Sender) -> list[str]:
    """The nearest first."""
    if not (sender.zeros and sender.ones) or study.sample_ns > _COARSEST_NS:
        return []
    seen = np.array([sender.zeros.mean, sender.ones.mean, study.period_ns, study.period_ns])
    misses = {
        name: np.abs(seen - [each.t0h, each.t1h, each.t0h + each.t0l, each.t1h + each.t1l]).max()
        for name, each in DRIVERS.items()
    }
    slack = _DRIVER_SLACK_NS + study.sample_ns / 2
    return sorted((name for name in misses if misses[name] <= slack), key=lambda name: misses[name])
