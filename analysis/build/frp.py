"""FRP as fibres on the cells. Unless it is anchored throughout, each strip can slip along its length."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import shapely

from ...fem.block import Block, Elements, fibre_elements, spring_elements
from ...materials.bond import BETWEEN_CRACKS, Bond, fibre_law, peeling_strain
from ...materials.brittle import Brittle
from ...materials.law import Floats, Ints
from ...materials.wrap import PARTING_STRAIN
from ...meshes.bars_in_cells import cut_lines
from ...model.errors import InputError
from ...model.geometry import closed_end, edge_line, held_share
from ...model.schema.bars import Edge
from ...model.schema.case import Case
from ...model.schema.frp import Frp
from ...results.records import Assumption
from . import properties
from .body import Body, Mask
from .frp_layout import Strip, strips

_PIECES_IN_BOND_LENGTH = 4
_MOST_PIECES = 600  # beyond this many, pieces grow and the bond law is stretched to suit them


@dataclass(frozen=True)
class Pieces:
    """Strips cut at the borders of cells and, if they can slip, finer still. In order along each strip."""

    strip: Ints
    cell: Ints
    ends: Floats  # (pieces, 2, 3)

    @property
    def length(self) -> Floats:
        return np.asarray(np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1))

    def pick(self, chosen: Ints | Mask) -> Pieces:
        return Pieces(self.strip[chosen], self.cell[chosen], self.ends[chosen])


class Strengthening:
    """All FRP of a case. `blocks[i]` holds the pieces `members[i]`, one point each."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self.strips = strips(body.case, body.mesh.size)
        self.blocks: list[Block] = []
        self.members: list[Ints] = []
        self.bond_block: Block | None = None
        self.anchored = np.zeros(0, np.int64)  # slips that are held at zero
        self.pieces = Pieces(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 2, 3)))
        if not self.strips:
            return
        pieces = self._cut()
        self._fc = [self._strength_under(pieces.cell[pieces.strip == i]) for i in range(len(self.strips))]
        self._bonds = [
            _bond(strip, fc) if i in pieces.strip else None
            for i, (strip, fc) in enumerate(zip(self.strips, self._fc, strict=True))
        ]
        self.pieces = pieces = self._refine(pieces)
        self.peels = np.array([self._limit(i) < strip.spec.strength for i, strip in enumerate(self.strips)])
        self.law = Brittle([fibre_law(strip.spec.E, self._limit(i)) for i, strip in enumerate(self.strips)])
        slips = np.array([bond is not None for bond in self._bonds])[pieces.strip]
        if (fixed := np.flatnonzero(~slips)).size:
            fixed = fixed[np.argsort(pieces.cell[fixed], kind="stable")]
            self._add(fixed, self._fibres(pieces.pick(fixed), pieces.cell[fixed]))
        if (loose := np.flatnonzero(slips)).size:
            self._add(loose, self._slipping(pieces.pick(loose)))

    def _add(self, members: Ints, elements: Elements) -> None:
        self.members.append(members)
        self.blocks.append(Block(elements, self.law, self.pieces.strip[members]))
        self.blocks[-1].weight[:] = 0.0

    def bond(self, stage: str | None, u: Floats) -> bool:
        """Bond the FRP of a stage, free of strain, to the cells that stand. Returns whether there was any."""
        due = np.array([strip.spec.stage == stage for strip in self.strips], bool)
        for block, members in zip(self.blocks, self.members, strict=True):
            block.switch_on(
                np.flatnonzero(due[block.group] & self._body.active[self.pieces.cell[members]]), u
            )
        return bool(due.any())

    def free_edge_ends(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Each end that can peel of a sheet on an edge: its strip, its place and that of the other end."""
        for i, strip in enumerate(self.strips):
            ends = np.array([strip.start, strip.end], float)
            if getattr(strip.spec, "edge", None) and self._bonds[i]:
                yield from ((i, a, b) for a, b in (ends, ends[::-1]) if not self._is_held(strip, a))

    def progress(self, index: int) -> tuple[float, bool]:
        """The highest strain of a strip that can slip, and whether it has begun to peel or break."""
        block = self.blocks[-1]
        own = (block.group == index) & (block.weight > 0)
        spent = self.law.spent(block.group, block.state)[own]
        return float(block.strain[own, 0].max(initial=0.0)), bool((spent > 1e-9).any())

    def peel_at(self, index: int, strain: float) -> None:
        """Let a strip peel at this strain, if that comes before its own limit."""
        spec = self.strips[index].spec
        limit = min(self._limit(index), spec.E * strain)
        self.peels[index] = limit < spec.strength
        self.law.change(index, fibre_law(spec.E, limit))

    def assumptions(self) -> list[Assumption]:
        rows = []
        for i in {strip.key: i for i, strip in enumerate(self.strips)}.values():
            key, spec, bond = self.strips[i].key, self.strips[i].spec, self._bonds[i]
            if bond:
                rule = (
                    "fib Bulletin 90, Lu et al. (2005)" if isinstance(spec, Frp) else "Seracino et al. (2007)"
                )
                rows += [
                    Assumption(
                        key, "bond_energy", bond.energy, "ENERGY", "given" if spec.bond_energy else rule
                    ),
                    Assumption(
                        key, "bond_strength", bond.strength, "STRESS", "given" if spec.bond_strength else rule
                    ),
                    Assumption(
                        key,
                        "limiting strain",
                        self._limit(i) / spec.E,
                        "RATIO",
                        "debonding at cracks, or rupture",
                    ),
                ]
        return rows

    def pull_off(self) -> Floats:
        """For each piece, the stress that it holds across a shear crack there, by its nearer free end.

        A short bond holds the sine of its share of the bond length (Chen and Teng 2001). It is also brittle,
        and lets go before the longer ones beside it have their peak, for which the sine counts twice.
        """
        pieces, specs = self.pieces, [strip.spec for strip in self.strips]
        most = np.array([spec.strength for spec in specs])[pieces.strip]
        middles = pieces.ends.mean(axis=1)[:, :2]
        for i, (strip, bond, length) in enumerate(
            zip(self.strips, self._bonds, self._bond_lengths(), strict=True)
        ):
            own, held = pieces.strip == i, PARTING_STRAIN * strip.spec.E
            free = [end for end in (strip.start, strip.end) if not self._is_held(strip, np.array(end))]
            if bond:
                held = bond.pull_off(strip.spec.E, strip.area / strip.bonded)
            if bond and free:
                reach = np.linalg.norm(middles[own, None] - free, axis=2).min(axis=1) / length
                held = held * np.sin(np.pi / 2 * reach.clip(0, 1)) ** 2
            most[own] = np.minimum(most[own], held)
        return np.asarray(most)

    def _cut(self) -> Pieces:
        body, dimensions = self._body, self._body.host.dimensions
        side, depth = np.array([(strip.side, strip.depth) for strip in self.strips]).T
        lines = np.array([[(*strip.start, 0.0), (*strip.end, 0.0)] for strip in self.strips])
        # In a solid, a strip is cut at the level of each face that it might lie on.
        levels = np.unique(body.mesh.thickness) if body.mesh.solid else np.zeros(1)
        parts = []
        for level in levels:
            lines[:, :, 2] = (side * (level / 2 - depth))[:, None]
            cut = cut_lines(body.mesh, lines[:, :, :dimensions])
            ends = np.pad(cut.ends, ((0, 0), (0, 0), (0, 3 - dimensions)))
            ends[:, :, 2] = (side[cut.line] * (body.mesh.thickness[cut.cell] / 2 - depth[cut.line]))[:, None]
            on = body.mesh.thickness[cut.cell] == level if body.mesh.solid else slice(None)
            parts.append((cut.line[on], cut.cell[on], ends[on]))
        pieces = Pieces(*(np.concatenate(part) for part in zip(*parts, strict=True)))
        along = np.linalg.norm(pieces.ends.mean(axis=1)[:, :2] - lines[pieces.strip, 0, :2], axis=1)
        # A stretch on a border between cells is kept once.
        pieces = pieces.pick(
            np.unique(np.column_stack([pieces.strip, along.round(5)]), axis=0, return_index=True)[1]
        )
        for key in sorted(
            {strip.key for strip in self.strips} - {self.strips[i].key for i in np.unique(pieces.strip)}
        ):
            raise InputError(
                "lies on no concrete; move it out of the opening and onto the wall", key, body.case.source
            )
        return pieces

    def _strength_under(self, cells: Ints) -> float | None:
        zone = int(self._body.concrete_zone[cells[len(cells) // 2]]) if len(cells) else 0
        return properties.compressive_strength(self._body.concrete(zone))

    def _limit(self, index: int) -> float:
        """The stress at which a strip breaks, or peels from the cracks that it spans."""
        strip, bond, fc = self.strips[index], self._bonds[index], self._fc[index]
        spec, thickness = strip.spec, strip.area / strip.bonded
        if bond is None:
            return spec.strength
        if not (fc and isinstance(spec, Frp)):
            return min(spec.strength, BETWEEN_CRACKS * bond.pull_off(spec.E, thickness))
        if not (spec.edge or spec.anchorage == "ends" or self._body.case.acts_out_of_plane):
            # Only the many cracks of a face that bends pull a sheet from both sides, and let it hold more.
            return min(spec.strength, bond.pull_off(spec.E, thickness))
        tougher = bond.energy / Bond.of_sheet(fc, strip.coverage).energy
        return min(spec.strength, spec.E * peeling_strain(fc, spec.E * thickness) * math.sqrt(tougher))

    def _bond_lengths(self) -> Floats:
        pairs = zip(self.strips, self._bonds, strict=True)
        return np.array([bond.length(s.spec.E, s.area / s.bonded) if bond else np.inf for s, bond in pairs])

    def _refine(self, pieces: Pieces) -> Pieces:
        wanted = pieces.length / self._bond_lengths()[pieces.strip] * _PIECES_IN_BOND_LENGTH
        count = np.maximum(
            np.ceil(wanted * min(1.0, _MOST_PIECES / max(wanted.sum(), 1.0)) - 1e-9), 1
        ).astype(int)
        fine = pieces.pick(np.repeat(np.arange(len(count)), count))
        order = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
        shares = (order[:, None] + np.arange(2)) / np.repeat(count, count)[:, None]
        return replace(fine, ends=fine.ends[:, :1] + shares[:, :, None] * np.diff(fine.ends, axis=1))

    def _fibres(self, pieces: Pieces, cells: Ints) -> Elements:
        area, direction = (
            np.array([s.area for s in self.strips])[pieces.strip],
            np.diff(pieces.ends, axis=1)[:, 0],
        )
        return fibre_elements(
            self._body.host,
            cells,
            pieces.ends.mean(axis=1),
            direction / pieces.length[:, None],
            area * pieces.length,
        )

    def _slipping(self, pieces: Pieces) -> Elements:
        """Pieces strained by the concrete and by the change of slip along them, and the bond's springs."""
        body, length = self._body, pieces.length
        apart = np.linalg.norm(pieces.ends[1:, 0, :2] - pieces.ends[:-1, 1, :2], axis=1) > 1e-4
        opens = np.append(True, apart | (np.diff(pieces.strip) != 0))
        self.joints = joints = (np.arange(len(length)) + np.cumsum(opens) - 1)[:, None] + np.arange(2)
        places, strip = np.zeros((joints.max() + 1, 3)), np.zeros(joints.max() + 1, np.int64)
        places[joints], strip[joints] = pieces.ends, pieces.strip[:, None]
        slips = body.add_freedoms(places)

        # Pieces too long for the bond length get a weaker bond of the same energy (Turon et al. 2007).
        longest = np.zeros(len(self.strips))
        np.maximum.at(longest, pieces.strip, length)
        weaker = np.minimum(
            self._bond_lengths() / np.maximum(_PIECES_IN_BOND_LENGTH * longest, 1e-9) * (1 + 1e-6), 1.0
        )
        bonds = [bond or Bond(1.0, 1.0) for bond in self._bonds]
        self.bond_law = Brittle(
            [replace(b, strength=b.strength * w).slip_law() for b, w in zip(bonds, weaker, strict=True)]
        )
        glued = (
            np.bincount(joints.ravel(), np.repeat(length / 2, 2))
            * np.array([s.bonded for s in self.strips])[strip]
        )
        self.bond_block = Block(
            spring_elements(slips[:, None], np.ones((len(slips), 1)), glued), self.bond_law, strip
        )

        ends = np.flatnonzero(np.bincount(joints.ravel()) == 1)
        self.anchored = slips[[end for end in ends if self._is_held(self.strips[strip[end]], places[end])]]
        plain = self._fibres(pieces, pieces.cell)
        rows = np.concatenate([plain.rows, (np.array([-1, 1]) / length[:, None])[:, None]], axis=2)
        slopes = np.pad(body.host.slopes(pieces.cell), ((0, 0), (0, 0), (0, 2)))
        dofs = np.hstack([body.host.dofs(pieces.cell), slips[joints]])
        return Elements(
            dofs, np.arange(len(rows) + 1), rows, plain.weight, pieces.cell, slopes, plain.stretch
        )

    def _is_held(self, strip: Strip, end: Floats) -> bool:
        """Whether an end is anchored, turns round an edge, or runs into a plane of symmetry."""
        if isinstance(strip.spec, Frp) and strip.spec.closed_side:
            turn = closed_end(self._body.case, strip.spec)
            if turn.distance(shapely.Point(end[:2])) < 1e-3:
                return True
        return strip.spec.anchorage == "ends" or any(
            abs(end[axis] - level) < 1e-4 and strip.start[axis] != strip.end[axis]
            for axis, level in _mirrors(self._body.case)
        )


def _bond(strip: Strip, fc: float | None) -> Bond | None:
    spec = strip.spec
    if spec.anchorage == "full" or getattr(spec, "wrap", None):
        return None
    if fc:
        bond = Bond.of_sheet(fc, strip.coverage) if isinstance(spec, Frp) else Bond.of_bar(fc)
    elif spec.bond_energy:
        bond = Bond(spec.bond_energy, 10 * spec.bond_energy)  # a usual final slip of 0.2 mm
    else:
        return None  # an elastic material with no strength does not let go
    return Bond(spec.bond_energy or bond.energy, spec.bond_strength or bond.strength)


def _mirrors(case: Case) -> Iterator[tuple[int, float]]:
    """The axis across each plane of symmetry, and its place: a whole edge that is fixed only across itself.

    The base and the top must also be kept from turning, or they would be plain rollers.
    """
    for edge in get_args(Edge):
        axis = int(edge in ("bottom", "top"))
        whole, free = ["y", "rx"] if axis else ["x"], ["xy"[1 - axis], "z"]
        if min(held_share(case, edge, way) for way in whole) > 0.999 and not any(
            held_share(case, edge, way) for way in free
        ):
            yield axis, edge_line(case, edge, None)[0][axis]
