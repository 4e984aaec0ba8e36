"""The material tables of a case, completed by their defaults."""

import math
from dataclasses import replace

import numpy as np

from ...materials import defaults
from ...materials.cracking.concrete import ConcreteProperties
from ...materials.shear_crack import roughness
from ...materials.steel import SteelProperties
from ...model.schema.materials import Concrete, Steel
from ...results.records import Assumption

_MASONRY_MODULUS, _MASONRY_POISSON = 900, 0.25  # E = 900 f'm and G = 0.4 E (TMS 402)

#: Each key of a smeared-crack concrete, with its dimension and the rule for its default.
_CONCRETE = {
    "fc": ("STRESS", ""),
    "strength_factor": ("RATIO", "(30/fc)^⅓, at most 1 (fib Model Code 2010)"),
    "E": ("STRESS", "fib Model Code 2010"),
    "nu": ("RATIO", "fib Model Code 2010"),
    "ft": ("STRESS", "0.33 √fc, which allows for shrinkage"),
    "fracture_energy": ("ENERGY", "fib Model Code 2010, scaled to the aggregate"),
    "crushing_energy": ("ENERGY", "Nakamura and Higai (2001), scaled to the aggregate"),
    "peak_strain": ("RATIO", "EN 1992-1-1"),
    "aggregate_size": ("LENGTH", "16 mm, or 0.16 of a thinner wall"),
}


def smeared_crack(spec: Concrete, thickness: float) -> ConcreteProperties:
    assert spec.fc is not None
    given = {key: getattr(spec, key) for key in spec.given(*_CONCRETE)}
    return replace(
        ConcreteProperties.from_strength(spec.fc, spec.aggregate_size or defaults.aggregate_size(thickness)),
        **given,
    )


def elastic_constants(spec: Concrete) -> tuple[float, float]:
    """Young's modulus and Poisson's ratio of any concrete."""
    if spec.model == "damaged-plasticity":
        from . import plasticity

        return plasticity.basic_properties(spec)[2:]
    if spec.model == "masonry":
        return spec.E or _MASONRY_MODULUS * (spec.fm or 0.0), _MASONRY_POISSON if spec.nu is None else spec.nu
    return spec.E or defaults.modulus(spec.fc or 0.0), defaults.POISSON if spec.nu is None else spec.nu


def compressive_strength(spec: Concrete) -> float | None:
    if spec.model == "damaged-plasticity":
        from . import plasticity

        return plasticity.basic_properties(spec)[0]
    return spec.fc


def peak_stress(spec: Concrete, thickness: float) -> float:
    """The most that it carries in plain compression."""
    factor = smeared_crack(spec, thickness).strength_factor if spec.model == "smeared-crack" else 1.0
    return factor * (compressive_strength(spec) or 1.0)


def shear_constants(spec: Concrete, thickness: float) -> tuple[float, float, float, float]:
    """E, fc, ft and the roughness of a crack, for the strength of whole sections in shear."""
    fc = compressive_strength(spec) or 1.0
    aggregate = spec.aggregate_size or defaults.aggregate_size(thickness)
    return (
        elastic_constants(spec)[0],
        fc,
        spec.ft or defaults.cracking_strength(fc),
        float(roughness(np.asarray(fc), np.asarray(aggregate))),
    )


def unit_weight(spec: Concrete) -> float:
    return defaults.UNIT_WEIGHT if spec.unit_weight is None else spec.unit_weight


def steel(spec: Steel, buckling_ratio: float = 0.0) -> SteelProperties:
    """`buckling_ratio` is what the ties around the bar imply; the table's own takes its place."""
    modulus = spec.E or defaults.STEEL_MODULUS
    buckling = buckling_ratio if spec.buckling_ratio is None else spec.buckling_ratio
    if spec.model == "elastic":
        return SteelProperties(modulus, ((1e3, 1e3 * modulus),), math.inf)
    if spec.table:
        curve = tuple((plastic + stress / modulus, stress) for stress, plastic in spec.table)
        return SteelProperties(
            modulus, curve, spec.ultimate_strain or max(curve[-1][0], defaults.ULTIMATE_STRAIN), buckling
        )
    assert spec.fy is not None
    fu, ultimate = (
        spec.fu or defaults.HARDENING_RATIO * spec.fy,
        spec.ultimate_strain or defaults.ULTIMATE_STRAIN,
    )
    return SteelProperties.hardening(modulus, spec.fy, fu, ultimate, spec.hardening_strain or 0.0, buckling)


def _row(spec: Concrete | Steel, group: str, key: str, value: float, dimension: str, rule: str) -> Assumption:
    return Assumption(group, key, value, dimension, "given" if spec.given(key) else rule)


def concrete_assumptions(spec: Concrete, group: str, thickness: float) -> list[Assumption]:
    rows = [
        Assumption(
            group, "model", spec.model, "RATIO", "given" if "model" in spec.model_fields_set else "default"
        )
    ]
    if spec.model == "smeared-crack":
        values = smeared_crack(spec, thickness)
        rows += [_row(spec, group, key, getattr(values, key), *about) for key, about in _CONCRETE.items()]
    elif spec.model == "damaged-plasticity":
        from . import plasticity

        rows += plasticity.assumptions(spec, group)
    else:
        for key, value in zip(("E", "nu"), elastic_constants(spec), strict=True):
            dimension, rule = _CONCRETE[key]
            rows.append(
                _row(spec, group, key, value, dimension, "TMS 402" if spec.model == "masonry" else rule)
            )
    return [*rows, _row(spec, group, "unit_weight", unit_weight(spec), "WEIGHT", "EN 1991-1-1")]


def steel_assumptions(spec: Steel, group: str) -> list[Assumption]:
    values = steel(spec)
    rows = [_row(spec, group, "E", values.E, "STRESS", "EN 1992-1-1")]
    if spec.model != "elastic":
        rule = "the table" if spec.table else "EN 1992-1-1, class C"
        rows += [
            _row(spec, group, "fy", values.fy, "STRESS", rule),
            _row(spec, group, "fu", max(stress for _, stress in values.curve), "STRESS", rule),
            _row(spec, group, "ultimate_strain", values.ultimate_strain, "RATIO", "a usual hot-rolled bar"),
        ]
    return rows
