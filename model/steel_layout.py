"""All of a case's steel as straight bars and smeared layers, before openings trim it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from .errors import InputError
from .geometry import XY, Zone, member_shape, opening_shape, patch_shape, zones
from .schema.bars import BarGroup, Grid, Trimming
from .schema.case import Case
from .schema.frame import Beam, Column
from .schema.materials import Steel
from .schema.opening import Opening

EndPair = tuple[str | None, str | None]  # at the start and at the end, as typed
NO_STEEL = "has no steel; add a [steel] table with `fy`"


@dataclass(frozen=True)
class BarLine:
    """Bars along one line. `area` is their total, `diameter` that of one, and `key` their table."""

    key: str
    start: XY
    end: XY
    z: float
    area: float
    diameter: float
    steel: Steel
    ends: EndPair = (None, None)
    spacing: float = 0.0  # of a grid
    prestress: float = 0.0


@dataclass(frozen=True)
class SmearedLayer:
    """Steel spread over `shape`, with `area` mm² for each mm across the bars."""

    key: str
    shape: Polygon
    vertical: bool
    z: float
    area: float
    steel: Steel
    ends: EndPair = (None, None)


def steel_of(case: Case, own: Steel | None, key: str) -> Steel:
    steel = own or case.steel
    if steel is None:
        raise InputError(NO_STEEL, key, case.source)
    return steel


def bar_lines(case: Case) -> list[BarLine]:
    """Every embedded bar: typed ones, grids by diameter, frame members and trimming."""
    lines: list[BarLine] = []
    for i, bar in enumerate(case.bar):
        own = _shared(case, f"bar.{i}", bar, [(bar.start, bar.to, z) for z in bar.z])
        lines += [replace(line, prestress=bar.prestress or 0.0) for line in own]
    for i, grid in enumerate(case.grid):
        lines += _grid_bars(case, f"grid.{i}", grid)
    for i, column in enumerate(case.column):
        lines += _column_bars(case, f"column.{i}", column)
    for i, beam in enumerate(case.beam):
        lines += _beam_bars(case, f"beam.{i}", beam)
    for i, opening in enumerate(case.opening):
        lines += _trimming_bars(case, f"opening.{i}", opening)
    return lines


def smeared_layers(case: Case) -> list[SmearedLayer]:
    """Grids by ratio, and the legs of hoops that lie in the plane of the wall."""
    layers = []
    for i, grid in enumerate(case.grid):
        if grid.ratio:
            key, area = f"grid.{i}", grid.ratio * case.panel.thickness / len(grid.z)
            shape, steel = patch_shape(case, grid), steel_of(case, grid.steel, key)
            layers += [
                SmearedLayer(key, shape, up, z, area, steel, _ends(grid))
                for up in _ways(grid)
                for z in grid.z
            ]
    for zone in zones(case):
        if zone.hoops and (area := hoop_ratios(case, zone)[0] * (zone.thickness or case.panel.thickness)):
            key = f"{zone.key}.hoops"
            steel = steel_of(case, zone.hoops.steel, key)
            layers.append(SmearedLayer(key, zone.shape, not is_upright(zone), 0.0, area, steel))
    return layers


def is_upright(zone: Zone) -> bool:
    """Whether a zone's axis, which its hoops go round, is vertical."""
    left, bottom, right, top = zone.shape.bounds
    return zone.key.startswith("column") or (not zone.key.startswith("beam") and top - bottom >= right - left)


def hoop_ratios(case: Case, zone: Zone) -> tuple[float, float]:
    """Steel ratios of a zone's hoop legs: in the plane of the wall, and through it."""
    hoops = zone.hoops
    if hoops is None:
        return 0.0, 0.0
    if not (hoops.diameter and hoops.spacing):
        return (hoops.ratio or 0.0) / 2, (hoops.ratio or 0.0) / 2
    left, bottom, right, top = zone.shape.bounds
    per_length = hoops.legs * math.pi * hoops.diameter**2 / 4 / hoops.spacing
    width = right - left if is_upright(zone) else top - bottom
    return per_length / (zone.thickness or case.panel.thickness), per_length / width


def _ends(table: BarGroup | Grid) -> EndPair:
    return (table.ends[0], table.ends[-1]) if table.ends else (None, None)


def _diameter(group: BarGroup) -> float:
    return group.diameter or math.sqrt(4 * (group.area or 0.0) / math.pi)


def _shared(case: Case, key: str, group: BarGroup, places: list[tuple[XY, XY, float]]) -> list[BarLine]:
    """A group's area divided evenly between places."""
    area, steel = group.total_area / len(places), steel_of(case, group.steel, key)
    return [
        BarLine(key, start, end, z, area, _diameter(group), steel, _ends(group)) for start, end, z in places
    ]


def _ways(grid: Grid) -> list[bool]:
    return {"both": [False, True], "horizontal": [False], "vertical": [True]}[grid.direction]


def _positions(grid: Grid, low: float, high: float) -> list[float]:
    count = grid.count or max(1, math.ceil((high - low) / (grid.spacing or 1.0) - 0.5 + 1e-9))
    spacing = grid.spacing or (high - low) / count
    if grid.cover and count > 1 and not grid.spacing:
        spacing = (high - low - 2 * grid.cover) / (count - 1)
    return [(low + high) / 2 + spacing * (i - (count - 1) / 2) for i in range(count)]


def _grid_bars(case: Case, key: str, grid: Grid) -> Iterator[BarLine]:
    if not grid.diameter:
        return
    shape, steel = patch_shape(case, grid), steel_of(case, grid.steel, key)
    left, bottom, right, top = shape.bounds
    area = math.pi * grid.diameter**2 / 4
    for vertical in _ways(grid):
        levels = _positions(grid, *((left, right) if vertical else (bottom, top)))
        spacing = levels[1] - levels[0] if len(levels) > 1 else 0.0
        for at in levels:
            line = shapely.LineString([(at, bottom), (at, top)] if vertical else [(left, at), (right, at)])
            for part in shapely.get_parts(line.intersection(shape)):
                if part.length > 0:
                    ends = part.coords[0], part.coords[-1]
                    yield from (
                        BarLine(key, *ends, z, area, grid.diameter, steel, _ends(grid), spacing)
                        for z in grid.z
                    )


def _across(count: int, half: float) -> list[float]:
    return np.linspace(-half, half, count).tolist() if count > 1 else [0.0]


def _column_bars(case: Case, key: str, column: Column) -> list[BarLine]:
    if column.bars is None:
        return []
    count = column.bars.count
    cover = column.cover or min(column.width, column.thickness) / 8
    half_x, half_z = column.width / 2 - cover, column.thickness / 2 - cover
    gaps_x = min(max(round(count / 2 * half_x / (half_x + half_z)), 1), count // 2 - 1)
    spots = [(x, z) for x in _across(gaps_x + 1, half_x) for z in (-half_z, half_z)]
    spots += [(x, z) for x in (-half_x, half_x) for z in _across(count // 2 - gaps_x + 1, half_z)[1:-1]]
    _, low, _, high = member_shape(case, column).bounds
    places = [((column.x + x, low), (column.x + x, high), z) for x, z in spots]
    return _shared(case, f"{key}.bars", column.bars, places)


def _beam_bars(case: Case, key: str, beam: Beam) -> Iterator[BarLine]:
    cover = beam.cover or min(beam.depth, beam.thickness) / 8
    left, low, right, high = member_shape(case, beam).bounds
    for name, group, y in (("top", beam.top, high - cover), ("bottom", beam.bottom, low + cover)):
        if group:
            depths = _across(group.count, beam.thickness / 2 - cover)
            yield from _shared(case, f"{key}.{name}", group, [((left, y), (right, y), z) for z in depths])


def _trimming_bars(case: Case, key: str, opening: Opening) -> Iterator[BarLine]:
    shape = opening_shape(opening)
    corners, root = np.array(shape.exterior.coords), math.sqrt(0.5)
    sides: list[tuple[Trimming | None, list[XY]]] = [
        (opening.trim_vertical or opening.trim, [(1, 0), (-1, 0)]),
        (opening.trim_horizontal or opening.trim, [(0, 1), (0, -1)]),
        (opening.diagonal, [(root, root), (-root, root), (root, -root), (-root, -root)]),
    ]
    for group, normals in sides:
        for normal in map(np.array, normals):
            if group is None:
                continue
            along = np.array([-normal[1], normal[0]])
            reach = corners @ normal
            beside = (corners[reach > reach.max() - 1e-6] if normal.all() else corners) @ along
            offset = normal * (reach.max() + (group.cover or 3 * _diameter(group)))
            extra = group.anchorage or 40 * _diameter(group)
            (x0, y0), (x1, y1) = (offset + along * s for s in (beside.min() - extra, beside.max() + extra))
            yield from _shared(case, key, group, [((x0, y0), (x1, y1), z) for z in group.z])
