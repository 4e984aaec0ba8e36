"""The state of a problem at one step, and what it means for each cell, bar and strip."""

from functools import cached_property

import numpy as np

from ...fem.block import Block
from ...materials.law import Floats, Ints
from ...materials.shear_crack import RESIDUAL
from ...materials.tensors import principal
from ...results.records import BROKEN, YIELDED, Fields
from ..build.body import Mask
from ..problem import Problem
from .crack_widths import characteristic_widths, mean_widths
from .states import BlockState, Cells, Strips

_SLIPPING = 0.01  # of the slip that spends a shear crack's interlock


class Snapshot:
    """A copy of the last committed state. What follows from it is worked out only when asked for."""

    def __init__(self, problem: Problem, u: Floats, applied: Floats, internal: Floats, driven: Mask) -> None:
        """`driven` (nodes, 3) marks where a prescribed displacement loads the wall."""
        self._driven, self._has_crept = driven, problem.has_crept
        self.problem, self.u, self.applied, self.internal = problem, u, applied, internal
        self.active = problem.body.active.copy()
        self._blocks = {
            id(block): BlockState(
                block.strain.copy(),
                block.stress.copy(),
                block.kept_state(),
                block.force.copy(),
                block.weight > 0,
            )
            for block in problem.structure.blocks
        }
        # Each element's in-plane forces, and the products of its slopes that they do work on.
        bent = [block for block in problem.structure.blocks if len(block.elements.slopes)]
        tilt, first = np.zeros((sum(block.size for block in bent), 4)), 0
        for block in bent:
            tilt[first : (first := first + block.size), : block.tilt.shape[1]] = block.tilt
        self.thrust = np.concatenate([np.zeros((0, 3)), *(block.thrust for block in bent)])
        self.slopes, self.sway = (
            np.column_stack([tilt[:, 2:] ** 2, 2 * tilt[:, 2] * tilt[:, 3]]),
            tilt[:, :2] ** 2,
        )

    def of(self, block: Block) -> BlockState:
        return self._blocks[id(block)]

    @cached_property
    def total(self) -> Floats:
        """(3,) the sum of all loads, with the forces that prescribed displacements take."""
        applied, internal = map(self.problem.body.forces, (self.applied, self.internal))
        return np.asarray(np.where(self._driven, internal, applied).sum(axis=0))

    @property
    def reactions(self) -> Floats:
        """What the supports give: the wall's own forces, without those of the springs, less the loads."""
        reactions = self.internal - self.applied
        if springs := self.problem.springs:
            np.subtract.at(reactions, springs.elements.dofs, self.of(springs).force)
        return np.asarray(reactions)

    @cached_property
    def cells(self) -> Cells:
        parts, count = self.problem.concrete.parts, len(self.active)
        columns: list[list[np.ndarray]] = []
        for part in parts:
            now = self.of(part.block)
            points = part.by_cell(np.arange(len(now.strain)))[:, :, self.problem.concrete.faces].transpose(
                2, 0, 1
            )
            flat = points.ravel()
            damage = part.law.damage(part.block.group[flat], now.strain[flat], now.state[flat])
            opening = damage.crack_strain.reshape(points.shape)
            widest = np.arange(0, points.size, points.shape[2]).reshape(points.shape[:2]) + opening.argmax(
                axis=2
            )
            columns.append(
                [
                    now.strain[points].mean(axis=2),
                    now.stress[points].mean(axis=2),
                    opening.mean(axis=2),
                    damage.crack_normal[widest],
                    damage.band[widest],
                    damage.cracked.reshape(points.shape).any(axis=2) & self.active[part.cells],
                    damage.crushing.reshape(points.shape).max(axis=2) * self.active[part.cells],
                ]
            )
        order = np.empty(count, int)
        order[np.concatenate([part.cells for part in parts])] = np.arange(count)
        return Cells(*(np.concatenate(column, axis=1)[:, order] for column in zip(*columns, strict=True)))

    @cached_property
    def steel_state(self) -> Ints:
        """Of each steel fibre: ELASTIC, YIELDED or BROKEN."""
        steel = self.problem.steel
        if steel.block is None:
            return np.zeros(0, np.int64)
        now = self.of(steel.block)
        return np.asarray(
            np.where(
                steel.law.broken(steel.block.group, now.state), BROKEN, YIELDED * steel.law.yielded(now.state)
            )
            * now.present
        )

    @cached_property
    def shear_slip(self) -> Floats:
        """(2, cells) the slip of a critical shear crack over that which spends its interlock: in the plane,
        and across a shell."""
        problem, slip = self.problem, np.zeros((2, len(self.active)))
        slip[0] = problem.sections.slip(lambda block: self.of(block).state)
        if problem.across:
            slip[1] = problem.across.slip(self.of(problem.across.block).state)
        return np.asarray(slip * self.active)

    @property
    def sheared_through(self) -> Mask:
        """(cells,) where a shear crack across a shell has lost all of its interlock."""
        return np.asarray(self.shear_slip[1] >= 1 - RESIDUAL)

    @cached_property
    def pull_out(self) -> Floats:
        """Of each steel fibre, the work of its slip over that of all loads; 0 until it has slipped 0.1 mm."""
        steel = self.problem.steel
        if steel.block is None:
            return np.zeros(0)
        slip, work = steel.law.pulled_out(steel.block.group, self.of(steel.block).state)
        return np.asarray(
            (slip > 0.1) * work * steel.fibres["volume"] / max(abs(self.internal @ self.u), 1e-300)
        )

    @cached_property
    def strips(self) -> Strips:
        frp = self.problem.frp
        strain, stress, spent = np.zeros((3, len(frp.pieces.strip)))
        active, slipped = np.zeros((2, len(strain)), bool)
        if not frp.strips:
            return Strips(strain, stress, slipped, slipped, active)
        for block, members in zip(frp.blocks, frp.members, strict=True):
            now = self.of(block)
            strain[members], stress[members], active[members] = (
                now.strain[:, 0],
                now.stress[:, 0],
                now.present,
            )
            spent[members] = frp.law.spent(block.group, now.state)
        if frp.bond_block:
            gone = frp.bond_law.spent(frp.bond_block.group, self.of(frp.bond_block).state) >= 1
            slipped[frp.members[-1]] = gone[frp.joints].all(axis=1)
        peels, strength = (
            frp.peels[frp.pieces.strip],
            np.array([s.spec.strength for s in frp.strips])[frp.pieces.strip],
        )
        failed = active & (spent > 0)
        return Strips(
            strain * active * ~failed,
            stress / strength * active,
            (slipped & active) | (failed & peels),
            failed & ~peels,
            active,
        )

    @cached_property
    def mean_widths(self) -> tuple[Floats, Floats]:
        """(sides, cells) of one crack, and the spacing that they rest on."""
        width, spacing = mean_widths(self.problem, self.cells, self.characteristic_widths)
        return width * self.active, spacing

    @cached_property
    def characteristic_widths(self) -> Floats:
        return characteristic_widths(self.problem, self.cells, self.of, self._has_crept) * self.active

    def fields(self) -> Fields:
        cells, steel, strips = self.cells, self.problem.steel, self.strips
        sides, count, components = cells.strain.shape
        most, least, _ = principal(cells.strain.reshape(-1, components), shear=0.5)
        width, spacing = self.mean_widths
        segment, bars = steel.fibres["segment"], len(steel.area)
        embedded = segment >= 0
        bar_strain, bar_stress = np.zeros((2, bars))
        bar_state, grid_state = np.zeros(bars, np.int8), np.zeros(count, np.int8)
        if steel.block:
            now = self.of(steel.block)
            bar_strain[segment[embedded]], bar_stress[segment[embedded]] = (
                steel.own_strain(now.strain)[embedded],
                now.stress[embedded, 0],
            )
            np.maximum.at(bar_state, segment[embedded], self.steel_state[embedded].astype(np.int8))
            np.maximum.at(
                grid_state, steel.fibres["cell"][~embedded], self.steel_state[~embedded].astype(np.int8)
            )
        return Fields(
            displacement=self.problem.body.movements(self.u),
            active=self.active,
            crack_width=width,
            crack_spacing=spacing,
            crack_normal=cells.crack_normal,
            cracked=cells.cracked,
            crushing=cells.crushing,
            strain_max=most.reshape(sides, count),
            strain_min=least.reshape(sides, count),
            stress=np.pad(cells.stress * self.active[:, None], ((0, 0), (0, 0), (0, 6 - components))),
            grid_state=grid_state,
            bar_strain=bar_strain[steel.drawn],
            bar_stress=bar_stress[steel.drawn],
            bar_state=bar_state[steel.drawn],
            bar_active=self.active[steel.cell[steel.drawn]],
            frp_strain=strips.strain,
            frp_utilisation=strips.utilisation,
            frp_debonded=strips.debonded,
            frp_broken=strips.broken,
            frp_active=strips.active,
            sheared=self.shear_slip.max(axis=0) > _SLIPPING,
            characteristic_crack_width=self.characteristic_widths,
        )
