"""A checked network."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from transformer.network.schema import NetworkFile
from transformer.network.transformers import UnitData


@dataclass(frozen=True, eq=False)
class Network:
    """A checked network. `file` holds the file's keys; the rest is internal."""

    file: NetworkFile
    units: Mapping[str, UnitData]
    designs: Mapping[str, Path]
    assumptions: tuple[str, ...]

    @cached_property
    def bus_names(self) -> list[str]:
        return list(self.file.buses)

    @cached_property
    def voltages(self) -> list[float]:
        return [bus.voltage_kv * 1e3 for bus in self.file.buses.values()]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name.casefold(): number for number, name in enumerate(self.file.buses)}

    def bus(self, name: str) -> int:
        return self._numbers[name.casefold()]
