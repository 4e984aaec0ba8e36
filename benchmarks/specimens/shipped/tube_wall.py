"""A wall with circular water tubes: two bending tests, and the Abaqus analyses of the same thesis."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....model.files.case_file import read_case
from ....model.files.overrides import with_overrides
from ....model.units import INCH, KIP
from ..specimen import CaseData, Check, Specimen

if TYPE_CHECKING:
    from ....results.solution import Solution

_SERIES = "Tube wall thesis"
_KN = KIP / 1e3  # in a kip
_SHEAR_SPAN_FT, _HEIGHT_FT = 1.5, 5.0
_TESTS = {"1": (5.764, 5.273), "2": (6.5, 5.201)}  # fc in ksi, and the peak moment in kip·ft
_ELASTIC: CaseData = {
    "concrete": {"model": "elastic", "E": 4327, "nu": 0.19},
    "steel": {"model": "elastic", "E": 29000},
}
_ELASTIC_MESHES = ((2.0, 2), (1.333, 4), (1.0, 4), (0.667, 6))  # size in inches, and layers
_CRUSHING_STRAIN = 0.003
#: Count and diameter in inches; then Abaqus's axial strength and shear in kip, and moment in kip·ft.
_LAYOUTS = (
    (2, 0.84, 379.91, 19.27, 27.61),
    (6, 1.05, 350.84, 16.15, 26.79),
    (14, 0.84, 350.05, 16.49, 26.94),
    (4, 1.66, 342.97, 13.69, 26.72),
    (10, 1.05, 340.39, 15.69, 26.89),
    (7, 1.315, 333.24, 14.82, 26.74),
    (8, 1.315, 329.43, 14.75, 26.52),
    (9, 1.66, 301.71, 12.99, 25.88),
)


def specimens() -> list[Specimen]:
    """The two tests, and the elastic convergence study."""
    bending = read_case("tube-wall-bending")
    tests = [
        Specimen(
            _SERIES,
            name,
            "tube-wall",
            with_overrides(bending, {"concrete.fc": fc}),
            measured_kn=2 * moment / _SHEAR_SPAN_FT * _KN,
            observed="bar rupture",
            account="It cracked at about 3 kip, and yielded at a deflection of 0.4 in. The bottom bars "
            "broke, at a mean gauge strain of 2.1%, with the top face uncrushed.",
            checks=(
                Check("first crack", "kip", 3.0, "test", _first_crack),
                Check("peak moment", "kip·ft", 5.845, "Abaqus", partial(_peak, _SHEAR_SPAN_FT)),
            ),
            formulas=False,
            copies=2,
        )
        for name, (fc, moment) in _TESTS.items()
    ]
    plates = {**bending, **_ELASTIC, "stage": [{"load": bending["stage"][-1]["load"]}]}
    deflection = Check("elastic deflection", "in", 0.007628, "Abaqus", partial(_movement, "out_of_plane_mm"))
    study = [
        replace(
            _analysis(
                f"elastic bending {size:g} in",
                {**plates, "mesh": {"size": size, "layers": layers}},
                deflection,
            ),
            copies=2,
        )
        for size, layers in _ELASTIC_MESHES
    ]
    return [*tests, *study, *_on_footing()]


def layouts() -> list[Specimen]:
    """Eight layouts under axial load, shear and moment, by rising area of the tubes."""
    upright, found = read_case("tube-wall-upright"), []
    for count, diameter, axial, shear, moment in _LAYOUTS:
        name = f"{count} x {diameter:g} in"
        wall = with_overrides(upright, {"tube.0.count": count, "tube.0.diameter": diameter})
        found += [
            _analysis(
                f"{name} axial",
                with_overrides(wall, {"stage.0.load.0.force": [0, -100]}),
                Check("axial strength", "kip", axial, "Abaqus", partial(_peak, 1.0)),
            ),
            _analysis(
                f"{name} shear",
                with_overrides(wall, {"grid.0.count": 40}),
                Check("shear strength", "kip", shear, "Abaqus", partial(_peak, 1.0)),
            ),
            _analysis(
                f"{name} moment",
                wall,
                Check("moment at a strain of 0.003", "kip·ft", moment, "Abaqus", _moment_at_crushing),
                Check("peak moment", "kip·ft", None, "", partial(_peak, _HEIGHT_FT)),
            ),
        ]
    return [replace(analysis, kind="tube-layouts") for analysis in found]


def _analysis(name: str, case: CaseData, *checks: Check) -> Specimen:
    return Specimen(_SERIES, name, "tube-wall", {**case, "title": name}, checks=checks, formulas=False)


def _on_footing() -> list[Specimen]:
    """The elastic wall in the middle of its footing, 48 in long, 24 in thick and 16 in high."""
    upright = read_case("tube-wall-upright")
    tubes = upright["tube"][0]
    beside = [{"shape": "rectangle", "centre": [x, 46], "width": 12, "height": 60} for x in (6, 42)]
    wall = {
        "units": "US",
        "panel": {**upright["panel"], "length": 48, "height": 76},
        **_ELASTIC,
        "region": [{"name": "footing", "from": [0, 0], "to": [48, 16], "thickness": 24}],
        "opening": beside,
        "tube": [{**tubes, "span": [12, 36], "levels": [16, 76]}],
        "grid": [{**grid, "from": [12, 16], "to": [36, 76]} for grid in upright["grid"]],
        "support": [{"edge": "bottom", "fix": "all"}],
        "mesh": {"size": 2},
    }
    net_area = 24 * 4 - tubes["count"] * math.pi * tubes["diameter"] ** 2 / 4
    loads = (
        ("axial", "y", 0.01652, {"edge": "top", "span": [12, 36], "force": [0, -net_area]}),  # 1000 psi
        ("pushover", "x", 0.005697, {"line": [[12, 71], [12, 76]], "force": [1, 0]}),  # 50 psi on 4 × 5 in
    )
    return [
        _analysis(
            f"elastic {name}",
            {
                **wall,
                "gauge": [{"name": "top", "point": [12, 76], "measure": axis}],
                "stage": [{"load": [load]}],
            },
            Check(f"elastic {name} movement", "in", inches, "Abaqus", partial(_movement, "top_mm")),
        )
        for name, axis, inches, load in loads
    ]


def _peak(lever: float, result: Solution) -> float:
    return float(result.peak_load_kn / _KN * lever)


def _first_crack(result: Solution) -> float | None:
    return None if result.first_crack_kn is None else 2 * result.first_crack_kn / _KN


def _movement(column: str, result: Solution) -> float:
    return float(abs(result.curve[column][-1]) / INCH)


def _moment_at_crushing(result: Solution) -> float | None:
    strain = np.maximum.accumulate(-result.curve["toe"])
    if strain[-1] < _CRUSHING_STRAIN:
        return None
    return float(np.interp(_CRUSHING_STRAIN, strain, result.curve["load_kn"]) / _KN * _HEIGHT_FT)
