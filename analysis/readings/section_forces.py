"""Forces through sections: those that the case names, and one through every pier and spandrel."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...model.geometry import XY, opening_shape, outline
from ...model.schema.case import Case
from ...results.records import CutForces
from .snapshot import Snapshot
from .tiles import ACROSS, BENDING, IN_PLANE, Tiles
from .tractions import Tractions


def section_forces(now: Snapshot) -> list[CutForces]:
    case = now.problem.case
    lines = [(cut.name, cut.start, cut.to) for cut in case.cut] + list(_piers_and_spandrels(case))
    if not lines:
        return []
    tiles, pairs = Tiles(now), [IN_PLANE] if case.element_kind == "membrane" else [IN_PLANE, BENDING, ACROSS]
    tractions = [Tractions(now, tiles, pair) for pair in pairs]
    return [_through(tractions, *line) for line in lines]


def _piers_and_spandrels(case: Case) -> Iterator[tuple[str, XY, XY]]:
    """The concrete on either side of each opening, and above and below it, cut level with its centre."""
    wall, far = outline(case), case.panel.length + case.panel.height
    holes = [
        opening_shape(opening).intersection(shapely.box(0, 0, case.panel.length, case.panel.height))
        for opening in case.opening
    ]
    for name, axis in (("pier", 0), ("spandrel", 1)):
        found: list[tuple[float, float, float, float, float]] = []
        # The smallest opening first: a pier is as high as the lower of the openings beside it.
        for hole in sorted(holes, key=lambda shape: shape.bounds[3 - axis] - shape.bounds[1 - axis]):
            low, high = hole.bounds[1 - axis], hole.bounds[3 - axis]
            ends = np.array([[-far, (low + high) / 2], [far, (low + high) / 2]])
            for part in shapely.get_parts(wall.intersection(shapely.LineString(ends[:, :: 1 - 2 * axis]))):
                if part.length > 1e-6 and part.distance(hole) < 1e-6:
                    start, end = part.bounds[axis], part.bounds[2 + axis]
                    if not any(
                        abs(start - a) + abs(end - b) < 1e-6 and low <= at <= high for at, a, b, _, _ in found
                    ):
                        found.append(((low + high) / 2, start, end, low, high))
        for number, (at, start, end, _, _) in enumerate(sorted(found, key=lambda cut: (cut[1], cut[0])), 1):
            yield (
                (f"{name} {number}", (at, start), (at, end))
                if axis
                else (f"{name} {number}", (start, at), (end, at))
            )


def _through(tractions: list[Tractions], name: str, start: XY, end: XY) -> CutForces:
    """What the part on the line's left exerts on the part on its right; the moment is about its middle."""
    run = np.subtract(end, start)
    found = [one.through(start, end) for one in tractions] + [np.zeros(3)] * (3 - len(tractions))
    (dx, dy), ((fx, fy, moment), (mx, my, _), (fz, _, _)) = run / np.linalg.norm(run), found
    forces = np.array([fy * dx - fx * dy, fx * dx + fy * dy, moment / 1e3, fz, (my * dx - mx * dy) / 1e3])
    return CutForces(name, start, end, *(forces / 1e3).tolist())
