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
_WALLS = {"C": "A solid wall", "S": "A wall with a small door", "L": "A wall with a large door"}
_STAGES = {"I": "not strengthened", "II": "preloaded and then wrapped", "III": "wrapped before any load"}
_PIER_CRUSHES = (
    "One pier crushed suddenly, on the line from the wall's corner to the door's, and its bars buckled."
)
_UNDER_THE_WRAP = (
    "The wrap hid all cracks. The foot of one pier crushed, and the sheet then bulged at the door's corner "
    "and came off between the rows of bolts."
)
_PRECRACKED = "Preloading cracked the spandrel, and the lower corners at about 50°. "
_ACCOUNTS = {
    "I-C": "No crack was seen up to 85% of the peak. Cracks then ran in from the corners at 55°, and the "
    "wall crushed with little warning, and broke into plates along them.",
    "I-S": "The middle of the spandrel cracked at half the peak, and a lower corner at 65%, at 55°. "
    + _PIER_CRUSHES,
    "I-L": "The middle of the spandrel cracked at a fifth of the peak, and a lower corner at 85%, at 53°. "
    + _PIER_CRUSHES,
    "II-S": _PRECRACKED + _UNDER_THE_WRAP,
    "II-L": _PRECRACKED + _UNDER_THE_WRAP,
    "III-S2": "The wrap hid all cracks. One pier crushed, and lost its sheet, on the line from the wall's "
    "corner to the door's. Stripped, the spandrel showed a diagonal crack from the door's corner.",
    "III-L1": _UNDER_THE_WRAP + " The bracing of the sides had come loose, so the test does not count.",
}
_LOOSE_BRACING = "III-L1"
_FRP_STRAIN_BOUND = 0.002


def specimens() -> list[Specimen]:
    return [_specimen(*test) for test in _TESTS]


def _specimen(name: str, peak: float, movement: float, cracking: float | None) -> Specimen:
    wall = name.rstrip("12")
    stage, door = wall.split("-")
    bare = stage == "I"
    checks = [
        Check(
            "out-of-plane movement",
            "mm",
            movement,
            "test, at its end; ours is at the peak",
            _movement_at_peak,
        )
    ]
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
        {key: table for key, table in read_case(f"popescu-{wall.lower()}").items() if key != "test"},
        group="bare" if bare else "wrapped",
        measured_kn=peak,
        observed="crushing",
        account=f"{_WALLS[door]}, {_STAGES[stage]}. {_ACCOUNTS.get(name, _UNDER_THE_WRAP)}",
        checks=tuple(checks),
        formulas=bare,
        counted=name != _LOOSE_BRACING,
        control=None if bare else f"I-{door}",
    )


def _movement_at_peak(result: Solution) -> float:
    at_peak = result.curve["step"] == result.details.peak_step
    return float(abs(result.curve["out_of_plane_mm"][at_peak][0]))
