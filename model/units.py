"""Quantities of a case file. Once validated, every number is in N, mm and MPa."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationInfo

from .quantities import spelling, split_quantity, unit_size

INCH = 25.4
KIP = 4448.2216152605
KSI = KIP / INCH**2
_FOOT = 12 * INCH
#: What to do with a force that was typed for an area or a length, by the unit that it converts to.
_SPREAD = {
    "MPa": ". For a pressure, give its resultant over the loaded area; a load can also have a `pressure`",
    "N/mm": ". For a line load, give its total over the loaded length",
}


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity: its internal unit, and the unit and size of a bare number in each system."""

    name: str
    internal: str
    si: tuple[str, float]
    us: tuple[str, float]
    #: Sizes of the units in daily use, which spare a run the half second that pint takes to load.
    common: dict[str, float] = field(default_factory=dict, compare=False)
    largest: float = 1e24  # in the internal unit; keeps products of inputs finite

    def bare(self, units: str) -> tuple[str, float]:
        """The label of a bare number under `units`, and its size in the internal unit."""
        return self.us if units == "US" else self.si

    def text(self, value: float, units: str = "SI") -> str:
        """An internal value to four figures, in the unit of a bare number."""
        label, size = self.bare(units)
        value = value / size + 0.0
        return f"{value:{'.0f' if 1e3 <= abs(value) < 1e9 else '.4g'}} {label}".rstrip()

    def size_of(self, unit: str) -> float:
        """The size of a typed unit in the internal one."""
        known = self.common | dict([self.si, self.us])
        for name, size in known.items():
            if spelling(name) == spelling(unit):
                return size
        found = None if self is ANGLE else unit_size(unit, self.internal)
        if found is None:
            usual = ", ".join(filter(None, known))
            spread = (text for of, text in _SPREAD.items() if self is FORCE and unit_size(unit, of))
            hint = next(spread, "")
            raise ValueError(f"{unit!r} is not a unit of {self.name}; use one such as {usual}{hint}")
        return found


_LENGTHS = {"mm": 1.0, "m": 1e3, "cm": 10.0, "in": INCH, "ft": _FOOT}
_STRESSES = {"MPa": 1.0, "GPa": 1e3, "psi": KSI / 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": KSI, "N/mm²": 1.0}

LENGTH = Dimension("length", "mm", ("mm", 1.0), ("in", INCH), _LENGTHS, 1e9)
AREA = Dimension("area", "mm**2", ("mm²", 1.0), ("in²", INCH**2), {"mm²": 1.0, "cm²": 100.0, "m²": 1e6})
STRESS = Dimension("stress", "MPa", ("MPa", 1.0), ("ksi", KSI), _STRESSES)
FORCE = Dimension("force", "N", ("kN", 1e3), ("kip", KIP), {"kN": 1e3, "N": 1.0, "kip": KIP})
ENERGY = Dimension("energy per area", "N/mm", ("N/mm", 1.0), ("kip/in", KIP / INCH), {"N/m": 1e-3, "N/mm": 1})
SPRING = Dimension("force per length", "N/mm", ("kN/mm", 1e3), ("kip/in", KIP / INCH))
MOMENT = Dimension("moment", "N*mm", ("kN·mm", 1e3), ("kip·in", KIP * INCH), {"kN·m": 1e6})
RIGIDITY = Dimension(
    "bending stiffness", "N*mm**2", ("kN·mm²", 1e3), ("kip·in²", KIP * INCH**2), {"kN·m²": 1e9}
)
WEIGHT = Dimension("unit weight", "N/mm**3", ("kN/m³", 1e-6), ("lbf/ft³", KIP / 1e3 / _FOOT**3))
RATIO = Dimension("ratio", "dimensionless", ("", 1.0), ("", 1.0), {"%": 1e-2, "‰": 1e-3, "µε": 1e-6})
ANGLE = Dimension("angle", "degree", ("°", 1.0), ("°", 1.0), {"°": 1, "deg": 1, "rad": 180 / math.pi})
#: Those that a unit alone tells apart; N/mm may be an energy or a spring.
DIMENSIONS = (LENGTH, FORCE, STRESS, AREA, RATIO, ANGLE, ENERGY, MOMENT, RIGIDITY, WEIGHT)


@lru_cache(maxsize=256)
def dimension_of(unit: str) -> Dimension | None:
    """What a unit measures; None if it is nothing that a case has."""
    typed = spelling(unit)
    everyday = (d for d in DIMENSIONS if typed in map(spelling, [*d.common, d.si[0], d.us[0]]))
    others = (d for d in DIMENSIONS if d is not ANGLE and unit_size(unit, d.internal))
    return next(everyday, None) or next(others, None)


def to_internal(value: object, dimension: Dimension, units: str = "SI") -> float:
    """A bare number, or a string such as "3 m", in the dimension's internal unit."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        example = f"2 {next(iter(dimension.common), dimension.si[0])}"
        raise ValueError(f'expected one {dimension.name}, such as 2 or "{example}", not {str(value)[:40]}')
    number, unit = split_quantity(value) if isinstance(value, str) else (value, "")
    if isinstance(number, float) and not math.isfinite(number):
        raise ValueError(f"{value} is not a finite number")
    size = dimension.size_of(unit) if unit else dimension.bare(units)[1]
    if abs(number) > dimension.largest / size:
        raise ValueError(f"is beyond the limit of {dimension.text(dimension.largest, units)}; check the unit")
    if 0 < abs(number * size) < 1e-24:
        raise ValueError(f"{value} is too close to zero to compute with; check the exponent")
    return float(number * size)


def _quantity(dimension: Dimension) -> BeforeValidator:
    def convert(value: object, info: ValidationInfo) -> float:
        return to_internal(value, dimension, (info.context or {}).get("units", "SI"))

    vars(convert)["dimension"] = dimension  # for the JSON Schema
    return BeforeValidator(convert, json_schema_input_type=float | str)


Length = Annotated[float, _quantity(LENGTH)]
Size = Annotated[Length, Field(gt=0)]
Area = Annotated[float, _quantity(AREA), Field(gt=0)]
Stress = Annotated[float, _quantity(STRESS)]
Strength = Annotated[Stress, Field(gt=0)]
Force = Annotated[float, _quantity(FORCE)]
Energy = Annotated[float, _quantity(ENERGY), Field(gt=0)]
Spring = Annotated[float, _quantity(SPRING), Field(gt=0)]
TurningSpring = Annotated[float, _quantity(MOMENT), Field(gt=0)]
Rigidity = Annotated[float, _quantity(RIGIDITY), Field(gt=0)]
Weight = Annotated[float, _quantity(WEIGHT), Field(ge=0)]
Ratio = Annotated[float, _quantity(RATIO)]
Fraction = Annotated[Ratio, Field(ge=0, lt=1)]
Angle = Annotated[float, _quantity(ANGLE)]
Point = tuple[Length, Length]
