"""Values that cannot be meant, or hardly can, and the slip of unit that would explain them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..schema.bars import Grid, Hoops, Section
from ..schema.base import Table
from ..schema.case import Case
from ..schema.frame import Member
from ..schema.frp import Bonded, Frp
from ..schema.materials import Concrete, Steel
from ..schema.opening import Opening, Tube
from ..schema.panel import Panel, Region
from ..schema.stage import Cycle, Stage, Target
from ..units import AREA, ENERGY, FORCE, LENGTH, RATIO, STRESS, WEIGHT, Dimension
from .findings import Finding, Findings, tables

_ANY = (0.0, math.inf)


class _Range(NamedTuple):
    """In N, mm and MPa. A value outside `usual` earns a warning, and one outside `possible` is refused."""

    dimension: Dimension
    usual: tuple[float, float]
    possible: tuple[float, float] = _ANY


_SIDE = _Range(LENGTH, (40, 1e5), (10, 5e5))
_BAR = _Range(LENGTH, (1.5, 60), (0.9, 200))
_STEEL_STRENGTH = _Range(STRESS, (150, 2000), (10, 2500))
_SPACING = _Range(LENGTH, (10, 2000), (1, math.inf))
_DRIFT = _Range(RATIO, (0, 0.1))
_THICKNESS = _Range(LENGTH, (10, 5000), (1, 2e4))

_RANGES: dict[type[Table], dict[str, _Range]] = {
    Panel: {"length": _SIDE, "height": _SIDE, "thickness": _Range(LENGTH, (10, 1500), (1, 3500))},
    Region: {"thickness": _THICKNESS},
    Member: {"thickness": _THICKNESS, "width": _SIDE, "depth": _SIDE},
    Opening: {
        "diameter": _Range(LENGTH, (5, 1e5)),
        "height": _Range(LENGTH, (5, 1e5)),
        "width": _Range(LENGTH, (2, 1e5)),
    },
    Tube: {"diameter": _Range(LENGTH, (5, 2000), (1, math.inf))},
    Concrete: {
        "fc": _Range(STRESS, (8, 150), (1, 200)),
        "fm": _Range(STRESS, (2, 50), (0.2, 200)),
        "ft": _Range(STRESS, (0, 15)),
        "E": _Range(STRESS, (5e3, 7e4), (500, 2e5)),
        "fracture_energy": _Range(ENERGY, (0.005, 1), (0, 20)),
        "crushing_energy": _Range(ENERGY, (1, 500)),
        "peak_strain": _Range(RATIO, (0.001, 0.006), (0, 0.05)),
        "aggregate_size": _Range(LENGTH, (1, 80)),
        "unit_weight": _Range(WEIGHT, (4e-6, 4e-5), (0, 5e-4)),
    },
    Steel: {
        "fy": _STEEL_STRENGTH,
        "fu": _STEEL_STRENGTH,
        "E": _Range(STRESS, (1.4e5, 2.4e5), (1e4, 1e6)),
        "ultimate_strain": _Range(RATIO, (0.005, 0.35)),
        "hardening_strain": _Range(RATIO, (0, 0.06)),
    },
    Section: {"diameter": _BAR, "area": _Range(AREA, (2, 1e5), (0.05, math.inf))},
    Grid: {
        "diameter": _BAR,
        "spacing": _SPACING,
        "ratio": _Range(RATIO, (0, 0.08), (0, 0.149)),
    },
    Hoops: {
        "diameter": _BAR,
        "spacing": _SPACING,
        "ratio": _Range(RATIO, (0, 0.08), (0, 0.2)),
    },
    Bonded: {
        "E": _Range(STRESS, (5e3, 7e5), (1e3, 2e6)),
        "strength": _Range(STRESS, (50, 7000), (10, 1e5)),
        "bond_energy": _Range(ENERGY, (0.02, 10)),
        "bond_strength": _Range(STRESS, (0.3, 40)),
    },
    Frp: {"thickness": _Range(LENGTH, (0.03, 15), (0.005, 100))},
    Target: {"drift": _DRIFT},
    Cycle: {"drift": _DRIFT},
    Stage: {"drift_limit": _DRIFT, "shrinkage": _Range(RATIO, (0, 0.0015), (0, 0.005))},
}

_SLIPS = {
    LENGTH: ["m", "mm", "cm", "in", "ft"],
    AREA: ["m²", "mm²", "cm²"],
    STRESS: ["MPa", "GPa", "psi", "ksi", "kPa", "Pa"],
    ENERGY: ["N/m", "N/mm"],
    WEIGHT: ["kgf/m³", "pcf", "kN/m³"],
    RATIO: ["%", "‰", "µε"],
}


def plausibility_findings(case: Case) -> Findings:
    for key, table in tables(case):
        for name, limits in _ranges(case, table):
            if value := getattr(table, name, None):
                yield from _judge(case, f"{key}.{name}", value, limits)
        yield from _proportions(key, table)
    if (case.panel.imperfection or 0) > case.panel.height / 10:
        yield Finding(
            "panel.imperfection", "is over a tenth of the height; give the bow's amplitude as a length"
        )
    yield from _loads(case)


def _ranges(case: Case, table: Table) -> Iterator[tuple[str, _Range]]:
    """The ranges that apply, widened for the thin plates, stiff beams and cubes that verify a solver."""
    ranges = {name: limits for kind in type(table).__mro__ for name, limits in _RANGES.get(kind, {}).items()}
    if isinstance(table, Concrete | Steel) and table.model in ("elastic", "masonry"):
        ranges["E"] = _Range(STRESS, (500, 1e7), (0, 1e9))
    if isinstance(table, Panel | Region) and case.concrete.model == "elastic":
        ranges["thickness"] = _Range(LENGTH, (1, 5000), (1e-3, 2e4))
    if isinstance(table, Panel) and table.length == table.height <= table.thickness:
        ranges |= dict.fromkeys(["length", "height"], _SIDE._replace(possible=(1, 5e5)))
    return iter(ranges.items())


def _judge(case: Case, key: str, value: float, limits: _Range) -> Findings:
    dimension, (low, high), possible = limits
    if low <= value <= high:
        return
    doubt = possible[0] <= value <= possible[1]
    verdict = f"{'unusually' if doubt else 'impossibly'} {'small' if value < low else 'large'}"
    fix = "check the value and its unit"
    typed = _typed(case.data, key)
    if isinstance(typed, int | float):
        for unit in _SLIPS[dimension]:
            if low <= typed * dimension.size_of(unit) <= high:
                bare = (
                    f"a bare number is in {label}"
                    if (label := dimension.bare(case.units)[0])
                    else "it is a fraction"
                )
                fix = f'{bare}, so if you meant {unit}, write "{typed:.10g} {unit}"'
                break
    yield Finding(key, f"{dimension.text(value, case.units)} is {verdict}; {fix}", doubt)


def _typed(data: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(data, list) and part.isdigit():
            data = data[int(part)]
        elif isinstance(data, dict):
            data = data.get(part)
    return data


def _proportions(key: str, table: Table) -> Findings:
    if isinstance(table, Steel):
        strength = table.fy or (table.table[0][0] if table.table else 0.0)
        if table.ultimate_strain and table.ultimate_strain <= strength / (table.E or 2e5):
            yield Finding(
                f"{key}.ultimate_strain", "is below the yield strain; give the total strain at `fu`"
            )
        if (table.hardening_strain or 0) >= (table.ultimate_strain or 1):
            yield Finding(f"{key}.hardening_strain", "must be less than `ultimate_strain`")
        for row, (stress, _) in enumerate(table.table or []):
            if not _STEEL_STRENGTH.possible[0] <= stress <= _STEEL_STRENGTH.possible[1]:
                yield Finding(
                    f"{key}.table.{row}", f"{STRESS.text(stress)} is no stress of steel; check its unit"
                )
    if (
        isinstance(table, Grid | Hoops)
        and table.diameter
        and table.spacing
        and table.spacing < table.diameter
    ):
        yield Finding(f"{key}.spacing", "is less than the diameter, so the bars overlap; check its unit")
    if isinstance(table, Bonded) and table.strength >= table.E:
        yield Finding(f"{key}.strength", "is not less than `E`; check the units of both")


def _loads(case: Case) -> Findings:
    """Loads that are applied in full, and that are far beyond what any such wall carries."""
    if case.concrete.model == "elastic" or not case.concrete.fc:
        return
    panel = case.panel
    squash = case.concrete.fc * max(panel.length, panel.height) * panel.thickness
    for i, stage in enumerate(case.stage):
        for j, load in enumerate([] if stage.given("until", "cycles", "history") else stage.load):
            if load.force and math.hypot(*load.force) > 5 * squash:
                message = f"is far above the squash load; a bare number is in {FORCE.bare(case.units)[0]}"
                yield Finding(f"stage.{i}.load.{j}.force", message, doubt=True)
            if abs(pressure := max(load.pressures, key=abs)) >= 1:
                message = f'{STRESS.text(pressure, case.units)} is unusually large; for kPa write "2 kPa"'
                yield Finding(f"stage.{i}.load.{j}.pressure", message, doubt=True)
