"""Where a diagnosis has found that the sender parts its zeros from its ones elsewhere than the chip does."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pixelwire.analysis.decoding import DecodedFrame
from pixelwire.analysis.diagnosis.result import Diagnosis
from pixelwire.analysis.widths import Bits
from pixelwire.core.clock import Clock
from pixelwire.core.units import NS_PER_SECOND


@dataclass(frozen=True)
class Split:
    """From `since` to `until`, in seconds, a high of `ns` or more is meant as a 1."""

    ns: float
    since: float
    until: float


def sender_splits(diagnoses: Iterable[Diagnosis]) -> list[Split]:
    def figure(diagnosis: Diagnosis, name: str, default: float) -> float:
        value = diagnosis.evidence.get(name)
        return value if isinstance(value, int | float) else default

    return [
        Split(ns, figure(each, "time", -math.inf), figure(each, "until", math.inf))
        for each in diagnoses
        if (ns := figure(each, "split_ns", 0))
    ]


def meant_bits(decoded: DecodedFrame, splits: Sequence[Split], clock: Clock) -> Bits:
    meant, tick_ns = decoded.values, float(clock.tick_ns)
    rises, falls = decoded.edges[0::2] * tick_ns, decoded.edges[1::2] * tick_ns
    for split in splits:
        # A high's middle is clear of the rounding in a time given at its edge.
        seconds = (rises + falls) / 2 / NS_PER_SECOND
        meant = np.where((split.since <= seconds) & (seconds < split.until), falls - rises >= split.ns, meant)
    return meant
