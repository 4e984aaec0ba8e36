"""What a formula returns, and the row that reports it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

#: The size of each reported unit in N and mm.
UNIT_SIZES = {"kN": 1e3, "kN m": 1e6, "kN/mm": 1e3, "mm": 1.0, "mm4": 1.0, "MPa": 1.0, "rad": 1.0, "": 1.0}
_ROUNDING = 1.005  # so that 6.67 mm still counts as a sixth of 40


@dataclass(frozen=True)
class Estimate:
    """A value in N, mm and MPa, and each way in which the wall lies outside the formula's range."""

    value: float
    outside: tuple[str, ...] = ()

    def __add__(self, other: Estimate) -> Estimate:
        return Estimate(self.value + other.value, self.outside).beyond(*other.outside)

    def __mul__(self, other: Estimate | float) -> Estimate:
        factor = other if isinstance(other, Estimate) else Estimate(other)
        return Estimate(self.value * factor.value, self.outside).beyond(*factor.outside)

    def beyond(self, *reasons: str) -> Estimate:
        """The same value, outside its range for further reasons."""
        return Estimate(self.value, tuple(dict.fromkeys(self.outside + reasons)))


def estimate(value: float, limits: Mapping[str, bool] | None = None) -> Estimate:
    """A strength, never negative. `limits` maps each reason for being out of range to whether it holds."""
    reasons = tuple(reason for reason, holds in (limits or {}).items() if holds)
    return Estimate(value, reasons) if value > 0 else Estimate(0.0, (*reasons, "the formula leaves nothing"))


def exceeds(value: float, limit: float) -> bool:
    return value > limit * _ROUNDING


@dataclass(frozen=True)
class Row:
    """One reported quantity. `capacity` is the size, in N, of the reported load that it predicts."""

    method: str
    quantity: str
    estimate: Estimate
    unit: str = "kN"
    note: str = ""
    capacity: float | None = None

    def beyond(self, *reasons: str) -> Row:
        return replace(self, estimate=self.estimate.beyond(*reasons))

    def noting(self, note: str) -> Row:
        return replace(self, note="; ".join(filter(None, (self.note, note))))

    def as_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "quantity": self.quantity,
            "value": float(self.estimate.value / UNIT_SIZES[self.unit]),
            "unit": self.unit,
            "in_range": not self.estimate.outside,
            "note": "; ".join(filter(None, (*self.estimate.outside, self.note))),
            "capacity_kn": None if self.capacity is None else max(float(self.capacity), 0.0) / 1e3,
        }


BENDING_UNCHECKED = "bending is not checked"
NO_FACTOR = "nominal: the method has no design factor"


def unconfirmed(what: str) -> str:
    """The note on a row that rests on something which no source at hand bears out."""
    return f"not confirmed: {what}"
