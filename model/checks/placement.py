"""Checks that everything lies on the wall."""

import math
from functools import cached_property
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..geometry import (
    XY,
    edge_line,
    edge_under,
    member_shape,
    opening_shape,
    outline,
    panel_shape,
    patch_shape,
    place_lines,
    voids,
    zones,
)
from ..schema.bars import Bar, Grid
from ..schema.base import Patch, Table
from ..schema.case import Case
from ..schema.frame import Beam, Column
from ..schema.frp import Frp, FrpBar
from ..schema.load import Load
from ..schema.opening import Opening
from ..schema.panel import Region
from ..schema.readings import Cut, Gauge
from ..schema.support import Place, Support
from ..steel_layout import bar_lines
from ..units import LENGTH
from .findings import Finding, Findings, named, tables


def shape_findings(case: Case) -> Findings:
    """Outlines, lines and spans that make no figure. The other checks rely on there being none."""
    for key, table in tables(case):
        if (points := getattr(table, "points", None)) and not shapely.Polygon(points).is_valid:
            fix = "cross each other or enclose no area; list the corners in order round the outline"
            yield Finding(f"{key}.points", f"the sides {fix}")
        for name in ("span", "levels"):
            if (ends := getattr(table, name, None)) and ends[0] >= ends[1]:
                yield Finding(f"{key}.{name}", "must run from the smaller coordinate to the larger")
        line = (
            (table.start, table.to) if isinstance(table, Bar | FrpBar | Cut) else getattr(table, "line", None)
        )
        if line and math.dist(*line) < 1e-6:
            yield Finding(key, f"{named(table)}has no length; give two different ends")


def placement_findings(case: Case) -> Findings:
    wall = _Wall(case)
    if outline(case).area <= 1e-6 * wall.panel.area:
        yield Finding("opening", "the openings leave no concrete; check their sizes")
        return
    for key, table in tables(case):
        if (figure := _figure(case, table)) is not None:
            yield from list(wall.holds(key, table, figure)) or wall.within_thickness(key, table, figure)
        if isinstance(table, Column | Beam | Grid) and table.cover:
            yield from _cover(case, key, table)
        if isinstance(table, Load):
            yield from _jacks(wall, key, table)
        if isinstance(table, Load | Support) and table.lift_off:
            yield from _lift_off(case, key, table)
    yield from _tubes(wall)
    yield from _covered(wall)
    yield from _untied(case)
    if sum(case.panel.storeys) > case.panel.height + wall.tolerance:
        yield Finding("panel.storeys", "add up to more than the height; give each storey's own height")


def _lines(lines: list[tuple[XY, XY]]) -> BaseGeometry:
    return shapely.union_all([shapely.Point(a) if a == b else shapely.LineString([a, b]) for a, b in lines])


def _figure(case: Case, table: Table) -> BaseGeometry | None:
    """What a table covers in the wall's elevation, if it has a place."""
    if isinstance(table, Opening):
        return opening_shape(table)
    if isinstance(table, Column | Beam):
        return member_shape(case, table)
    if isinstance(table, Bar | FrpBar | Cut):
        return _lines([(table.start, table.to)])
    if isinstance(table, Gauge):
        return shapely.Point(table.point)
    if isinstance(table, Frp) and table.edge:
        return _lines([edge_line(case, table.edge, table.span)])
    if isinstance(table, Place) and (lines := place_lines(case, table)):
        return _lines(lines)
    return patch_shape(case, table) if isinstance(table, Patch) else None


class _Wall:
    """The figures that the checks share."""

    def __init__(self, case: Case) -> None:
        self.case, self.panel = case, panel_shape(case)
        self.tolerance = 1e-7 * max(case.panel.length, case.panel.height)
        self.limits = self.panel.buffer(self.tolerance, join_style="mitre")
        self.uncut, self.cut = outline(case, cut=False), outline(case)

    def length(self, value: float) -> str:
        return LENGTH.text(value, self.case.units)

    def meets(self, figure: BaseGeometry, concrete: BaseGeometry) -> bool:
        """Whether a figure shares more with the concrete than a touch of its border or its end."""
        if figure.area:
            return bool(figure.intersection(concrete).area > self.tolerance * figure.length)
        if figure.length:
            near = concrete.buffer(self.tolerance, join_style="mitre")
            return bool(figure.intersection(near).length > 20 * self.tolerance)
        return bool(figure.distance(concrete) <= self.tolerance)

    def holds(self, key: str, table: Table, figure: BaseGeometry) -> Findings:
        """Whether a table lies on the panel, and on its concrete."""
        panel, name = self.case.panel, named(table)
        if not self.limits.covers(figure):
            extent = (
                f"x runs from 0 to {self.length(panel.length)}, and y from 0 to {self.length(panel.height)}"
            )
            if not self.meets(figure, self.panel):
                yield Finding(key, f"{name}lies off the panel; {extent}")
                return
            if isinstance(table, Place | Frp | FrpBar):
                yield Finding(key, f"{name}runs off the panel; {extent}")
            elif isinstance(table, Bar | Grid | Region | Column | Beam):
                yield Finding(key, f"{name}runs off the panel, and is cut back to it; {extent}", doubt=True)
        if isinstance(table, Opening) or not self.case.opening:
            return
        if not self.meets(figure, self.uncut):
            # A study may widen an opening until it swallows a bar or a region.
            doubt = not isinstance(table, Place | Gauge | Cut | Frp | FrpBar)
            yield Finding(key, f"{name}lies wholly in an opening; move it onto the concrete", doubt)
        elif isinstance(table, Place | Gauge) and not self.meets(figure, self.cut):
            yield Finding(key, f"{name}lies on concrete that a stage cuts away", doubt=True)

    @cached_property
    def _plates(self) -> list[tuple[BaseGeometry, float]]:
        """The parts of the wall that have one thickness."""
        plates, covered = [], shapely.Polygon()
        for zone in reversed(zones(self.case)):
            if zone.thickness:
                plates.append((zone.shape.difference(covered), zone.thickness))
                covered = covered.union(zone.shape)
        return [(shape, thickness) for shape, thickness in plates if not shape.is_empty]

    def thicknesses(self, figure: BaseGeometry) -> list[float]:
        found = [thickness for shape, thickness in self._plates if self.meets(figure, shape)]
        return found or [self.case.panel.thickness]

    def within_thickness(self, key: str, table: Table, figure: BaseGeometry) -> Findings:
        if isinstance(table, FrpBar) and table.depth and table.depth > max(self.thicknesses(figure)) / 2:
            yield Finding(
                f"{key}.depth", f"{named(table)}lies beyond the mid-plane; measure it from the face"
            )
        if (
            isinstance(table, Frp)
            and table.edge
            and (table.width or 0) > max(self.thicknesses(figure)) * 1.001
        ):
            yield Finding(f"{key}.width", f"{named(table)}is wider than the edge that it is bonded to")
        if not isinstance(table, Bar | Grid | Gauge | Load | Support):
            return
        offset = max(map(abs, table.z)) if isinstance(table.z, list) else abs(table.z)
        faces = [thickness / 2 for thickness in self.thicknesses(figure)] if offset else [0.0]
        beyond = f"{self.length(offset)} lies outside the faces, {self.length(max(faces))} from the mid-plane"
        if offset > max(faces) + self.tolerance:
            bracket = isinstance(table, Place) and offset < self.case.panel.height
            fix = "it is taken to act on a rigid bracket" if bracket else "measure z from the mid-plane"
            yield Finding(f"{key}.z", f"{beyond}; {fix}", bracket)
        elif isinstance(table, Bar | Grid) and offset > min(faces) + self.tolerance:
            yield Finding(f"{key}.z", "lies outside the faces where the wall is thinner", doubt=True)


def _cover(case: Case, key: str, table: Column | Beam | Grid) -> Findings:
    if isinstance(table, Grid):
        left, bottom, right, top = patch_shape(case, table).bounds
        across = {"vertical": right - left, "horizontal": top - bottom}
        room = across.get(table.direction, min(across.values()))
    else:
        room = min(table.thickness, table.width if isinstance(table, Column) else table.depth)
    if 2 * (table.cover or 0) >= room:
        yield Finding(
            f"{key}.cover", f"leaves no room for the bars; keep it under {LENGTH.text(room / 2, case.units)}"
        )


def _jacks(wall: _Wall, key: str, load: Load) -> Findings:
    if load.beam and load.edge:
        axis = int(load.edge[0] in ("left", "right"))
        low, high = (end[axis] for end in edge_line(wall.case, load.edge[0], load.span))
        if not all(low - wall.tolerance <= at <= high + wall.tolerance for at in load.beam.jacks):
            reach = f"{wall.length(low)} to {wall.length(high)}"
            message = f"a jack lies off the beam, which runs from {reach}, and is taken to act at its end"
            yield Finding(f"{key}.beam.jacks", message, doubt=True)


def _lift_off(case: Case, key: str, place: Load | Support) -> Findings:
    for line in place_lines(case, place):
        if (edge := edge_under(case, line)) is None:
            yield Finding(
                f"{key}.lift_off", "needs a place on an edge of the panel; give an `edge` and a `span`"
            )
            return
        axis = "xy"[edge in ("bottom", "top")]
        if isinstance(place, Support):
            acts = axis in place.fix or bool(place.spring and place.spring.given(axis))
        else:
            acts = axis in place.moved_axes or bool(place.force and place.vector["xy".index(axis)])
        outward = -1 if edge in ("bottom", "left") else 1
        if isinstance(place, Load) and place.force and outward * place.vector["xy".index(axis)] > 0:
            yield Finding(
                f"{key}.force", f"pulls away from the {edge} edge, which lift_off rules out; check its sign"
            )
        if not acts:
            message = (
                f"acts across the {edge} edge, along {axis}, where nothing acts; add {axis}, or remove it"
            )
            if isinstance(place, Support) and "z" in place.fix:
                message += ". Lifting off along z is not modelled: shorten the support with `span`"
            yield Finding(f"{key}.lift_off", message)


def _covered(wall: _Wall) -> Findings:
    """What later zones hide altogether. A mesh file may give zones other cells than their outlines hold."""
    for name in () if wall.case.mesh.file else ("concrete", "thickness"):
        bare = wall.uncut
        for zone in reversed([zone for zone in zones(wall.case)[1:] if getattr(zone, name)]):
            # A thickness also places a member's bars and sizes a zone's hoops.
            alone = name == "concrete" or (zone.key.startswith("region") and not zone.hoops)
            if alone and not wall.meets(zone.shape, bare) and wall.meets(zone.shape, wall.uncut):
                message = "has no effect, since later parts cover this one with their own"
                yield Finding(f"{zone.key}.{name}", message, doubt=True)
            bare = bare.difference(zone.shape)


def _untied(case: Case) -> Findings:
    """Beside a `ratio`, the spacing of hoops only sets the free length of the bars within them."""
    spaced = [zone for zone in zones(case) if zone.hoops and zone.hoops.spacing and not zone.hoops.diameter]
    try:
        bars = bar_lines(case) if spaced else []
    except InputError:  # bars without steel, which have their own finding
        return
    free = [bar for bar in bars if bar.steel.model != "elastic" and bar.steel.buckling_ratio is None]
    middles = shapely.MultiPoint([shapely.LineString([bar.start, bar.end]).centroid for bar in free])
    for zone in spaced:
        if not zone.shape.intersects(middles):
            message = "has no effect beside `ratio`, with no bars inside whose buckling it would set"
            yield Finding(f"{zone.key}.hoops.spacing", message, doubt=True)


def _tubes(wall: _Wall) -> Findings:
    case = wall.case
    keys = [f"tube.{i}" for i, tube in enumerate(case.tube) for _ in range(tube.count or 1)]
    tubes = list(zip(keys, voids(case), strict=True))
    for key, void in tubes:
        radius = void.diameter / 2
        figure = shapely.box(void.x - radius, void.bottom, void.x + radius, void.top)
        if not (radius < void.x < case.panel.length - radius and wall.limits.covers(figure)):
            yield Finding(key, "runs off the panel or breaks through its end; check `x`, `span` and `levels`")
        elif abs(void.z) + radius >= (thickness := min(wall.thicknesses(figure))) / 2:
            yield Finding(
                key, f"breaks through a face of the {wall.length(thickness)} wall; use a smaller diameter"
            )
    for (key, a), (other, b) in combinations(tubes, 2):
        apart = math.hypot(a.x - b.x, a.z - b.z) - (a.diameter + b.diameter) / 2
        if apart <= wall.tolerance and a.bottom < b.top and b.bottom < a.top:
            which = "its tubes overlap" if key == other else f"overlaps {key}"
            yield Finding(other, f"{which}; use fewer or smaller tubes, or move them apart")
