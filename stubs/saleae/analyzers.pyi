from collections.abc import Mapping, Sequence
from typing import ClassVar

from saleae.data import GraphTime

class AnalyzerFrame:
    type: str
    start_time: GraphTime
    end_time: GraphTime
    data: Mapping[str, object]
    def __init__(
        self, type: str, start_time: GraphTime, end_time: GraphTime, data: Mapping[str, str | float | bool | bytes]
    ) -> None: ...

class HighLevelAnalyzer:
    result_types: ClassVar[Mapping[str, Mapping[str, str]]]
    def decode(self, frame: AnalyzerFrame) -> AnalyzerFrame | list[AnalyzerFrame] | None: ...

# The host puts each setting's value on the instance, which these describe as a descriptor would.
class StringSetting:
    def __init__(self, *, label: str = ...) -> None: ...
    def __get__(self, instance: HighLevelAnalyzer, owner: type, /) -> str: ...

class NumberSetting:
    def __init__(self, *, label: str = ..., min_value: float = ..., max_value: float = ...) -> None: ...
    def __get__(self, instance: HighLevelAnalyzer, owner: type, /) -> float: ...

class ChoicesSetting:
    def __init__(self, choices: Sequence[str], *, label: str = ...) -> None: ...
    def __get__(self, instance: HighLevelAnalyzer, owner: type, /) -> str: ...
