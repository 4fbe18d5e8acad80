"""What can be measured, and which values a body can have. Each measure is a file in templates/measures."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import templates

Values = dict[str, Any]


@dataclass(frozen=True)
class Part:
    """One number of a reading, such as the systolic pressure."""

    name: str
    least: float
    most: float
    decimals: int = 0
    optional: bool = False
    loinc: str = ""
    ucum: str = ""

    def rounded(self, value: float) -> float:
        return round(value, self.decimals) if self.decimals else round(value)


@dataclass(frozen=True)
class Unit:
    """A unit that the first part can be typed in: stored = (typed + shift) * scale."""

    scale: float = 1
    shift: float = 0
    decimals: int = 0

    def stored(self, typed: float) -> float:
        return (typed + self.shift) * self.scale

    def shown(self, stored: float) -> float:
        return round(stored / self.scale - self.shift, self.decimals)


@dataclass(frozen=True)
class Measure:
    kind: str
    parts: tuple[Part, ...]
    units: Mapping[str, Unit] = field(default_factory=dict)
    """The first is the default."""
    apart: float = 0
    """How far the first part must lie above the second."""
    loinc: str = ""

    def plausible(self, values: Values) -> bool:
        for part in self.parts:
            value = values.get(part.name)
            if not (part.optional if value is None else part.least <= value <= part.most):
                return False
        return not self.apart or values[self.parts[0].name] - values[self.parts[1].name] >= self.apart

    def unit_for(self, preferred: tuple[str, ...]) -> str:
        """The patient's own unit if she has one for this measure, else the default."""
        return next((unit for unit in preferred if unit in self.units), next(iter(self.units), ""))


@cache
def measures() -> Mapping[str, Measure]:
    found = {}
    for path in sorted((templates.FOLDER / "measures").glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        parts = tuple(Part(name, **part) for name, part in data.pop("parts").items())
        units = {name: Unit(**unit) for name, unit in data.pop("units", {}).items()}
        found[path.stem] = Measure(path.stem, parts, units, **data)
    return found
