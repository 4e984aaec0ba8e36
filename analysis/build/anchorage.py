"""How much stress a bar can have taken on, by bond, between a fibre and the nearer of its ends."""

import numpy as np
import shapely

from ...materials.bond import HOOK, bar_bond
from ...materials.law import Floats
from ...model.geometry import footing, opening_shape, outline, to_border
from ...model.schema.case import Case
from ...model.steel_layout import BarLine, SmearedLayer

_STRAIGHT, _HOOKED, _ANCHORED = range(3)
_KINDS = {None: -1, "straight": _STRAIGHT, "hooked": _HOOKED, "anchored": _ANCHORED}
_TOUCH = 1e-3  # mm

Source = BarLine | SmearedLayer


def developed_stress(
    case: Case, sources: list[Source], fibres: np.ndarray, strengths: tuple[Floats, Floats], sawn: list[int]
) -> tuple[Floats, Floats]:
    """For each fibre, the stress in MPa, and how far along its direction the end lies that sets it.

    The stress is inf if both ends are anchored. `strengths` are the fibre's fc and fy, and `sawn` the
    openings that stages have cut so far.
    """
    point, built = fibres["point"][:, :2], outline(case, cut=False)
    bond = bar_bond(*strengths, fibres["diameter"], fibres["cover"])
    saw_cuts, limits, reaches = shapely.union_all([opening_shape(case.opening[i]) for i in sawn]), [], []
    for end, sign in enumerate((-1, 1)):
        way = sign * fibres["direction"][:, :2]
        own, length = _to_own_end(sources, fibres, end, way), to_border(built, point, way)
        length = np.minimum(own, length)
        x, y = (point + length[:, None] * way).T
        outer = (
            np.minimum(np.minimum(x, case.panel.length - x), np.minimum(y, case.panel.height - y)) < _TOUCH
        )
        # A bar that goes on beyond an opening does not have its typed end there. A grid's ends are all alike.
        typed, alike = np.array([(_KINDS[s.ends[end]], s.key.startswith("grid")) for s in sources])[
            fibres["source"]
        ].T
        goes_on = shapely.intersects_xy(built, *(point + (own - _TOUCH)[:, None] * way).T) & (
            own > length + _TOUCH
        )
        given = (typed >= 0) & ((alike > 0) | ~goes_on)
        kind = np.where(given, typed, np.where(outer, _ANCHORED, _STRAIGHT))
        stress = bond * (4 * length / fibres["diameter"] + HOOK * (kind == _HOOKED))
        to_saw = to_border(saw_cuts, point, way)
        limits += [
            np.where(kind == _ANCHORED, np.inf, stress),
            np.where(to_saw < length - _TOUCH, bond * 4 * to_saw / fibres["diameter"], np.inf),
        ]
        reaches += [sign * length, sign * to_saw]
    most, reach = np.min(limits, axis=0), np.choose(np.argmin(limits, axis=0), reaches)
    most[np.array([source.key.endswith("hoops") for source in sources])[fibres["source"]]] = np.inf
    return np.where(strengths[0] > 0, most, np.inf), np.where(np.isfinite(most), reach, 0.0)


def _to_own_end(sources: list[Source], fibres: np.ndarray, end: int, way: Floats) -> Floats:
    """Smeared steel goes on wherever another smeared grid in its direction does."""
    tips = np.array([(s.start, s.end)[end] if isinstance(s, BarLine) else (0.0, 0.0) for s in sources])
    found = np.einsum("fi,fi->f", tips[fibres["source"]] - fibres["point"][:, :2], way)
    for vertical in (False, True):
        layers = {
            i: s for i, s in enumerate(sources) if isinstance(s, SmearedLayer) and s.vertical == vertical
        }
        if (chosen := np.isin(fibres["source"], list(layers))).any():
            covered = shapely.union_all([s.shape for s in layers.values() if s.key.startswith("grid")])
            points = fibres["point"][chosen, :2]
            # A cell that is only partly covered may have fibres outside.
            found[chosen] = np.where(
                shapely.intersects_xy(covered, *points.T), to_border(covered, points, way[chosen]), np.nan
            )
            found[chosen] = np.nan_to_num(found[chosen], nan=1e9, posinf=1e9)
    return np.asarray(found)


def distance_to_footing(case: Case, points: Floats) -> Floats:
    """From each point (n, 2 or 3) to the nearest edge that is held both ways in the plane; inf if none is."""
    edges = footing(case)
    if edges.is_empty:
        return np.full(len(points), np.inf)
    return np.asarray(shapely.distance(edges, shapely.points(points[:, :2])))
