"""The meshed wall: its cells, what each is made of, and the freedoms."""

from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...fem.elements import shapes
from ...fem.elements.host import Host
from ...materials.law import Floats, Ints
from ...meshes.build import build_mesh
from ...model.geometry import zones
from ...model.schema.case import Case
from ...model.schema.materials import Concrete

Mask = NDArray[np.bool_]
T = TypeVar("T")


def distinct(items: list[T]) -> tuple[list[T], Ints]:
    """The different items, and which of them each item is."""
    found: dict[str, int] = {}
    names = {id(item): repr(item) for item in {id(item): item for item in items}.values()}
    index = np.array([found.setdefault(names[id(item)], len(found)) for item in items], np.int64)
    return [items[first] for first in np.unique(index, return_index=True)[1]], index


class Body:
    def __init__(self, case: Case, fineness: float = 1.0) -> None:
        self.case, self.kind, self.zones = case, case.element_kind, zones(case)
        self.mesh = mesh = build_mesh(case, fineness)
        self.host = Host(self.kind, mesh.nodes, mesh.cells, case.panel.sway)
        self.nodes = np.pad(mesh.nodes, ((0, 0), (0, 3 - mesh.nodes.shape[1])))  # (nodes, 3)
        self.centres = self.nodes[mesh.cells].mean(axis=1)
        corners = mesh.nodes[mesh.cells]
        self.axes = shapes.edge_vectors(corners)
        self.gauss_weights = shapes.gauss_weights(corners)
        self.volume = self.gauss_weights.sum(axis=1) * (1.0 if mesh.solid else mesh.thickness)
        self.active = np.ones(len(mesh.cells), bool)  # false once cut away
        self.concrete_zone = self.top_zone([zone.concrete is not None for zone in self.zones])
        self.places = np.repeat(self.nodes, self.host.per_node, axis=0)  # of each freedom
        self.lever = np.tile(
            [1, 1, 1, *[case.panel.thickness / 2] * 2][: self.host.per_node], len(self.nodes)
        )
        self._facing = np.zeros(
            (0, 3), np.int64
        )  # a freedom of the rig, the node that it faces, and its axis

    def inside(self, shape: shapely.Geometry) -> Mask:
        """The cells whose centres lie in a plane figure."""
        return np.asarray(shapely.intersects_xy(shape, self.centres[:, 0], self.centres[:, 1]))

    def top_zone(self, counted: list[bool]) -> Ints:
        """For each cell, the last of the counted zones that holds it, or −1."""
        top = np.full(len(self.centres), -1)
        for index in np.flatnonzero(counted):
            top[
                (self.mesh.zone == index) | ((self.mesh.zone > index) & self.inside(self.zones[index].shape))
            ] = index
        return top

    def concrete(self, zone: int) -> Concrete:
        return self.zones[zone].concrete or self.case.concrete

    def add_freedoms(self, places: Floats, lever: float = 1.0) -> Ints:
        """Further freedoms, such as slips; returns their numbers."""
        first = len(self.lever)
        self.places = np.concatenate([self.places, places])
        self.lever = np.append(self.lever, np.full(len(places), lever))
        return np.arange(first, len(self.lever))

    def movements(self, values: Floats) -> Floats:
        """The x, y and z parts, (nodes, 3), of a vector over all freedoms."""
        nodal = values[: len(self.nodes) * self.host.per_node].reshape(len(self.nodes), -1)[:, :3]
        return np.pad(nodal, ((0, 0), (0, 1))) if self.kind == "membrane" else nodal

    def add_facing_freedoms(self, nodes: Ints, axis: int) -> Ints:
        """Freedoms of the rig, each across a joint from a node."""
        freedoms = self.add_freedoms(self.nodes[nodes])
        self._facing = np.vstack(
            [self._facing, np.column_stack([freedoms, nodes, np.full(len(nodes), axis)])]
        )
        return freedoms

    def forces(self, values: Floats) -> Floats:
        """As `movements`, with a force on the rig counted at the node that it faces."""
        nodal, (freedom, node, axis) = self.movements(values).copy(), self._facing.T
        np.add.at(nodal, (node, axis), values[freedom])
        return nodal

    def live_nodes(self) -> Mask:
        live = np.zeros(len(self.nodes), bool)
        live[self.mesh.cells[self.active]] = True
        return live

    def dead_freedoms(self) -> Ints:
        """Those of nodes that no cell holds any more."""
        return np.flatnonzero(np.repeat(~self.live_nodes(), self.host.per_node))

    def cut(self, stage: str | None) -> bool:
        """Take out the cells of a stage's openings. Returns whether there were any."""
        due = [i for i, opening in enumerate(self.case.opening) if stage and opening.stage == stage]
        self.active &= ~np.isin(self.mesh.opening, due)
        return bool(due)

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.centres)
