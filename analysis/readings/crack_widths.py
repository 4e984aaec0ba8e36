"""Crack widths, (sides, cells). At bars they follow EN 1992-1-1, 7.3.4, with the analysis's stress."""

from collections.abc import Callable

import numpy as np

from ...fem.block import Block
from ...materials import defaults
from ...materials.law import Floats
from ..build import properties
from ..problem import Problem
from .states import BlockState, Cells

_COVER, _BOND = 3.4, 0.8 * 0.425  # k3, and k1 k4 of ribbed bars
_SHORT, _LASTING = 0.6, 0.4  # kt
_LEAST_STRAIN = 0.6  # of that at the crack
_SCATTER = 1.7  # the characteristic width over the mean (ENV 1992-1-1, 4.4.2.4)
_CROSSES = 0.25  # cos² of a crack's normal to bars, from which they control it

StateOf = Callable[[Block], BlockState]


def _cosines(problem: Problem, cells: Cells) -> Floats:
    """(sides, cells, 2) of each crack's normal to the bars' two axes."""
    (nx, ny, _), concrete = np.moveaxis(cells.crack_normal, 2, 0), problem.concrete
    x, y = concrete.bonding.axis[:, concrete.faces].T
    return np.abs(np.stack([nx * x + ny * y, ny * x - nx * y], axis=-1))


def mean_widths(problem: Problem, cells: Cells, characteristic: Floats) -> tuple[Floats, Floats]:
    """Width and spacing. Away from bars, and as they yield, the width follows from the cell's own strain."""
    bonding, panel = problem.concrete.bonding, problem.case.panel
    along_axes = bonding.spacing[:, problem.concrete.faces].swapaxes(0, 1)
    spacing = 1 / ((_cosines(problem, cells) / along_axes).sum(axis=2) + 1e-12)
    extent = np.abs(cells.crack_normal[..., :2]) @ [panel.length, panel.height]
    bonded = (spacing < 2 * extent) & bonding.strength.any(axis=(1, 2))
    spacing = np.where(bonded, np.minimum(spacing, extent / 2), np.maximum(cells.band, 1e-9))
    spacing = np.minimum(spacing, problem.body.mesh.thickness / (np.abs(cells.crack_normal[..., 2]) + 1e-9))
    # Strain that has gathered in one row of cells opens a crack by that row's width alone.
    spread = 1 - problem.concrete.gathered(cells.crack_strain)
    length = np.maximum(np.minimum(spacing, problem.concrete.reach) * spread, np.minimum(cells.band, spacing))
    yielded = (cells.crack_strain - bonding.yield_strain) * length
    at_bars = np.maximum(characteristic / _SCATTER, yielded)
    return np.where(characteristic > 0, at_bars, cells.crack_strain * length), spacing


def characteristic_widths(problem: Problem, cells: Cells, of: StateOf, lasting: bool) -> Floats:
    """0 where there is no open crack, or no bar crosses it."""
    if problem.steel.block is None or not cells.crack_strain.any():
        return np.zeros_like(cells.crack_strain)
    concrete, cosines = problem.concrete, _cosines(problem, cells)
    strain, spacing = (
        (concrete.bonding.shares @ own).reshape(len(concrete.spec), -1, 2)[:, concrete.faces].swapaxes(0, 1)
        for own in _of_fibres(problem, cells, of, _LASTING if lasting else _SHORT)
    )
    cosines = cosines * ((spacing > 1e-6) & (cosines**2 > _CROSSES))
    # Cracks that two sets of bars cross have the spacing of (7.15), and a strain that both add to.
    cosines /= np.linalg.norm(cosines, axis=2, keepdims=True) + 1e-30
    opening = (strain * np.minimum(2 * cosines**2, 1.0)).sum(axis=2)
    often = (cosines / (spacing + 1e-9)).sum(axis=2)
    return np.asarray(opening / (often + 1e-30) * (cells.crack_strain > 0))


def _of_fibres(problem: Problem, cells: Cells, of: StateOf, kt: float) -> tuple[Floats, Floats]:
    """εsm − εcm of (7.9), and the largest spacing of (7.11)."""
    steel, concrete, zones = problem.steel, problem.concrete, problem.bar_zones
    assert steel.block is not None
    bars, way, cell = of(steel.block), steel.fibres["direction"], steel.fibres["cell"]
    dyad = np.column_stack([way[:, 0] ** 2, way[:, 1] ** 2, way[:, 0] * way[:, 1]])
    evenness, in_tension = _tension_zone(problem, cells.strain[..., :3], dyad)
    evenness, in_tension = zones.mean @ evenness, zones.mean @ in_tension
    ratio = zones.steel / np.minimum(zones.depth, in_tension / 3 + evenness * zones.height) + 1e-9
    spacing = _COVER * zones.cover + _BOND * (1 + evenness) / 2 * steel.fibres["diameter"] / ratio

    modulus = np.array([one.E for one in steel.steels])[steel.kind]
    # Of a prestressed bar, only the strain since the concrete beside it was free of stress counts.
    beside = np.einsum("fi,fi->f", cells.strain.mean(axis=0)[cell, :3], dyad)
    mean = np.where(steel.prestress > 0, beside, steel.own_strain(bars.strain))
    at_crack = zones.mean @ ((mean + between_cracks(problem, of) / modulus) * bars.present)
    at_crack /= zones.mean @ bars.present + 1e-12
    ft = [
        s.ft or defaults.tensile_strength(properties.compressive_strength(s) or 1.0) for s in concrete.specs
    ]
    relief = (
        kt
        * np.array(ft)[concrete.spec[cell]]
        * (1 / (ratio * modulus) + 1 / concrete.shear_constants[cell, 0])
    )
    spacing = np.minimum(spacing, 1e4)
    # Bars yield at the crack alone, and not all along a spacing of metres.
    at_crack -= (at_crack - steel.fy / modulus).clip(0) * (1 - _SCATTER * zones.length / spacing).clip(0)
    return np.maximum(at_crack - relief, _LEAST_STRAIN * at_crack).clip(0), spacing


def between_cracks(problem: Problem, of: StateOf) -> Floats:
    """The stress that each fibre takes over at a crack from the concrete that it is bonded to."""
    concrete = problem.concrete
    x, y = np.moveaxis(concrete.bonding.axis, 2, 0)
    stress = np.zeros((*x.shape, 3))
    for part in concrete.parts:
        stress[part.cells] = part.by_cell(of(part.block).stress).mean(axis=1)[..., :3]
    xx, yy, xy = np.moveaxis(stress, 2, 0)
    major = xx * x * x + yy * y * y + 2 * xy * x * y
    volume = problem.body.volume[:, None] * np.polynomial.legendre.leggauss(x.shape[1])[1] / 2
    pull = np.stack([major, xx + yy - major], axis=-1).clip(0) * volume[..., None]
    return np.asarray(pull.ravel() @ concrete.bonding.shares / problem.steel.fibres["volume"])


def _tension_zone(problem: Problem, strain: Floats, dyad: Floats) -> tuple[Floats, Floats]:
    """For each fibre, the member's lesser tensile strain over its greater, and the depth that is in tension.

    That depth is taken as half the member at least, since single cells between cracks may be unstrained.
    """
    body, fibres, zones = problem.body, problem.steel.fibres, problem.bar_zones
    if body.mesh.solid:
        middle, half = (
            fibres["point"] * [1, 1, 0],
            np.outer(body.mesh.thickness[fibres["cell"]] / 2, [0, 0, 1]),
        )
        faces = strain[0, body.tree.query(np.array([middle + half, middle - half]))[1]]
    else:
        faces = strain[:, fibres["cell"]]
    sides = np.einsum("sfi,fi->sf", faces, dyad)
    greater, lesser = sides.max(axis=0).clip(1e-12), sides.min(axis=0)
    evenness, share = (lesser / greater).clip(0, 1), greater / (greater - lesser.clip(max=0))
    profile = np.einsum("fsi,fi->fs", strain.mean(axis=0)[zones.across], dyad[zones.at_edge])
    pulled, ends = (
        np.cumprod(profile > 0, axis=1).mean(axis=1),
        np.sort(profile[:, [0, -1]], axis=1).clip(1e-12),
    )
    evenness[zones.at_edge], share[zones.at_edge] = (pulled == 1) * ends[:, 0] / ends[:, 1], pulled
    return evenness, np.maximum(share, 0.5) * zones.height
