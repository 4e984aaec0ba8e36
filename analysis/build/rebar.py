"""Steel as fibres in the cells, and what it does for the concrete around it."""

import numpy as np
import shapely

from ...fem.block import Block, fibre_elements
from ...fem.elements import shapes
from ...materials.defaults import tensile_strength
from ...materials.law import Floats, Ints
from ...materials.steel import Rebar, SteelProperties
from ...meshes.bars_in_cells import cut_lines, locate
from ...model.geometry import outline, to_border
from ...model.steel_layout import BarLine, SmearedLayer, bar_lines, smeared_layers
from . import properties
from .anchorage import developed_stress, distance_to_footing
from .body import Body, distinct
from .strands import strands

_FREE_LENGTH = 6.0  # in diameters, for buckling, where no tie spacing is given
_BOND = 2.0  # of an elastic bar between cracks, over fctm (Marti et al. 1998)
_FIBRE = np.dtype(
    [
        ("cell", np.int64),
        ("point", float, 3),
        ("direction", float, 3),
        ("volume", float),
        ("diameter", float),
        ("length", float),  # of an embedded bar, that it stands for
        ("edge", float),  # the distance across the bar to the wall's outline
        ("cover", float),  # clear, to the nearest face or edge
        ("source", np.int64),  # the bar line or smeared layer
        ("segment", np.int64),  # of an embedded bar, or −1
    ]
)


class Reinforcement:
    def __init__(self, body: Body) -> None:
        self._body = body
        self.lines, self.layers = bar_lines(body.case), smeared_layers(body.case)
        self.ends, self.area = np.zeros((0, 2, 3)), np.zeros(0)  # of the segments of embedded bars
        self.cell = np.zeros(0, np.int64)
        #: The segments that stand for their bars in the results, and their ends on those bars' axes.
        self.drawn, self.drawn_ends = np.zeros(0, bool), self.ends
        parts = [
            self._embedded(),
            *(self._smeared(i, layer) for i, layer in enumerate(self.layers, len(self.lines))),
        ]
        fibres = np.concatenate(parts)
        self.fibres = fibres = fibres[np.argsort(fibres["cell"], kind="stable")]
        self.prestress = np.array([getattr(source, "prestress", 0.0) for source in self.sources])[
            fibres["source"]
        ]
        self.block: Block | None = None
        if len(fibres):
            self._measure_covers()
            self.steels, group = self._steels()
            self.kind = group[fibres["source"]]  # each fibre's steel
            self.fy = np.array([min(steel.fy, 0.01 * steel.E) for steel in self.steels])[self.kind]
            self.law = Rebar(self.steels, self.kind)
            elements = fibre_elements(
                body.host,
                *(np.ascontiguousarray(fibres[k]) for k in ("cell", "point", "direction", "volume")),
            )
            self.gauge = self._gauge_factors(np.array([steel.fy for steel in self.steels])[self.kind])
            self.law.penetrate(self.gauge)
            self.block = Block(elements, self.law, np.arange(len(fibres)))
            self.anchor()

    def anchor(self) -> None:
        """Work out what bond can hold, in the wall as it now stands."""
        body, fibres = self._body, self.fibres
        if not len(fibres):
            return
        strengths = self._concrete_strength(), self.fy
        sawn = np.unique(body.mesh.opening[~body.active]).tolist()
        way = fibres["direction"][:, : body.host.dimensions]
        length = np.abs(np.einsum("fij,fj->fi", body.axes[fibres["cell"]], way)).sum(axis=1)
        self.developed, reach = developed_stress(body.case, self.sources, fibres, strengths, sawn)
        #: (fibres, 3) the middle of the length of bar that each would pull out
        self.anchorages = fibres["point"] + fibres["direction"] * reach[:, None] / 2
        self.law.anchor(self.developed, length)

    def embed(self, spacing: Floats) -> None:
        """A bar breaks at a crack, and is less stretched between two; `spacing` is theirs in each cell."""
        if self.block:
            fc, which = np.unique(self._concrete_strength(), return_inverse=True)
            bond = _BOND * np.array([tensile_strength(one) for one in fc])[which]
            self.law.embed(2 * bond * spacing[self.fibres["cell"]] / self.fibres["diameter"])

    def _concrete_strength(self) -> Floats:
        """Around each fibre; 0 where it cannot crack."""
        body = self._body
        fc = [
            0.0 if one.model in ("elastic", "masonry") else properties.compressive_strength(one)
            for one in map(body.concrete, range(len(body.zones)))
        ]
        return np.asarray(np.array(fc)[body.concrete_zone[self.fibres["cell"]]])

    def own_strain(self, strain: Floats) -> Floats:
        """That of each fibre's steel, given the block's strains: at a footing it is the smaller."""
        return np.minimum(strain[:, 0], strain[:, 0] / self.gauge)

    def used(self) -> Floats:
        """The share of each fibre's yield strength that its stress or bond has spent; < 0 if pressed."""
        assert self.block is not None
        spare = np.minimum(self.fy, self.developed) - self.block.stress[:, 0]
        return np.asarray(1 - spare.clip(0) / self.fy * (self.block.weight > 0))

    def spread_rupture(self, gathered: Floats) -> None:
        """A bar breaks by its mean strain over a crack spacing, of which a small cell is only a part."""
        if self.block:
            further = (1 / (1 - gathered[self.fibres["cell"]]) - 1) / self.gauge
            self.law.put_off_rupture(self.block.group, self.block.state, further)

    def _measure_covers(self) -> None:
        body, fibres = self._body, self.fibres
        bars, wall = np.flatnonzero(fibres["segment"] >= 0), outline(body.case, cut=False)
        points, across = (
            fibres["point"][bars, :2],
            np.cross([0.0, 0.0, 1.0], fibres["direction"][bars])[:, :2],
        )
        fibres["edge"] = np.inf
        fibres["edge"][bars] = np.minimum(to_border(wall, points, across), to_border(wall, points, -across))
        face = body.mesh.thickness[fibres["cell"]] / 2 - np.abs(fibres["point"][:, 2])
        fibres["cover"] = np.maximum(np.minimum(face, fibres["edge"]) - fibres["diameter"] / 2, 0.0)

    def _gauge_factors(self, fy: Floats) -> Floats:
        """A bar also stretches inside a footing, over 0.022 fy φ (Paulay and Priestley 1992)."""
        gaps = distance_to_footing(self._body.case, self.ends.reshape(-1, 3)).reshape(-1, 2)
        anchored = np.append((gaps.min(axis=1) < 1e-6) & (gaps.max(axis=1) > 1e-6), False)
        length = np.append(np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1), 1.0)
        penetration = 0.022 * np.minimum(fy, 1000) * self.fibres["diameter"]
        return np.asarray(1 + penetration * (anchored / length)[self.fibres["segment"]])

    def _steels(self) -> tuple[list[SteelProperties], Ints]:
        specs, which = distinct([source.steel for source in self.sources])
        ratios = [self._buckling_ratio(line) for line in self.lines] + [0.0] * len(self.layers)
        kinds, group = np.unique(np.column_stack([which, ratios]), axis=0, return_inverse=True)
        return [properties.steel(specs[int(i)], ratio) for i, ratio in kinds], group.ravel()

    @property
    def sources(self) -> list[BarLine | SmearedLayer]:
        return [*self.lines, *self.layers]

    def _buckling_ratio(self, line: BarLine) -> float:
        x, y = np.add(line.start, line.end) / 2
        for zone in reversed(self._body.zones):
            if zone.hoops and shapely.intersects_xy(zone.shape, x, y):
                return zone.hoops.spacing / line.diameter if zone.hoops.spacing else _FREE_LENGTH
        return _FREE_LENGTH

    def _embedded(self) -> np.ndarray:
        if not self.lines:
            return np.zeros(0, _FIBRE)
        split, dimensions = strands(self._body, self.lines), self._body.host.dimensions
        cut = cut_lines(self._body.mesh, split.ends[:, :, :dimensions])
        line = split.line[cut.line]
        self.ends, self.cell, self.drawn = split.ends[cut.line], cut.cell, split.holds_axis[cut.line]
        self.ends[:, :, :dimensions] = cut.ends
        self.drawn_ends = (self.ends - split.offset[cut.line, None])[self.drawn]
        self.area = np.array([one.area for one in self.lines])[line]
        run = self.ends[:, 1] - self.ends[:, 0]
        length = np.linalg.norm(run, axis=1)
        # A bar's strain is constant along a cell's own axis; any other bar needs two Gauss points.
        across = np.abs(
            np.einsum("nij,nj->ni", np.linalg.inv(self._body.axes[cut.cell]).mT, run[:, :dimensions])
        )
        count = np.where(np.sort(across, axis=1)[:, -2] < 1e-9, 1, 2)
        segment = np.repeat(np.arange(len(run)), count)
        offset = np.where(np.diff(segment, prepend=-1) > 0, -1, 1) * (count[segment] - 1) / np.sqrt(12)
        fibres = np.zeros(len(segment), _FIBRE)
        fibres["cell"], fibres["source"], fibres["segment"] = cut.cell[segment], line[segment], segment
        fibres["point"] = self.ends[segment].mean(axis=1) + offset[:, None] * run[segment]
        fibres["direction"] = (run / length[:, None])[segment]
        fibres["volume"] = (self.area * split.share[cut.line] * cut.share * length / count)[segment]
        fibres["length"] = (length / count)[segment]
        fibres["diameter"] = np.array([line.diameter for line in self.lines])[fibres["source"]]
        return fibres

    def _smeared(self, source: int, layer: SmearedLayer) -> np.ndarray:
        body = self._body
        direction = np.array([0.0, 1.0, 0.0] if layer.vertical else [1.0, 0.0, 0.0])
        if body.mesh.solid:
            cell, point, area = _sheet_in_bricks(body, layer)
        else:
            cells, cover = _covered(body, layer.shape)
            cell, area = np.repeat(cells, 4), (body.gauss_weights[cells] * cover[:, None]).ravel()
            point = (shapes.values(shapes.GAUSS[2]) @ body.nodes[body.mesh.cells[cells]]).reshape(
                -1, 3
            ) + np.array([0, 0, layer.z])
            # Along a parallelogram's own axis the strain is constant, so two points do for four.
            place, where = point.reshape(-1, 4, 3), int(layer.vertical)
            level = (
                np.ptp(np.sort(place[:, :, 1 - where], axis=1).reshape(-1, 2, 2), axis=2).max(axis=1) < 1e-9
            )
            even = level & (np.ptp(area.reshape(-1, 4), axis=1) < 1e-9 * area[::4])
            rank = place[:, :, 1 - where].argsort(axis=1).argsort(axis=1)
            place[even, :, where] = place[even, :, where].mean(axis=1, keepdims=True)
            kept = ~(even[:, None] & (rank % 2 == 1)).ravel()
            cell, point, area = cell[kept], point[kept], (area * np.repeat(1 + even, 4))[kept]
        fibres = np.zeros(len(cell), _FIBRE)
        fibres["cell"], fibres["point"], fibres["direction"] = cell, point, direction
        fibres["volume"], fibres["source"], fibres["segment"] = area * layer.area, source, -1
        fibres["diameter"] = np.clip(body.case.panel.thickness / 15, 4, 16)  # a usual bar for the wall
        return fibres


def _covered(body: Body, shape: shapely.Geometry) -> tuple[Ints, Floats]:
    """The cells that a shape reaches into, and the share of each that it covers."""
    quads = shapely.polygons(body.nodes[body.mesh.cells, :2])
    shapely.prepare(shape)
    cover = shapely.covers(shape, quads).astype(float)
    partly = (cover == 0) & shapely.intersects(shape, quads)
    cover[partly] = shapely.area(shapely.intersection(shape, quads[partly])) / shapely.area(quads[partly])
    return np.flatnonzero(cover > 1e-6), cover[cover > 1e-6]


def _sheet_in_bricks(body: Body, layer: SmearedLayer) -> tuple[Ints, Floats, Floats]:
    """The cells, places and areas of points that cover a layer's plane. Hoops fill the thickness."""
    cells = np.flatnonzero(body.inside(layer.shape))
    corners = body.nodes[body.mesh.cells[cells]]
    if layer.key.endswith("hoops"):
        area = body.gauss_weights[cells] / body.mesh.thickness[cells, None]
        return np.repeat(cells, 8), (shapes.values(shapes.GAUSS[3]) @ corners).reshape(-1, 3), area.ravel()
    # The bricks on the front face tile the elevation.
    front = np.isclose(corners[:, :, 2], body.mesh.thickness[cells, None] / 2)
    tiles = shapely.convex_hull(
        shapely.multipoints(
            corners[front.sum(axis=1) == 4][front[front.sum(axis=1) == 4]].reshape(-1, 4, 3)[:, :, :2]
        )
    )
    quads = shapely.get_coordinates(shapely.orient_polygons(tiles)).reshape(-1, 5, 2)[:, :4]
    points = (shapes.values(shapes.GAUSS[2]) @ quads).reshape(-1, 2)
    # A layer on the border between bricks is shared by both.
    sides = [
        np.column_stack([points, np.full(len(points), layer.z + side * 1e-3 * body.case.panel.thickness)])
        for side in (-1, 1)
    ]
    cell, area = locate(body.mesh, np.concatenate(sides)), np.tile(shapes.gauss_weights(quads).ravel() / 2, 2)
    return cell[cell >= 0], np.concatenate(sides)[cell >= 0], area[cell >= 0]
