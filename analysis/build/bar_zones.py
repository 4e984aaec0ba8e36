"""The concrete that each bar controls the cracks of: the effective tension area of EN 1992-1-1, 7.3.2.

It follows from the drawing alone, so that it is the same on every mesh.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from ...materials.law import Floats, Ints
from ...model.geometry import outline, patch_shape, to_border
from ...model.steel_layout import BarLine, SmearedLayer
from .body import Body
from .rebar import Reinforcement

_DEPTHS = 2.5  # the area's depth, over that of the bars' centres
_NEAR_AN_EDGE = 10.0  # diameters, within which a bar belongs to an edge and not to a face
#: mm and fibres, over which a mean is taken at the most. On a fine mesh the count shortens the mean, which
#: can only be seen at a peak of strain: a door's corner crack comes out some 5% wider with cells of 50 mm.
_FURTHEST, _NEIGHBOURS = 500.0, 48
_BATCH = 4096  # fibres searched at once; which bounds the memory that the search takes
_SAMPLES = 24  # across a member, for the depth of its tension zone


@dataclass(frozen=True)
class Zones:
    """For each fibre. Depth is measured from the nearest face or, for bars `at_edge`, from that edge."""

    steel: Floats  # the area of the bars for a unit width of that face or edge
    depth: Floats  # of the effective area, in tension all through
    cover: Floats
    height: Floats  # of the whole member, the same way
    at_edge: Ints  # the fibres that run along an edge
    across: Ints  # (those, samples) the cells from that edge to the other side of the member
    mean: sparse.csr_array  # (fibres, fibres) takes the mean along a bar, over a crack spacing to either side
    length: Floats  # over which that mean spreads the opening of one crack


def zones_of(body: Body, steel: Reinforcement) -> Zones:
    fibres, thickness = steel.fibres, body.mesh.thickness[steel.fibres["cell"]]
    level = fibres["point"][:, 2]
    to_face = np.maximum(thickness / 2 - np.abs(level), fibres["diameter"] / 2)  # as in a thinner column
    central = np.abs(level) < 0.05 * thickness
    depth, height = (
        np.where(central, thickness, np.minimum(_DEPTHS * to_face, thickness / 2)),
        thickness.copy(),
    )
    cover, amount = np.maximum(to_face - fibres["diameter"] / 2, 0.0), np.zeros(len(fibres))
    spread = _spread_steel(body, steel)
    for z, density in spread:
        amount += density * (central | (z * level > 0))
    singles = [i for i, line in enumerate(steel.lines) if not line.spacing]
    at_edge, across, wall = [], [], outline(body.case, cut=False)
    for own in (np.flatnonzero(fibres["source"] == i) for i in singles):
        if not len(own):
            continue
        points, along = fibres["point"][own, :2], fibres["direction"][own[0], :2]
        normal = np.tile([-along[1], along[0]], (len(own), 1))
        sides = np.array([to_border(wall, points, way) for way in (normal, -normal)])
        inward, edge = normal * np.where(sides[0] < sides[1], -1, 1)[:, None], sides.min(axis=0)
        area, offset, levels = _alongside([steel.lines[i] for i in singles], points, along, inward)
        # Along a face, a bar holds a strip of the same depths to either side.
        reach = _DEPTHS * to_face[own]
        beside = (np.abs(offset) <= reach[:, None]) & (central[own, None] | (levels * level[own, None] > 0))
        amount[own] += (area * beside).sum(axis=1) / np.minimum(sides, reach).sum(axis=0)
        near = edge <= np.maximum(_NEAR_AN_EDGE * fibres["diameter"][own], to_face[own])
        own, whole, inside = own[near], sides.sum(axis=0)[near], (offset + edge[:, None])[near]
        group = (
            area[near] * (inside > 0) * (inside <= np.minimum(_DEPTHS * edge[near], 0.51 * whole)[:, None])
        )
        total, centre = group.sum(axis=1), (group * inside).sum(axis=1) / group.sum(axis=1)
        depth[own] = np.where(centre > 0.45 * whole, whole, np.minimum(_DEPTHS * centre, whole / 2))
        amount[own] = (total + depth[own] * sum(density[own] for _, density in spread)) / thickness[own]
        height[own] = whole
        outer = np.where(group > 0, inside, np.inf).min(axis=1, initial=np.inf)
        cover[own] = np.maximum(np.minimum(outer, to_face[own]) - fibres["diameter"][own] / 2, 0.0)
        steps = whole[:, None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES - edge[near, None]
        samples = points[near, None] + steps[..., None] * inward[near, None]
        at_edge.append(own)
        across.append(body.tree.query(np.pad(samples, ((0, 0), (0, 0), (0, 1))))[1].reshape(-1, _SAMPLES))
    none = np.zeros((0, _SAMPLES), np.int64)
    reach = np.minimum(3.4 * cover + 0.34 * fibres["diameter"] * depth / (amount + 1e-9), _FURTHEST)
    edges = np.concatenate([none[:, 0], *at_edge]), np.vstack([none, *across])
    return Zones(amount, depth, cover, height, *edges, _along_bars(fibres, reach), 4 / 3 * reach)


def _along_bars(fibres: np.ndarray, reach: Floats) -> sparse.csr_array:
    """One cell's strain is that of a crack or of the concrete beside it, the more so the finer the mesh."""
    points = np.column_stack([fibres["point"][:, :2], 2 * _FURTHEST * fibres["source"]])
    tree, volume = KDTree(points), fibres["volume"]

    def rows(own: Ints) -> sparse.csr_array:
        furthest = min(1.001 * reach[own].max(initial=1.0), _FURTHEST)
        distance, other = tree.query(points[own], range(1, _NEIGHBOURS + 1), distance_upper_bound=furthest)
        row, rank = np.nonzero(distance <= reach[own, None])
        weight = volume[other[row, rank]] * (1.01 - (distance[row, rank] / reach[own[row]]) ** 2)
        at = row.astype(np.int32), other[row, rank].astype(np.int32)
        return sparse.csr_array((weight / np.bincount(row, weight)[row], at), (len(own), len(points)))

    batches = np.array_split(np.arange(len(points)), len(points) // _BATCH + 1)
    return sparse.csr_array(sparse.vstack([rows(own) for own in batches]))


def _spread_steel(body: Body, steel: Reinforcement) -> list[tuple[float, Floats]]:
    """Each layer of a grid: its level, and its area for a unit width at the fibres that run with it."""
    points, way = steel.fibres["point"][:, :2], np.abs(steel.fibres["direction"])
    layers: dict[tuple[str, bool, float], SmearedLayer | BarLine] = {
        (line.key, line.start[0] == line.end[0], line.z): line for line in steel.lines if line.spacing
    }
    layers |= {(layer.key, layer.vertical, layer.z): layer for layer in steel.layers}
    found = []
    for (key, vertical, z), one in layers.items():
        if isinstance(one, BarLine):
            shape, density = (
                patch_shape(body.case, body.case.grid[int(key.partition(".")[2])]),
                one.area / one.spacing,
            )
        else:
            shape, density = one.shape, one.area
        within = shapely.intersects_xy(shape.buffer(body.mesh.size / 2), *points.T)
        found.append((z, density * within * (way[:, int(vertical)] > 0.99)))
    return found


def _alongside(
    lines: list[BarLine], points: Floats, along: Floats, inward: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of the bars that run the same way: (points, bars) their areas where they pass each point, and how far
    inward; and their levels."""
    ends = np.array([(line.start, line.end) for line in lines])
    run = ends[:, 1] - ends[:, 0]
    parallel = np.flatnonzero(np.abs(run @ along) > 0.99 * np.linalg.norm(run, axis=1))
    area, z = np.array([(lines[i].area, lines[i].z) for i in parallel]).T
    low, high = np.sort(ends[parallel] @ along, axis=1).T
    passes = (low <= (points @ along)[:, None]) & ((points @ along)[:, None] <= high)
    return area * passes, np.einsum("pbi,pi->pb", ends[parallel, 0] - points[:, None], inward), z
