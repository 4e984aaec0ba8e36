"""Whether a case's supports make it a beam or a strip with clear statics."""

from typing import NamedTuple

from ...model.geometry import holds, place_lines
from ...model.schema.case import Case
from ...model.schema.support import Freedom
from ..wall import TOLERANCE, Span, extent, merged
from .statics import Statics

MOST = 0.9  # of a line, to count as all of it
_MOVEMENTS: tuple[Freedom, Freedom] = ("x", "y")
_TURNS: tuple[Freedom, Freedom] = ("ry", "rx")  # of a strip along x, and along y


class Held(NamedTuple):
    """A held line or point, by its extent along x and along y."""

    spans: tuple[Span, Span]
    z: float
    platen: bool

    def size(self, axis: int) -> float:
        return self.spans[axis][1] - self.spans[axis][0]

    def centre(self, axis: int) -> float:
        return round(sum(self.spans[axis]) / 2, 3)


def panel_size(case: Case, axis: int) -> float:
    return case.panel.height if axis else case.panel.length


def held(case: Case, freedom: Freedom) -> list[Held]:
    return [
        Held(((min(x0, x1), max(x0, x1)), (min(y0, y1), max(y0, y1))), support.z, bool(support.platen))
        for support in case.support
        if holds(support, freedom)
        for (x0, y0), (x1, y1) in place_lines(case, support)
    ]


def covers(case: Case, places: list[Held], axis: int, at: float) -> bool:
    """Whether the places fill the cut through the panel at `at` along `axis`."""
    on_cut = [p.spans[1 - axis] for p in places if max(abs(end - at) for end in p.spans[axis]) <= TOLERANCE]
    return extent(on_cut) >= MOST * panel_size(case, 1 - axis)


def _lines(case: Case, places: list[Held], axis: int) -> list[float] | None:
    """Where along `axis` the places hold the panel right across; None if any of them does otherwise."""
    stations = sorted({place.centre(axis) for place in places})
    square = all(place.size(axis) <= TOLERANCE for place in places)
    return stations if square and all(covers(case, places, axis, at) for at in stations) else None


def anchor(case: Case, axis: int) -> tuple[float, float] | None:
    """Where along `axis` the panel is held in that direction, and at what z; None unless in one place."""
    places = held(case, _MOVEMENTS[axis])
    found = {(place.centre(axis), place.z) for place in places}
    short = all(place.platen or place.size(axis) <= TOLERANCE for place in places)
    return found.pop() if len(found) == 1 and short else None


def _determinate(length: float, props: list[Span], clamps: list[float], tie: Span | None) -> Statics | None:
    if not props or len(props) + len(clamps) != 2:
        return None
    return Statics(length, props, clamps[0] if clamps else None, tie)


def strip_statics(case: Case, axis: int) -> Statics | None:
    """Of a panel that spans along `axis` under loads along z."""
    props, clamps = _lines(case, held(case, "z"), axis), _lines(case, held(case, _TURNS[axis]), axis)
    pulling = held(case, _MOVEMENTS[axis])
    couple = len({(p.centre(axis), p.z) for p in pulling}) > len({p.centre(axis) for p in pulling})
    if props is None or clamps is None or couple:
        return None
    return _determinate(panel_size(case, axis), [(at, at) for at in props], clamps, anchor(case, axis))


def beam_statics(case: Case) -> Statics | None:
    """Of a panel that spans along x under loads along y, on bearings under it or from a held end."""
    length, height = case.panel.length, case.panel.height
    lifting, pulling = held(case, "y"), held(case, "x")
    at_ends = [place for place in lifting if place.spans[1][1] > TOLERANCE]
    if any(
        place.size(0) > TOLERANCE or TOLERANCE < place.centre(0) < length - TOLERANCE for place in at_ends
    ):
        return None
    faces = [place for place in pulling if place.size(1) > TOLERANCE and not place.platen]
    pins = [place for place in pulling if place not in faces]
    clamps = _lines(case, faces, 0)
    if clamps is None or len({place.centre(1) for place in pins}) > 1:
        return None
    clamps = sorted({*clamps, *(place.centre(0) for place in held(case, "rz") if place.platen)})
    bearings = merged(place.spans[0] for place in lifting)
    if len(merged(place.spans[0] for place in pulling)) != 1:
        return _determinate(length, bearings, clamps, None)
    first = (faces or pins)[0]
    return _determinate(length, bearings, clamps, (first.centre(0), first.centre(1) - height / 2))
