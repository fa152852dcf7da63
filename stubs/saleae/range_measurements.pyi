from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from saleae.data import GraphTime

class DigitalMeasurer:
    supported_measurements: ClassVar[Sequence[str]]
    def __init__(self, requested_measurements: Sequence[str]) -> None: ...
    def process_data(self, data: Iterable[tuple[GraphTime, bool]]) -> None: ...
    def measure(self) -> Mapping[str, float]: ...
