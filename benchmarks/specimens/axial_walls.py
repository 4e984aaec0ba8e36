"""Walls hinged at top and bottom under an eccentric axial load."""

from typing import Any

from ...model.errors import InputError
from .rows import Row
from .specimen import CaseData, Kind

COLUMNS = ("action", "height_mm", "length_mm", "thickness_mm", "eccentricity_mm", "fc_mpa")
OPTIONAL = ("mesh_layers", "rho_v_pct", "fy_v_mpa", "rho_h_pct", "fy_h_mpa", "openings")

_HELD_EDGES = {"one-way": ["top"], "two-way": ["top", "left", "right"]}


def to_case(row: Row) -> CaseData:
    length, height, thickness = (row.positive(f"{key}_mm") for key in ("length", "height", "thickness"))
    eccentricity = row.signed("eccentricity_mm")
    openings = [
        {"shape": "rectangle", "centre": [length / 2 + x, height / 2 + y], "width": width, "height": tall}
        for width, tall, x, y in row.groups("openings", "width height x y")
    ]
    return {
        "panel": {"length": length, "height": height, "thickness": thickness, "model": "shell"},
        "concrete": {"fc": row.positive("fc_mpa")},
        "opening": openings,
        "grid": _grids(row, thickness),
        "support": [
            {"edge": "bottom", "fix": ["y", "z"], "z": eccentricity},
            {"edge": _HELD_EDGES[_action(row)], "fix": ["z"]},
            {"point": [0, 0], "fix": ["x"]},
        ],
        "stage": [
            {
                "until": "failure",
                "load": [{"edge": "top", "force": [0, -1000], "z": eccentricity, "platen": "rigid"}],
            }
        ],
    }


def describe(row: Row) -> dict[str, Any]:
    height = row.positive("height_mm")
    return {
        "group": _action(row) + (" with openings" if row.text("openings") else ""),
        "parameters": {
            "slenderness": height / row.positive("thickness_mm"),
            "aspect": height / row.positive("length_mm"),
            "fc_mpa": row.positive("fc_mpa"),
        },
    }


def _action(row: Row) -> str:
    action = row.text("action").lower()
    if action not in _HELD_EDGES:
        raise InputError(f"write one-way or two-way, not {action!r}", "action")
    return action


def _grids(row: Row, thickness: float) -> list[CaseData]:
    layers = row.optional("mesh_layers")
    ratios = {"vertical": row.optional("rho_v_pct"), "horizontal": row.optional("rho_h_pct")}
    if any(ratios.values()) and layers not in (1, 2):
        raise InputError("write 1 or 2 for a wall with steel", "mesh_layers")
    return [
        {
            "direction": direction,
            "ratio": percent / 100,
            "z": [-thickness / 4, thickness / 4] if layers == 2 else 0,
            "steel": {"fy": row.positive(f"fy_{direction[0]}_mpa")},
        }
        for direction, percent in ratios.items()
        if percent
    ]


KIND = Kind("axial", COLUMNS, OPTIONAL, to_case, describe)
