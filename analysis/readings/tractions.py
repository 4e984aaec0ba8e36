"""Forces on the sides of the tiles that balance each tile exactly, and from them those through any line.

Stresses at points do not balance the loads, and nodal forces do not say which side of a cell they cross.
So each nodal force is split between the two sides at its corner, in such a way that neighbours exert equal
and opposite forces on each other. A resultant is (Fx, Fy, M), with M
anticlockwise.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...materials.law import Floats, Ints
from ...model.geometry import XY
from .snapshot import Snapshot
from .tile_loads import TileLoads, tile_loads
from .tiles import Tiles

_AT_CORNER = 1e-6  # of a side's length
_BULGE = 0.05  # of a slanted side's length: how far the curve that it stands for may lie from it


class Tractions:
    """Of one `pair` of the tiles' forces."""

    def __init__(self, now: Snapshot, tiles: Tiles, pair: slice) -> None:
        self._tiles, forces = tiles, tiles.forces[:, pair]
        self._tolerance = 1.01 * now.problem.body.mesh.tolerance
        self._arms = tiles.corners - tiles.centres[:, None]
        #: (tiles, 2, 2) the mean force for each unit of width, of concrete, steel and FRP together
        self._stress = forces.reshape(-1, 4, 2).mT @ self._arms / tiles.areas[:, None, None]
        loads = tile_loads(now, tiles, pair)
        self._spread = _balanced(tiles, forces, loads, self._stress).reshape(-1, 4, 2, 2)
        self._point = loads.point.reshape(-1, 4, 2, 2)

    def through(self, start: XY, end: XY) -> Floats:
        """What the part on a line's left exerts on the part on its right, about the line's middle."""
        first, last, middle = np.array(start), np.array(end), np.add(start, end) / 2
        path = [self._on_outline(first), first, last, self._on_outline(last)]
        return np.sum([self._straight(path[i], path[i + 1], middle) for i in range(3)], axis=0)

    def _on_outline(self, point: Floats) -> Floats:
        """The point of the mesh's outline that stands for this one; itself, if there is none."""
        tiles = self._tiles
        outer = tiles.twin < 0
        starts, runs, lengths = tiles.sides[outer, 0], tiles.runs[outer], tiles.lengths[outer]
        nearest = starts + runs * (((point - starts) * runs).sum(axis=1) / lengths**2).clip(0, 1)[:, None]
        gaps, slanted = np.linalg.norm(nearest - point, axis=1), np.abs(runs).min(axis=1) > 1e-6 * lengths
        side = gaps.argmin()
        return nearest[side] if gaps[side] <= self._tolerance + _BULGE * (lengths * slanted)[side] else point

    def _straight(self, start: Floats, end: Floats, about: Floats) -> Floats:
        tiles, length = self._tiles, float(np.linalg.norm(end - start))
        noise = 1e-9 * float(np.abs(tiles.points).max())
        if length <= noise:
            return np.zeros(3)
        tangent = (end - start) / length
        # Between two tiles, a line is read in the upper or else the left one, whichever way it runs.
        if tangent[0 if abs(tangent[0]) > 1e-9 else 1] < 0:
            return -self._straight(end, start, about)
        offset = tiles.points - start
        along, across = (v[tiles.joint[tiles.ends]] for v in (offset @ tangent, _cross(tangent, offset)))
        across[np.abs(across) <= noise] = 0.0
        crossed = np.flatnonzero((across > 0).sum(axis=1) == 1)
        share = across[crossed, 0] / (across[crossed, 0] - across[crossed, 1])
        spans = (along[crossed, 0] + share * (along[crossed, 1] - along[crossed, 0])).reshape(-1, 2)
        # On the outline there may be a tile on the other side only.
        beneath = np.flatnonzero(~across.any(axis=1) & (tiles.twin < 0) & (along[:, 0] > along[:, 1]))
        tile = np.concatenate([crossed[::2], beneath]) // 4
        spans = np.sort(np.concatenate([spans, along[beneath]]), axis=1).clip(0, length)
        kept = spans[:, 1] > spans[:, 0]
        tile, spans = tile[kept], spans[kept]

        # Each piece closes a triangle with the rays from its tile's centre.
        first, last = (start + at[:, None] * tangent - tiles.centres[tile] for at in spans.T)
        pieces = self._ray(tile, last) - self._ray(tile, first) + self._within(tile, first, last)
        pieces[:, 2] += _cross(tiles.centres[tile] - about, pieces[:, :2])
        return np.asarray(pieces.sum(axis=0))

    def _ray(self, tile: Ints, point: Floats) -> Floats:
        """The resultant through the line from a tile's centre to a point in it, both taken from there."""
        arms, each = self._arms[tile], np.arange(len(tile))
        onward = np.roll(arms, -1, axis=1)
        # Round the tile, from the ray to one corner to that to the next.
        steps = np.stack(
            [
                self._along(tile, np.full(len(tile), k), np.ones(len(tile)))
                + self._within(tile, arms[:, k], onward[:, k])
                for k in range(4)
            ],
            axis=1,
        )
        spokes = steps - steps.cumsum(axis=1)
        # Statics leaves open what goes round the centre; the tile's mean stress settles it.
        stressed = (arms[:, :, ::-1] * [-1, 1]) @ self._stress[tile].mT
        spokes += (_resultant(arms / 2, stressed) - spokes).mean(axis=1, keepdims=True)

        parts = np.stack([_cross(point[:, None], onward), _cross(arms, point[:, None])], axis=-1)
        parts /= _cross(arms, onward)[:, :, None]
        side = parts.min(axis=2).argmax(axis=1)
        reach = parts[each, side].sum(axis=1)
        share, corner = parts[each, side, 1] / np.maximum(reach, 1e-300), arms[each, side]
        rim = corner + share[:, None] * (onward[each, side] - corner)
        whole = spokes[each, side] - self._along(tile, side, share) - self._within(tile, corner, rim)
        return np.asarray(whole * reach[:, None] ** [1, 1, 2])

    def _along(self, tile: Ints, side: Ints, share: Floats) -> Floats:
        """The resultant on the first `share` of a side, about the tile's centre."""
        start, end, s = self._arms[tile, side], self._arms[tile, (side + 1) % 4], share[:, None]
        (first, second), point = self._spread[tile, side].swapaxes(0, 1), self._point[tile, side]
        # The linear traction that has these shares at its ends.
        value, slope = 4 * first - 2 * second, 6 * (second - first)
        total = _resultant(start, value * s + slope * s**2 / 2)
        total[:, 2] += _cross(end - start, value * s**2 / 2 + slope * s**3 / 3)
        total += _resultant(start, point[:, 0] * (s > _AT_CORNER))
        return total + _resultant(end, point[:, 1] * (s > 1 - _AT_CORNER))

    def _within(self, tile: Ints, first: Floats, last: Floats) -> Floats:
        """The resultant on the triangle of the centre and two points, of what acts all over the tile: its
        weight, and any moment that its forces gain by its movement."""
        arms = self._arms[tile]
        ends = np.stack([arms, np.roll(arms, -1, axis=1)], axis=2)
        whole = -_resultant(ends, self._spread[tile] + self._point[tile]).sum(axis=(1, 2))
        part = whole * (_cross(first, last) / 2 / self._tiles.areas[tile])[:, None]
        part[:, 2] += _cross((first + last) / 3, part[:, :2])
        return np.asarray(part)


def _balanced(tiles: Tiles, forces: Floats, loads: TileLoads, stress: Floats) -> Floats:
    """(sides, 2 ends, 2) the shares of the forces along each side of each tile. Of all that balance every
    corner, they are the nearest to those of the mean stresses."""
    side = np.flatnonzero(tiles.twin > np.arange(len(tiles.twin)))
    twin, spread = tiles.twin[side], loads.spread.copy()
    if not len(side):
        return spread
    outward = tiles.runs[side, ::-1] * [1, -1]
    guess = np.repeat(np.einsum("sij,sj->si", stress[side // 4] + stress[twin // 4], outward) / 4, 2, axis=0)
    own, other = (
        sparse.eye_array(len(forces), format="csc")[:, corners.ravel()]
        for corners in (tiles.ends[side], tiles.ends[twin, ::-1])
    )
    passing, ease = own - other, np.repeat(tiles.lengths[side], 2)
    missing = forces - loads.weight - passing @ guess
    np.subtract.at(missing, tiles.ends, loads.spread + loads.point)
    # A joint balances as a whole, so the equation of one of its corners follows from the others.
    rest = np.setdiff1d(np.arange(len(missing)), np.unique(tiles.joint, return_index=True)[1])
    passing = passing.tocsr()[rest]
    factors = splu((passing @ sparse.diags_array(ease) @ passing.T).tocsc()).solve(missing[rest])
    passed = (guess + ease[:, None] * (passing.T @ factors)).reshape(-1, 2, 2)
    spread[side] += passed
    spread[twin] -= passed[:, ::-1]
    return spread


def _cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def _resultant(arm: Floats, force: Floats) -> Floats:
    return np.concatenate([force, _cross(arm, force)[..., None]], axis=-1)
