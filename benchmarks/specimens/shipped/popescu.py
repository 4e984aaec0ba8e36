"""Axial walls with sawn doors and CFRP wraps (Popescu, Luleå University of Technology, 2015)."""

from __future__ import annotations

from operator import attrgetter
from typing import TYPE_CHECKING

from ....model.files.case_file import read_case
from ..specimen import Check, Specimen

if TYPE_CHECKING:
    from ....results.solution import Solution

#: Name, peak in kN, out-of-plane movement at the end in mm, and first crack as a share of the peak.
_TESTS = (
    ("I-C", 2363, 25.3, 0.85),
    ("I-S", 1500, 28.0, 0.50),
    ("I-L", 1180, 11.3, 0.20),
    ("II-S", 2241, 18.0, None),
    ("II-L", 1497, 5.0, None),
    ("III-S1", 2178, 15.9, None),
    ("III-S2", 2009, 15.5, None),
    ("III-L1", 1334, 8.4, None),
    ("III-L2", 1482, 7.4, None),
)
_LOOSE_BRACING = "III-L1"
_FRP_STRAIN_BOUND = 0.002


def specimens() -> list[Specimen]:
    return [_specimen(*test) for test in _TESTS]


def _specimen(name: str, peak: float, movement: float, cracking: float | None) -> Specimen:
    wall = name.rstrip("12")
    stage, door = wall.split("-")
    bare = stage == "I"
    checks = [Check("out-of-plane movement", "mm", movement, "test, at its end", _movement_at_peak)]
    if cracking:
        checks.append(Check("first crack", "kN", cracking * peak, "test", attrgetter("first_crack_kn")))
    if not bare:
        checks.append(
            Check("FRP strain", "", _FRP_STRAIN_BOUND, "test, at most", attrgetter("max_frp_strain"))
        )
    return Specimen(
        "Popescu 2015",
        name,
        "popescu",
        read_case(f"popescu-{wall.lower()}"),
        group="bare" if bare else "wrapped",
        measured_kn=peak,
        observed="crushing",
        checks=tuple(checks),
        formulas=bare,
        counted=name != _LOOSE_BRACING,
        control=None if bare else f"I-{door}",
    )


def _movement_at_peak(result: Solution) -> float:
    at_peak = result.curve["step"] == result.details.peak_step
    return float(abs(result.curve["out_of_plane_mm"][at_peak][0]))
