"""Simply supported beams that failed in shear. The left half is modelled: its load is the shear."""

import math
from typing import Any

from ...model.errors import InputError
from .rows import Row
from .specimen import CaseData, Kind

_BEAM = ("width_mm", "effective_depth_mm", "shear_span_mm", "fc_mpa", "steel_area_mm2")
_STIRRUPS = ("rho_v_pct", "fy_v_mpa")
_FRP = ("frp_modulus_mpa", "frp_strength_mpa", "frp_thickness_mm", "frp_width_mm", "frp_spacing_mm")
_OPTIONAL = ("height_mm", "fy_mpa", "load_plate_mm", "support_plate_mm", "top_steel_area_mm2", "aggregate_mm")

# Assumed where a table does not give them:
_FY = 550.0  # high, since none of the beams failed in bending
_DEPTH_SHARE = 0.87  # effective depth over height
_PLATE = 0.25  # over the height
_LARGEST_BAR = 500.0  # mm²


class _Beam:
    """A row's sizes, and places along the half beam."""

    def __init__(self, row: Row) -> None:
        self.width, self.depth, self.span = (row.positive(key) for key in _BEAM[:3])
        self.height = row.optional("height_mm") or self.depth / _DEPTH_SHARE
        if self.depth >= self.height:
            raise InputError("must be less than height_mm", "effective_depth_mm")
        bearing, plate = (
            row.optional(f"{key}_plate_mm") or _PLATE * self.height for key in ("support", "load")
        )
        self.support = max(self.height / 2, bearing)
        self.load = self.support + self.span
        self.length = self.load + plate / 2 + self.height / 4
        self.bearing = [self.support - bearing / 2, self.support + bearing / 2]
        self.plate = [self.load - plate / 2, self.load + plate / 2]
        self.concrete = row.concrete()
        self.steel = {"fy": row.optional("fy_mpa") or _FY}


def _bars(area: float) -> CaseData:
    count = max(2, math.ceil(area / _LARGEST_BAR))
    return {"area": area / count, "count": count}


def _membrane(row: Row) -> CaseData:
    beam = _Beam(row)
    layers = {
        beam.height - beam.depth: row.positive("steel_area_mm2"),
        beam.depth: row.optional("top_steel_area_mm2"),
    }
    return {
        "panel": {"length": beam.length, "height": beam.height, "thickness": beam.width, "model": "membrane"},
        "concrete": beam.concrete,
        "steel": beam.steel,
        "bar": [
            {"from": [0, y], "to": [beam.length, y], **_bars(area)} for y, area in layers.items() if area
        ],
        "grid": [
            {"direction": direction, "ratio": percent / 100, "steel": {"fy": row.positive(f"fy_{way}_mpa")}}
            for way, direction in (("v", "vertical"), ("h", "horizontal"))
            if (percent := row.optional(f"rho_{way}_pct"))
        ],
        "frp": [_sheet(row, beam)] if row.optional("frp_thickness_mm") else [],
        "support": [
            {"edge": "bottom", "span": beam.bearing, "fix": ["y"], "platen": "rigid"},
            {"edge": "right", "fix": ["x"]},
        ],
        "stage": [
            {
                "until": "failure",
                "load": [{"edge": "top", "span": beam.plate, "force": [0, -10], "platen": "rigid"}],
            }
        ],
    }


def _sheet(row: Row, beam: _Beam) -> CaseData:
    scheme, width, spacing = row.text("frp_scheme").lower(), *(row.positive(key) for key in _FRP[3:])
    if scheme not in ("sides", "u"):
        raise InputError(f"must be sides or U, not {scheme!r}", "frp_scheme")
    angle = row.optional("frp_angle_deg") or 90.0
    pitch = spacing * math.sin(math.radians(angle))  # the table's spacing is along the beam
    return {
        "from": [0, 0],
        "to": [beam.length, min(row.optional("frp_height_mm") or beam.height, beam.height)],
        "angle": 180 - angle,  # across the cracks, which rise from the support to the load
        "E": row.positive("frp_modulus_mpa"),
        "strength": row.positive("frp_strength_mpa"),
        "thickness": row.positive("frp_thickness_mm"),
        **({"closed_side": "bottom"} if scheme == "u" else {}),
        **({"width": width, "spacing": pitch} if width < 0.99 * pitch else {}),
    }


def _shell(row: Row) -> CaseData:
    """The beam as a strip of wall that spans along y, and is loaded across its thickness."""
    beam = _Beam(row)
    ratio = row.positive("steel_area_mm2") / (beam.width * beam.height)
    support, load = ([[0, y], [beam.width, y]] for y in (beam.support, beam.load))
    return {
        "panel": {"length": beam.width, "height": beam.length, "thickness": beam.height, "model": "shell"},
        "concrete": beam.concrete,
        "steel": beam.steel,
        "grid": [{"direction": "vertical", "ratio": ratio, "z": beam.height / 2 - beam.depth}],
        "support": [
            {"line": support, "fix": ["z"]},
            {"edge": "top", "fix": ["y", "rx"]},
            {"point": [0, beam.length], "fix": ["x"]},
        ],
        "stage": [{"until": "failure", "load": [{"line": load, "force": [0, 0, -10]}]}],
    }


def _describe(row: Row) -> dict[str, Any]:
    width, depth, span, fc, area = (row.positive(key) for key in _BEAM)
    return {
        "group": row.text("frp_scheme") or ("with stirrups" if row.optional("rho_v_pct") else "no stirrups"),
        "parameters": {
            "effective_depth_mm": depth,
            "shear_span_ratio": span / depth,
            "fc_mpa": fc,
            "steel_pct": 100 * area / (width * depth),
        },
    }


SLENDER = Kind("slender-beam", _BEAM, _OPTIONAL, _membrane, _describe)
AS_SHELLS = Kind("slender-beam-shell", _BEAM, _OPTIONAL, _shell, _describe)
DEEP = Kind(
    "deep-beam",
    (*_BEAM, "height_mm", *_STIRRUPS),
    (*_OPTIONAL, "rho_h_pct", "fy_h_mpa"),
    _membrane,
    _describe,
)
WITH_FRP = Kind(
    "frp-shear-beam",
    (*_BEAM, "height_mm", "frp_scheme", *_FRP),
    (*_OPTIONAL, *_STIRRUPS, "frp_height_mm", "frp_angle_deg"),
    _membrane,
    _describe,
)
