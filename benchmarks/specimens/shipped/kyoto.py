"""Three-storey framed walls with eccentric openings, cycled (Taleb et al., Computers and Concrete, 2012)."""

from dataclasses import replace
from operator import attrgetter

from ....model.files.case_file import read_case
from ....model.files.overrides import with_overrides
from ..specimen import Check, Specimen

_GAUGE_LEVEL = 2650.0
#: Positive and negative: the peaks in kN, the drifts there in %, and the peaks of the paper's own analysis.
_TESTS = {
    "N1": ((1179, 1039), (0.48, 0.42), (1183, 1183)),
    "S1": ((967, 838), (0.46, 0.44), (940, 732)),
    "M1": ((889, 723), (0.74, 0.48), (850, 651)),
    "L1": ((686, 649), (0.68, 0.74), (649, 573)),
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
                Check("positive peak", "kN", final[0], "FINAL analysis", attrgetter("peak_positive_kn")),
                Check(
                    "negative peak", "kN", final[1], "FINAL analysis", lambda r: abs(r.peak_negative_kn or 0)
                ),
            ),
            cyclic=True,
        )
        for name, (peaks, drifts, final) in _TESTS.items()
    ]


def moved_openings() -> list[Specimen]:
    """The walls with doors, as assumed and with the doors moved away from the column."""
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
    return found
