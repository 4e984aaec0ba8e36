"""Three-storey framed walls with eccentric openings, cycled (Taleb et al., Computers and Concrete, 2012)."""

from dataclasses import replace
from operator import attrgetter

from ....model.files.case_file import read_case
from ....model.files.overrides import with_overrides
from ..specimen import CaseData, Check, Specimen

_GAUGE_LEVEL = 2650.0
#: Positive and negative: the peaks in kN, the drifts there in %, and the peaks of the paper's own analysis.
_TESTS = {
    "N1": ((1179, 1039), (0.48, 0.42), (1183, 1183)),
    "S1": ((967, 838), (0.46, 0.44), (940, 732)),
    "M1": ((889, 723), (0.74, 0.48), (850, 651)),
    "L1": ((686, 649), (0.68, 0.74), (649, 573)),
}
_ACCOUNTS = {
    "N1": "The webs cracked diagonally at a drift of 0.05%. At +0.5% the first storey's web spalled under "
    "its beam, and the pressed column was badly damaged at its foot. At +0.75% that web slid along "
    "its top, and the load dropped.",
    "S1": "The first storey's web cracked diagonally at a drift of 0.05%. At −0.5% it crushed at the "
    "opening's corner, and the second storey's short beam spalled. The short beams failed in shear, "
    "and at −1% the web slid along its base.",
    "M1": "The webs cracked diagonally at a drift of 0.05%, and the second storey's short beam at −0.25%. "
    "The first storey's web spalled at −0.5%, and failed by sliding at −0.75%.",
    "L1": "The first storey's web cracked diagonally at a drift of 0.04%. The short beams of the second and"
    " third storeys cracked less than in S1, and yielded in bending. Bars buckled beside the lowest "
    "opening at −0.5%. The load fell gently, until the web slid at +1.5%.",
}
_GAPS = (150, 300)  # mm of web between the column and the doors, where the shipped cases have none


def specimens() -> list[Specimen]:
    return [
        Specimen(
            "Taleb et al. 2012",
            name,
            "kyoto",
            read_case(f"kyoto-{name.lower()}"),
            measured_kn=peaks[0],
            measured_negative_kn=peaks[1],
            measured_mm=drifts[0] / 100 * _GAUGE_LEVEL,
            measured_negative_mm=drifts[1] / 100 * _GAUGE_LEVEL,
            checks=(
                Check(
                    "positive peak", "kN", final[0], "the authors' analysis", attrgetter("peak_positive_kn")
                ),
                Check(
                    "negative peak",
                    "kN",
                    final[1],
                    "the authors' analysis",
                    lambda r: abs(r.peak_negative_kn or 0),
                ),
            ),
            account=_ACCOUNTS[name],
            cyclic=True,
        )
        for name, (peaks, drifts, final) in _TESTS.items()
    ]


def moved_openings() -> list[Specimen]:
    """The walls with doors, as assumed, with the doors moved away from the column, and with another top."""
    found = []
    for wall in specimens():
        if not (wall.case and wall.case.get("opening")):
            continue
        assumed = replace(wall, kind="kyoto-openings", group="at the column", checks=())
        found.append(assumed)
        for gap in _GAPS:
            moves = {f"opening.{i}.x": door["x"] + gap for i, door in enumerate(wall.case["opening"])}
            name, case = f"{wall.name} moved {gap}", with_overrides(wall.case, moves)
            found.append(replace(assumed, name=name, case=case, group=f"moved {gap} mm", control=wall.name))
        for group, case in _with_another_top(wall.case).items():
            found.append(
                replace(assumed, name=f"{wall.name} {group}", case=case, group=group, control=wall.name)
            )
    return found


def _with_another_top(case: CaseData) -> dict[str, CaseData]:
    """The top couples the lone column to the web, so it matters whether it can yield."""
    concrete = {"model": "elastic", "E": case["concrete"]["E"]}
    beam = {"name": "loading beam", "from": [0, 3350], "to": [2800, 3750], "thickness": 400}
    return {
        "elastic loading beam": case | {"beam": case["beam"][:-1], "region": [beam | {"concrete": concrete}]},
        "load at mid-span": with_overrides(case, {"stage.1.load.0.line": [[1200, 3550], [1600, 3550]]}),
        "two doors": case | {"opening": case["opening"][:-1]},
    }
