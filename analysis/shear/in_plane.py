"""The shear strength of slender members with few stirrups or none, such as lintels, in the wall's plane.

As a section nears its strength, its cells may slip along it, each at its share of that strength.
"""

from collections.abc import Callable
from dataclasses import fields

import numpy as np
from scipy import sparse

from ...fem.block import Block
from ...materials import shear_crack
from ...materials.cracking.concrete import SmearedCrack
from ...materials.law import Floats
from ..build.body import Body
from ..build.concrete import ConcreteBody
from .members import Section, untied_sections
from .tension_steel import Fibres

#: M/(V d) below which struts and ties carry the load and the cells alone decide, and from which the limit
#: holds in full (assumed)
_DEEP, _SLENDER = 1.5, 1.8
_NEAR = 0.75  # the share of its strength from which a section's cells are limited


class ShearInPlane:
    """Only the default concrete can slip, so only its sections are watched."""

    def __init__(self, body: Body, concrete: ConcreteBody, fibres: Fibres, blocks: list[Block]) -> None:
        self._body, self._concrete, self._fibres = body, concrete, fibres
        self._blocks = [block for block in blocks if (block.elements.cell >= 0).all()]
        self._cracking = [(part, part.law) for part in concrete.parts if isinstance(part.law, SmearedCrack)]
        self._sections: list[Section] = []

    def survey(self) -> None:
        """Find the sections of the wall as it now stands."""
        body, own = self._body, [cell for part, _ in self._cracking for cell in part.cells]
        found = (s for axis in (0, 1) for s in untied_sections(body, self._concrete, self._fibres, axis))
        self._sections = (
            [s for s in found if np.isin(s.cells, own).all()] if len(self._fibres.cell) and own else []
        )
        if not self._sections:
            return
        names = [field.name for field in fields(Section) if field.name != "cells"]
        self._of = of = {name: np.array([getattr(s, name) for s in self._sections]) for name in names}
        self._height = of["top"] - of["bottom"]
        self._was_limited = np.zeros(len(self._height), bool)
        cells = np.concatenate([s.cells for s in self._sections])
        row = np.repeat(np.arange(len(self._height)), [len(s.cells) for s in self._sections])
        volumes = sparse.csr_array(
            (body.volume[cells], (row, cells)), shape=(len(self._height), len(body.volume))
        )
        self._mean = sparse.diags_array(1 / volumes.sum(axis=1)) @ volumes  # over each section's cells
        self._area = volumes.sum(axis=1) / of["step"] / of["web"]  # for a unit width
        # N, V and M are sums of the cells' forces on the nodes beyond the section.
        axis, corners = of["axis"][row, None], body.nodes[body.mesh.cells[cells]]
        x = np.where(axis, corners[..., 1], corners[..., 0]) - of["at"][row, None]
        y = np.where(axis, corners[..., 0], corners[..., 1]) - (of["bottom"] + self._height / 2)[row, None]
        beyond, node = (x >= 0) / of["web"][row, None], cells[:, None] * x.shape[1] + np.arange(x.shape[1])
        terms = [(0, axis, beyond), (1, 1 - axis, beyond), (2, axis, beyond * y), (2, 1 - axis, -beyond * x)]
        rows, columns, values = np.hstack(
            [[np.repeat(3 * row + k, x.shape[1]), (2 * node + a).ravel(), v.ravel()] for k, a, v in terms]
        )
        self._sums = sparse.csr_array(
            (values, (rows.astype(int), columns.astype(int))),
            shape=(3 * len(self._height), 2 * body.mesh.cells.size),
        )
        self._neighbours = (
            (of["axis"][:, None] == of["axis"])
            & (np.abs(of["at"][:, None] - of["at"]) < self._height[:, None])
            & (np.minimum.outer(of["top"], of["top"]) > np.maximum.outer(of["bottom"], of["bottom"]))
        )

    def __call__(self) -> None:
        """Set the limits for the next step, from the forces of the last."""
        if not self._sections:
            return
        ((part, law),) = self._cracking
        pull, shear, moment = (self._sums @ self._cell_forces().ravel()).reshape(-1, 3).T
        strength = self._strength(pull, shear, moment)
        strength *= shear_crack.interlock_left(self._slips(part.block.state), self._height)
        limits = law.points(part.by_cell(part.block.state))["section_strength"]
        limits[:] = 0.0
        for i in np.flatnonzero(np.abs(shear) > _NEAR * strength):
            cells, self._was_limited[i] = self._sections[i].cells, True
            at, volumes = np.searchsorted(part.cells, cells), self._body.volume[cells]
            carried = np.maximum(np.sign(shear[i]) * part.by_cell(part.block.stress)[at][..., 2], 0.0)
            total = np.average(carried.mean(axis=(1, 2)), weights=volumes) * self._area[i] + 1e-9
            limits[at] = (
                carried * min(strength[i] / total, 1.0) + max(strength[i] - total, 0.0) / self._area[i] + 1e-3
            )
        law.limit_sections(part.block.state)

    def slip(self, state_of: Callable[[Block], Floats]) -> Floats:
        """(cells,) how far the section of each has slipped, over the slip that spends its interlock."""
        found = np.zeros(len(self._body.volume))
        if self._sections:
            spent = self._slips(state_of(self._cracking[0][0].block)) / (
                shear_crack.FINAL_SLIP * self._height
            )
            for i in np.argsort(spent)[np.count_nonzero(spent == 0) :]:
                found[self._sections[i].cells] = spent[i]
        return found

    def is_slender_at(self, point: tuple[float, float]) -> bool:
        """Whether a section within one depth of a point has ever come near its limit."""
        if not self._sections:
            return False
        of = self._of
        along, across = np.where(of["axis"], point[1], point[0]), np.where(of["axis"], point[0], point[1])
        near = (np.abs(along - of["at"]) < self._height) & (of["bottom"] <= across) & (across <= of["top"])
        return bool((near & self._was_limited).any())

    def _strength(self, pull: Floats, shear: Floats, moment: Floats) -> Floats:
        of, side, size = self._of, (np.arange(len(shear)), (moment > 0) * 1), np.abs(shear) + 1e-9
        constants = (self._mean @ self._concrete.shear_constants).T
        s = shear_crack.Sections(self._height, of["depth"][side], of["stiffness"][side], *constants)
        moment = np.abs(moment) + size * of["step"] / 2
        # Under a bearing the shear dwindles; the shear span is that of the member beside it.
        span_ratio = moment / (
            (self._neighbours * np.sign(shear)[:, None] * shear).max(axis=1) * s.depth + 1e-9
        )
        plain = shear_crack.one_way(s, size, moment, -pull)
        strips = shear_crack.of_strips(of["strips"][side[0], (shear > 0) * 1] * 0.9 * s.depth, plain)
        # FRP has peeled by the time that an arch forms.
        with_frp = shear_crack.one_way(s, size, moment, -pull, strips) + strips
        concrete = np.maximum(plain * shear_crack.arching(span_ratio, 1.5), with_frp)
        stirrups = shear_crack.of_stirrups(of["stirrups"], s.depth)
        slender = np.clip((span_ratio - _DEEP) / (_SLENDER - _DEEP), 0, 1) * (s.stiffness > 0)
        return np.where(slender > 0, (concrete + stirrups) / (slender + 1e-30), np.inf)

    def _slips(self, state: Floats) -> Floats:
        """Of each section, in mm."""
        ((part, law),), strain = self._cracking, np.zeros(len(self._body.volume))
        strain[part.cells] = part.by_cell(law.points(state)["section_slip"]).mean(axis=(1, 2))
        return np.asarray(self._mean @ strain * self._of["step"])

    def _cell_forces(self) -> Floats:
        """(cells, nodes, 2) of the concrete and all that lies in it."""
        nodes, per_node = self._body.mesh.cells.shape[1], self._body.host.per_node
        total = np.zeros((len(self._body.volume), nodes, 2))
        for block in self._blocks:
            own = block.force[:, : nodes * per_node].reshape(-1, nodes, per_node)[:, :, :2]
            np.add.at(total, block.elements.cell, own)
        return total
