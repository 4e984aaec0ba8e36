"""Quadrilaterals over a rectangle: a regular grid, meshed freely near curved and slanted lines.

The free cells are made at twice the size and then split, which turns gmsh's leftover triangles into
quadrilaterals too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from ..features import Feature, Rank
from ..mesh import Cells, Figures, Floats, Ints, MeshingError
from ..sizing import Sizing
from . import quads
from .free_faces import fill
from .grid import CLEAR, Axis, grid_axis, merge_distance, tensor_grid
from .linework import arrange
from .spacing import GROWTH, chords, space


@dataclass(frozen=True)
class _Lines:
    """The features, sorted by how the mesh follows them."""

    points: Floats
    straight: list[Floats]  # on the grid
    free: list[tuple[Feature, BaseGeometry]]  # each with those of its sides that are off the grid


def free_cells(found: Sequence[Feature], sizing: Sizing, holes: BaseGeometry) -> Cells:
    """Cells whose edges follow the features. Those within `holes` may be left out."""
    size, around = sizing.size, sizing.around
    coarse, axes = 2 * size, (grid_axis(found, 0, sizing), grid_axis(found, 1, sizing))
    lines = _sorted(found, axes, size)
    nodes, grid = tensor_grid(*(axis.coordinates(2) for axis in axes))
    boxes = shapely.box(*nodes[grid[:, 0]].T, *nodes[grid[:, 2]].T)
    near = np.zeros(len(grid), bool)
    near[
        shapely.STRtree(boxes).query([_surroundings(*f, size, around) for f in lines.free], "intersects")[1]
    ] = True
    moved = math.hypot(axes[0].moved, axes[1].moved)
    regular, cells, _ = quads.split(nodes, np.empty((0, 3), np.int64), grid[~near])
    plain = Cells(regular, cells, regular[cells].mean(axis=1), moved)
    if not near.any():
        return plain

    area = shapely.coverage_union_all(boxes[near])
    anchors = np.concatenate([nodes[np.intersect1d(grid[near], grid[~near])], lines.points])
    chains, drawn = arrange(area, anchors, lines.straight, lines.free, merge_distance(found, size))
    faces = shapely.get_parts(shapely.polygonize([shapely.LineString(chain) for chain in chains]))
    probes = shapely.get_coordinates(shapely.maximum_inscribed_circle(faces))[::2]
    wanted = shapely.contains_xy(area, probes) & ~shapely.contains_xy(holes, probes)
    if not wanted.any():
        return plain
    concrete = shapely.union_all(faces[wanted])
    middles = _middles(chains)
    used = shapely.dwithin(concrete, middles, 1e-8 * size)
    chains, middles = [chain for chain, use in zip(chains, used, strict=True) if use], middles[used]

    sizes = np.full(len(chains), coarse)
    for feature, line in lines.free:
        if feature.radius:
            on = shapely.dwithin(line, middles, 1e-8 * size)
            sizes[on] = np.minimum(sizes[on], 2 * _edge(feature, size, around))
    whole = np.zeros(len(chains), bool)
    whole[shapely.STRtree(boxes[~near]).query(middles, "intersects")[0]] = True
    borders = _borders(faces[wanted], middles, size)
    nodes, cells, face = _filled(space(chains, sizes, whole, coarse), borders, lines.points, coarse)
    nodes = np.concatenate([plain.nodes, nodes])
    cells = quads.welded(nodes, 1e-8 * size)[np.concatenate([plain.cells, cells + len(plain.nodes)])]
    return Cells(nodes, cells, np.concatenate([plain.probes, probes[wanted][face]]), moved + drawn)


def _sorted(found: Sequence[Feature], axes: tuple[Axis, Axis], size: float) -> _Lines:
    extent = found[0].points.max(axis=0)
    lone, straight = [], []
    free: list[tuple[Feature, BaseGeometry]] = []
    for feature in found:
        snapped = np.stack(
            [axis.snap(values) for axis, values in zip(axes, feature.points.T, strict=True)], axis=1
        )
        sides = feature.grid_sides(size)
        if feature.rank == Rank.OPTIONAL:
            if np.allclose(snapped, feature.points.clip(0, extent)):
                straight += _clear_sides(snapped, [line for _, line in free], CLEAR * size)
            continue
        if not len(sides):
            lone.append(snapped[0])
        straight += [
            snapped[i : i + 2] for i in np.flatnonzero(sides) if (snapped[i] != snapped[i + 1]).any()
        ]
        if not sides.all():
            inside = feature.on_grid(size)[:, None] & (feature.points > 0) & (feature.points < extent)
            points = np.where(inside, snapped, feature.points)
            loose = shapely.multilinestrings([points[i : i + 2] for i in np.flatnonzero(~sides)])
            free.append((replace(feature, points=points), shapely.line_merge(loose)))
    return _Lines(np.array(lone).reshape(-1, 2), straight, free)


def _clear_sides(points: Floats, lines: Sequence[BaseGeometry], distance: float) -> list[Floats]:
    """Those sides of a figure that keep their distance from the lines."""
    sides = [np.array(side) for side in pairwise(points) if (side[0] != side[1]).any()]
    return [side for side in sides if not shapely.dwithin(shapely.LineString(side), lines, distance).any()]


def _edge(circle: Feature, size: float, around: int) -> float:
    """The length of an element's edge along a circle."""
    return min(2 * math.pi * circle.radius / around, 0.6 * size)


def _surroundings(feature: Feature, line: BaseGeometry, size: float, around: int) -> BaseGeometry:
    """The area in which the cells change from those along the line to those of the grid."""
    shortest = np.linalg.norm(np.diff(feature.points, axis=0), axis=1).min()
    edge = _edge(feature, size, around) if feature.radius else shortest / 2
    band = line.buffer(max(0.9 * size, 0.7 * (size - edge) / GROWTH))
    return band.envelope if 0 < feature.radius < 6 * size else band


def _middles(chains: Sequence[Floats]) -> Figures:
    return shapely.line_interpolate_point(
        [shapely.LineString(chain) for chain in chains], 0.5, normalized=True
    )


def _borders(faces: Figures, points: Figures, size: float) -> list[frozenset[int]]:
    """For each face, the points that lie on its border."""
    tree = shapely.STRtree(points)
    return [frozenset(tree.query(face.boundary, "dwithin", 1e-8 * size).tolist()) for face in faces]


def _filled(
    chains: list[Floats], borders: list[frozenset[int]], points: Floats, size: float
) -> tuple[Floats, Ints, Ints]:
    """Nodes, cells and the face of each. A face is given by the chains of its border.

    A chain has the ends and the middles of its edges in turn.
    """
    edges = np.concatenate([chords(chain) for chain in chains])
    polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(edges)))
    marks = shapely.points([(chain[0] + chain[2]) / 2 for chain in chains])
    faces = dict(zip(_borders(polygons, marks, size), polygons, strict=True))
    if not all(border in faces for border in borders):
        raise MeshingError("their element edges cross")
    bordering = frozenset().union(*borders)
    loose = np.repeat(
        [number not in bordering for number in range(len(chains))], [len(chain) // 2 for chain in chains]
    )
    lone = np.unique(points[KDTree(edges.reshape(-1, 2)).query(points)[0] > 1e-8 * size], axis=0)
    nodes, cells, owner = fill([faces[border] for border in borders], edges[loose], lone, size)

    tree = KDTree(nodes)
    curved = nodes.copy()
    curved[tree.query(edges.mean(axis=1))[1]] = np.concatenate([chain[1::2] for chain in chains])
    free = np.ones(len(nodes), bool)
    free[tree.query(np.concatenate([edges.reshape(-1, 2), edges.mean(axis=1), lone]))[1]] = False
    return quads.smooth(quads.move(nodes, cells, curved), cells, free), cells, owner
