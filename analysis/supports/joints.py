"""Places that push but never pull.

Such a place gets freedoms of its own, on which its support, spring, platen, beam or load
acts as it would on the wall. Contact joins them to the wall: across the edge and, for a support that holds
that way too, along it.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...materials.contact import Contact
from ...materials.law import Floats, Ints
from ...model.geometry import XY, edge_under
from ...model.schema.load import Load
from ...model.schema.support import Support
from ..build import properties
from ..build.body import Body
from .stations import Stations, springs_along, widened

_GIVE = 1 / 300  # a closed joint gives as much as a layer of concrete this share of the wall's shorter side


class Joint:
    """A support that also holds the wall from turning out of its plane is flat, and bears at both faces."""

    def __init__(self, body: Body, place: Support | Load, line: tuple[XY, XY], wall: Stations) -> None:
        panel, edge = body.case.panel, edge_under(body.case, line)
        self.place, self.line, self.axis = place, line, int(edge in ("bottom", "top"))
        self.inward = 1.0 if edge in ("bottom", "left") else -1.0
        self._at = self._coordinates(line, wall)
        nearest = np.abs(body.nodes[wall.nodes, 1 - self.axis] - self._at[:, None]).argmin(axis=1)
        self.nodes: Ints = wall.nodes[nearest]
        across, along = "xy"[self.axis], "yx"[self.axis]
        support = place if isinstance(place, Support) else None
        grips = (
            support and not place.platen and (along in support.fix or getattr(support.spring, along, None))
        )
        #: The rig's side, by the name of its direction.
        self.freedoms = {
            name: body.add_facing_freedoms(self.nodes, "xy".index(name))
            for name in across + along * bool(grips)
        }
        flat = support and ("ry", "rx")[self.axis] in support.fix and body.kind != "membrane"
        offsets, size = (-panel.thickness / 2, panel.thickness / 2) if flat else (place.z,), len(body.lever)
        #: The wall's side, likewise: (stations, freedoms)
        self.wall_side = {name: widened(wall.freedom(name, place.z), size) for name in self.freedoms}
        rig = {name: sparse.eye_array(size, format="csr")[own] for name, own in self.freedoms.items()}
        gaps = [self.inward * (widened(wall.freedom(across, z), size) - rig[across]) for z in offsets]
        #: (contacts, freedoms)
        self.gaps = sparse.vstack(gaps, format="csr")
        slips = (
            sparse.vstack([self.wall_side[along] - rig[along]] * len(offsets)).tocsr()
            if grips
            else 0 * self.gaps
        )
        #: (contacts, 3)
        self.points = np.array([(x, y, z) for z in offsets for x, y in body.nodes[self.nodes, :2]])
        area = max(np.ptp(self._at), panel.thickness) * panel.thickness / len(offsets)
        modulus = properties.elastic_constants(body.case.concrete)[0]
        self._stiffness = modulus * area / (_GIVE * min(panel.length, panel.height))
        self.block = springs_along([self.gaps, slips], self.stiffness(wall), Contact())

    def covers(self, line: tuple[XY, XY]) -> bool:
        low, high = np.sort(self.line, axis=0)
        return bool(((low - 1e-6 <= line) & (line <= high + 1e-6)).all())

    def stations(self, line: tuple[XY, XY], wall: Stations) -> Ints:
        """Which of the joint's stations those of a line on it are."""
        return np.asarray(np.abs(self._coordinates(line, wall)[:, None] - self._at).argmin(axis=1))

    def rig_side(self, line: tuple[XY, XY], wall: Stations) -> Stations:
        each, own = sparse.eye_array(wall.middle["x"].shape[1], format="csr"), self.stations(line, wall)
        middle = {name: each[freedoms[own]] for name, freedoms in self.freedoms.items()}
        turn = {name: rows for name, rows in wall.turn.items() if name not in middle}
        return replace(wall, middle=wall.middle | middle, turn=turn)

    def stiffness(self, wall: Stations | None) -> Floats:
        """Of each contact, given the stations that still stand."""
        share = np.zeros(len(self._at))
        if wall:
            share[self.stations(self.line, wall)] = wall.share
        return np.tile(self._stiffness * share, len(self.points) // len(share))

    def _coordinates(self, line: tuple[XY, XY], wall: Stations) -> Floats:
        return np.asarray(line[0][1 - self.axis] + wall.along * wall.tangent[1 - self.axis])
