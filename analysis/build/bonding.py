"""What bars do for the concrete around them: the steel that crosses its cracks, and their spacing."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...materials.bond import crack_spacing
from ...materials.cracking.planes import FULL_BOND
from ...materials.law import Floats
from ...materials.tensors import principal
from .body import Body
from .overlap import overlaps
from .rebar import Reinforcement
from .strands import WIDEST_GRID

_BONDED_DIAMETERS = 7.5  # a bar stiffens the concrete this far around it (CEB-FIP Model Code 1978)
_BONDED_COVERS = 1.5  # and no further than this times its distance from the face (EN 1992-1-1, 7.3.2)
_DEEPEST = 75.0  # mm; more cover does not widen the spacing of cracks (fib Model Code 2010, 7.6.4.4)


@dataclass(frozen=True)
class Bonding:
    """The bars that are bonded to each cell, or to each layer of it. Pairs are along their two axes."""

    strength: Floats  # (cells, layers, 3) xx, yy, xy of Σ ρ·fy·d⊗d
    axis: Floats  # (cells, layers, 2) the way that most of them run, or the nearest bar
    spacing: Floats  # (cells, layers, 2) of the cracks; inf where no bar sets it
    yield_strain: Floats  # (cells,)
    shares: sparse.csr_array  # (cells × layers × 2, fibres) each fibre's share of the strength along an axis


def bonding(body: Body, steel: Reinforcement, z: Floats | None, ft: Floats) -> Bonding:
    """Spread each fibre over the concrete that it is bonded to. `z` (cells, layers) is for shells."""
    fibres, (cells, layers) = steel.fibres, (len(body.volume), 1) if z is None else z.shape
    if steel.block is None:
        none = np.zeros((cells, layers, 3))
        return Bonding(
            none, none[..., 1:] + [1, 0], none[..., 1:] + np.inf, np.ones(cells), sparse.csr_array((0, 0))
        )
    in_cells = _spread(body, steel)
    cell, fibre = in_cells.tocoo().coords
    ratios = (in_cells.data[:, None] * _in_layers(body, fibres, z)[fibre]).ravel()
    group, fibre = (cell[:, None] * layers + np.arange(layers)).ravel(), np.repeat(fibre, layers)
    group, fibre, ratios = group[ratios > 0], fibre[ratios > 0], ratios[ratios > 0]

    def total(values: Floats) -> Floats:
        return np.stack([np.bincount(group, ratios * column, cells * layers) for column in values], axis=1)

    (dx, dy, _), fy = fibres["direction"][fibre].T, steel.fy[fibre]
    strength = total(fy * np.array([dx * dx, dy * dy, dx * dy]))
    axis = principal(strength)[2][:, :2]
    cos2 = (
        np.array([dx * axis[group, 0] + dy * axis[group, 1], dy * axis[group, 0] - dx * axis[group, 1]]) ** 2
    )
    held, grip = total(fy * cos2), total(cos2 / fibres["diameter"][fibre])
    cover, amount = total(np.array([np.minimum(fibres["cover"][fibre], _DEEPEST), np.ones(len(fibre))])).T
    spacing = crack_spacing(
        cover[:, None] / (amount[:, None] + 1e-30), grip, held / np.repeat(ft, layers)[:, None]
    )
    shares = (ratios * fy * cos2 / (held[group].T + 1e-30)).ravel()
    places = np.append(2 * group, 2 * group + 1), np.tile(fibre, 2)

    held, axis, spacing = (
        held[:, 0].reshape(cells, layers),
        *(a.reshape(cells, layers, 2) for a in (axis, spacing)),
    )
    _reach_out(body, fibres, held / ft[:, None], axis, spacing)
    modulus = np.array([one.E for one in steel.steels])[steel.kind]
    yield_strain = (in_cells @ steel.fy + 1e-12) / (in_cells @ modulus + 1e-12)
    shares = sparse.csr_array((shares, places), shape=(2 * cells * layers, len(fibres)))
    return Bonding(strength.reshape(cells, layers, 3), axis, spacing, yield_strain, shares)


def _in_layers(body: Body, fibres: np.ndarray, z: Floats | None) -> Floats:
    """(fibres, layers) the steel ratio of each layer of a shell, over that of its whole thickness."""
    if z is None:
        return np.ones((len(fibres), 1))
    thickness, at = body.mesh.thickness[fibres["cell"], None], fibres["point"][:, 2:]
    reach = np.maximum(_BONDED_COVERS * (thickness / 2 - np.abs(at)), thickness / 4)
    near, share = np.abs(z[fibres["cell"]] - at) <= reach, np.polynomial.legendre.leggauss(z.shape[1])[1] / 2
    return np.asarray(near / np.maximum(near @ share, 1e-9)[:, None])


def _reach(fibres: np.ndarray) -> Floats:
    """How far across it a single bar is bonded, in the plane."""
    diameter = fibres["diameter"]
    return np.asarray(
        np.minimum(_BONDED_DIAMETERS * diameter, _BONDED_COVERS * np.maximum(fibres["edge"], 2 * diameter))
    )


def _reach_out(body: Body, fibres: np.ndarray, held: Floats, axis: Floats, spacing: Floats) -> None:
    """Give concrete with little steel the axis and the crack spacing of the nearest bar. Beyond its bond,
    the spacing grows by twice the distance (CEB-FIP Model Code 1978). `held` is ρ fy over ft."""
    distance, nearest = KDTree(fibres["point"] * [1, 1, body.host.dimensions - 2]).query(body.centres)
    host = fibres["cell"][nearest], held.argmax(axis=1)[fibres["cell"][nearest]]
    axis[:] = np.where(held[..., None] < 1e-6, axis[host][:, None], axis)
    beyond = np.maximum(distance - _reach(fibres)[nearest], 0.0)[:, None] * (held < FULL_BOND)
    spacing[..., 0] = np.minimum(spacing[..., 0], spacing[host][:, :1]) + 2 * beyond


def _spread(body: Body, steel: Reinforcement) -> sparse.csr_array:
    """(cells, fibres): the steel ratio that each fibre gives each cell, by its overlap with a strip."""
    fibres, dimensions = steel.fibres, body.host.dimensions
    pitch = np.array([getattr(source, "spacing", 0.0) for source in steel.sources])[fibres["source"]]
    diameter = fibres["diameter"]
    reach = np.where((pitch > 0) & (pitch <= WIDEST_GRID), pitch / 2, _reach(fibres)) * (
        fibres["segment"] >= 0
    )
    deep = np.maximum(_BONDED_COVERS * (fibres["cover"] + diameter / 2), body.case.panel.thickness / 4)
    wide = np.flatnonzero(np.maximum(reach, body.mesh.solid))
    points, size = fibres["point"] * [1, 1, dimensions - 2], np.linalg.norm(body.axes, axis=2).max()
    radius = np.hypot(reach.max(), deep.max() * body.mesh.solid) + 0.75 * size
    tiny, along = 1e-3 * body.mesh.size, fibres["direction"]
    sides = [
        (along, np.maximum(fibres["length"] / 2, tiny)),
        (np.cross([0.0, 0.0, 1.0], along), np.maximum(reach, tiny)),
        *[(np.tile([0.0, 0.0, 1.0], (len(fibres), 1)), deep)] * body.mesh.solid,
    ]
    ways, halves = (np.stack(part, axis=1)[wide] for part in zip(*sides, strict=True))
    box, cell, share = overlaps(body.centres, body.axes, points[wide], ways, halves, radius)
    fibre = wide[box]
    own = np.setdiff1d(np.arange(len(fibres)), fibre)
    fibre, cell = np.append(fibre, own), np.append(cell, fibres["cell"][own])
    share = np.append(share, np.ones(len(own)))
    ratio = fibres["volume"] / np.bincount(fibre, share * body.volume[cell])
    return sparse.csr_array((ratio[fibre] * share, (cell, fibre)), shape=(len(body.volume), len(fibres)))
