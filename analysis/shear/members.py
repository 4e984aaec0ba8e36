"""The upright and level sections through a wall that have few stirrups or none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...materials.law import Floats, Ints
from ..build.body import Body
from ..build.concrete import ConcreteBody
from .tension_steel import Fibres

_WELL_TIED = 0.2  # ρ fy over √fc of stirrups that keep any one crack from taking over (assumed)


@dataclass(frozen=True)
class Section:
    """A cut across a member, from face to face. Pairs are for its low side in tension, then its high side."""

    axis: int  # along the member
    at: float
    bottom: float
    top: float
    cells: Ints
    step: float  # the length of its cells along the member
    web: float
    depth: tuple[float, float]
    stiffness: tuple[float, float]  # E·A of the steel in tension, over the web's thickness
    stirrups: float  # ρ fy
    strips: tuple[
        float, float
    ]  # the shear stress that FRP carries across a crack at 45°, if negative or positive


def untied_sections(body: Body, concrete: ConcreteBody, fibres: Fibres, axis: int) -> Iterator[Section]:
    corners = body.nodes[body.mesh.cells][:, :, [axis, 1 - axis]]
    low, high = corners.min(axis=1), corners.max(axis=1)
    steps, along, across = (high - low)[:, 0], fibres.point[:, axis], fibres.point[:, 1 - axis]
    ties = fibres.strength * fibres.dyad[:, 1 - axis] * ~fibres.is_frp
    crossing = np.maximum(fibres.dyad[:, 1 - axis, None] + fibres.dyad[:, 2:] * [-1, 1], 0.0)
    strips = (fibres.strength * fibres.is_frp)[:, None] * crossing
    bars = fibres.stiffness * fibres.dyad[:, axis] / steps[fibres.cell]
    for at in _stations(low[:, 0] + steps / 2, steps):
        crossed = np.flatnonzero((low[:, 0] < at) & (at <= high[:, 0]) & body.active)
        crossed = crossed[np.argsort(low[crossed, 1])]
        gaps = low[crossed[1:], 1] > np.maximum.accumulate(high[crossed, 1])[:-1] + 1e-6
        for cells in np.split(crossed, np.flatnonzero(gaps) + 1) if len(crossed) else []:
            bottom, top, web = low[cells, 1].min(), high[cells, 1].max(), body.mesh.thickness[cells].min()
            # A crack crosses the stirrups of about one height.
            half = (top - bottom) / 2
            window = min(at + half, high[:, 0].max()) - max(at - half, 0.0)
            near = (np.abs(along - at) < half) & (across > bottom) & (across < top)
            volume = window * 2 * half * web
            stirrups = ties[near].sum() / volume
            fc = concrete.shear_constants[cells, 1].mean()
            if stirrups > _WELL_TIED * np.sqrt(fc) or not concrete.can_crack[cells].all():
                continue
            held = np.flatnonzero(np.isin(fibres.cell, cells))
            reach = np.array([top - across[held], across[held] - bottom])
            pulled = bars[held] * (reach > half - 1e-6)
            stiffness = pulled.sum(axis=1)
            depth = np.maximum((pulled * reach).sum(axis=1) / (stiffness + 1e-30), half)
            if stiffness.any():
                yield Section(
                    axis,
                    at,
                    bottom,
                    top,
                    cells,
                    steps[cells].mean(),
                    web,
                    tuple(depth),
                    tuple(stiffness / web),
                    stirrups,
                    tuple(strips[near].sum(axis=0) / volume),
                )


def _stations(middles: Floats, widths: Floats) -> Iterator[float]:
    """About one through each row of cells."""
    last = -np.inf
    for i in np.unique(middles.round(3), return_index=True)[1]:
        if middles[i] - last > 0.45 * widths[i]:
            yield (last := middles[i])
