"""Cantilever walls under an axial load and one lateral load in their plane."""

import math
from typing import Any

from ...model.errors import InputError
from .rows import Row
from .specimen import CaseData, Kind

COLUMNS = ("length_mm", "load_height_mm", "web_thickness_mm", "fc_mpa", "vertical_bars", "rho_h_pct")
OPTIONAL = (
    *("boundary_length_mm", "boundary_thickness_mm", "fu_over_fy", "fy_h_mpa", "rho_hoops_pct"),
    *("fy_hoops_mpa", "axial_kn", "displacement_at_peak_mm", "shear_damage"),
)

_CONFINED_SHARE = 0.15  # of a rectangular wall's length, at each end: the least of EN 1998-1, 5.4.3.4.2
_DRIFT_LIMIT = 0.03  # walls that are cycled seldom stand further; one push would go on hardening
_LARGEST_BAR = 500.0  # mm²; a layer's area is split into at least two bars no larger than this


def to_case(row: Row) -> CaseData:
    length, level, web = (row.positive(f"{key}_mm") for key in ("length", "load_height", "web_thickness"))
    fc, axial = row.positive("fc_mpa"), row.signed("axial_kn")
    beam_depth = min(0.2 * length, 0.25 * level)
    clear, height = level - beam_depth / 2, level + beam_depth / 2
    loading_beam = {
        "name": "loading beam",
        "from": [0, clear],
        "to": [length, height],
        "thickness": max(4 * web, row.optional("boundary_thickness_mm") or 0.0),
        "concrete": {"model": "elastic", "fc": fc},
    }
    gravity = {"name": "axial", "load": [{"edge": "top", "force": [0, -axial]}]}
    push = {
        "name": "lateral",
        "until": "failure",
        "as_cycled": True,
        "drift_limit": _DRIFT_LIMIT,
        "load": [{"line": [[0, level], [length, level]], "force": [100, 0]}],
    }
    return {
        "panel": {"length": length, "height": height, "thickness": web, "model": "membrane"},
        "concrete": {"fc": fc},
        "region": [*_boundaries(row, length, clear), loading_beam],
        "grid": _horizontal_steel(row),
        "bar": _vertical_bars(row, length, height),
        "support": [{"edge": "bottom", "fix": "all"}],
        "stage": [gravity, push] if axial else [push],
    }


def describe(row: Row) -> dict[str, Any]:
    length, level, web = (row.positive(f"{key}_mm") for key in ("length", "load_height", "web_thickness"))
    fc, aspect = row.positive("fc_mpa"), level / length
    ends = 2 * (row.optional("boundary_length_mm") or 0.0)
    area = (length - ends) * web + ends * (row.optional("boundary_thickness_mm") or web)
    return {
        "group": "squat" if aspect < 1 else "intermediate" if aspect < 2 else "slender",
        "parameters": {
            "slenderness": level / web,
            "aspect": aspect,
            "fc_mpa": fc,
            "axial_ratio": 1e3 * row.signed("axial_kn") / (area * fc),
            "rho_h_pct": row.optional("rho_h_pct") or 0.0,
        },
        "measured_mm": row.optional("displacement_at_peak_mm") or None,
        "observed": {"y": "shear damage", "n": "no shear damage"}.get(row.text("shear_damage").lower(), ""),
    }


def _steel(row: Row, fy: float) -> CaseData:
    hardening = row.optional("fu_over_fy")
    return {"fy": fy, "fu": fy * hardening} if hardening else {"fy": fy}


def _vertical_bars(row: Row, length: float, height: float) -> list[CaseData]:
    bars = []
    for x, area, fy in row.groups("vertical_bars", "x area fy"):
        if not 0 <= x <= length:
            raise InputError(f"the layer at x = {x:g} lies outside the wall", "vertical_bars")
        count = max(2, math.ceil(area / _LARGEST_BAR))
        bars.append(
            {
                "from": [x, 0],
                "to": [x, height],
                "area": area / count,
                "count": count,
                "steel": _steel(row, fy),
            }
        )
    return bars


def _horizontal_steel(row: Row) -> list[CaseData]:
    percent = row.optional("rho_h_pct")
    if not percent:
        return []
    return [{"direction": "horizontal", "ratio": percent / 100, "steel": {"fy": row.positive("fy_h_mpa")}}]


def _boundaries(row: Row, length: float, clear: float) -> list[CaseData]:
    """The flanges, columns or confined zones at the two ends."""
    width = row.optional("boundary_length_mm")
    zone: CaseData = {"thickness": row.positive("boundary_thickness_mm")} if width else {}
    if percent := row.optional("rho_hoops_pct"):
        fy = row.optional("fy_hoops_mpa") or row.positive("fy_h_mpa")
        zone["hoops"] = {"ratio": percent / 100, "steel": {"fy": fy}}
    if not zone:
        return []
    width = width or _CONFINED_SHARE * length
    if 2 * width > length:
        raise InputError("the two ends overlap; length_mm includes them both", "boundary_length_mm")
    return [
        {"name": "left boundary", "from": [0, 0], "to": [width, clear], **zone},
        {"name": "right boundary", "from": [length - width, 0], "to": [length, clear], **zone},
    ]


KIND = Kind("in-plane", COLUMNS, OPTIONAL, to_case, describe)
