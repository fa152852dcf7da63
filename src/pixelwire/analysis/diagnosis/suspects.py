"""The chips and drivers that a signal would suit."""

import numpy as np

from pixelwire.analysis.diagnosis.clusters import Sender
from pixelwire.analysis.diagnosis.spi import SpiSetting, spi_sending
from pixelwire.analysis.diagnosis.study import Study
from pixelwire.analysis.fitting import chips_that_fit
from pixelwire.core.chip import Chip
from pixelwire.stored.drivers import DRIVERS

_DRIVER_SLACK_NS = 15
# Sampled more coarsely, most drivers look alike.
_COARSEST_NS = 50


def chips_fitting(study: Study, sender: Sender, bits: int | None = None) -> list[Chip]:
    """The other chips, best first. Without `bits`, by their timing alone, but first those that the frames fit."""
    zeros, ones = (each.span if each else None for each in (sender.zeros, sender.ones))
    chips = chips_that_fit(zeros, ones, study.sample_ns, study.chip.idle_high, study.period_ns, bits)
    lengths = study.notebook.lengths
    others = [chip for chip in chips if chip.name != study.chip.name]
    return sorted(others, key=lambda chip: not all(map(chip.layout.is_whole, lengths)))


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


def spi_like(study: Study, sender: Sender) -> SpiSetting | None:
    if not (sender.zeros and sender.ones) or study.sample_ns > _COARSEST_NS:
        return None
    return spi_sending(study.chip, sender.zeros.mean, sender.ones.mean, study.period_ns, 3 + study.sample_ns / 3)
