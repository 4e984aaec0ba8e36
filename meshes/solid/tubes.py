"""Solids with tubes: the horizontal section is meshed, and swept up the wall."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...model import geometry
from ...model.errors import InputError
from ...model.schema.case import Case
from ..features import Feature, Rank, outline
from ..labels import labelled
from ..mesh import Cells, Flags, Ints, Mesh
from ..plane.grid import Axis, grid_axis
from ..plane.rectangle import free_cells
from ..sizing import Sizing, check_count
from .extrusion import sweep, through_thickness
from .rings import Circle, ringed_section, true_radius

#: The fewest elements round a void in a section that gmsh meshes.
AROUND = 16


def tube_mesh(case: Case, found: Sequence[Feature], sizing: Sizing, layers: int) -> Mesh:
    """Bricks with the voids left out."""
    size = sizing.size
    for feature in found:
        if feature.slanted.any():
            raise InputError(
                "in a solid with tubes every outline and line must be level or upright; "
                'make this one so, or set panel.model = "shell"',
                feature.key,
                case.source,
            )
    x = grid_axis([feature for feature in found if feature.rank != Rank.OPTIONAL], 0, sizing)
    y = grid_axis(found, 1, sizing)
    check_count(case, x.counts.sum() * y.counts.sum() * layers, solid=True)
    thicknesses = np.array([zone.thickness for zone in geometry.zones(case) if zone.thickness])
    z = Axis(*through_thickness(thicknesses, case.panel.thickness, layers, size), 0.0)
    check_count(case, x.counts.sum() * z.counts.sum(), solid=True)

    voids = geometry.voids(case)
    circles = sorted({Circle(void.x, void.z, void.diameter / 2) for void in voids})
    check_count(case, 4 * layers * len(circles) * y.counts.sum(), solid=True)
    section = ringed_section(circles, x, z, size, layers) or _free_section(
        circles, x, z, min(size, 2 * case.panel.thickness / layers)
    )
    levels = y.coordinates()
    rows = [_row(case, section, voids, level) for level in (y.breaks[:-1] + y.breaks[1:]) / 2]
    check_count(case, float(y.counts @ [len(row) for row in rows]), solid=True)

    rows = [row for row, count in zip(rows, y.counts, strict=True) for _ in range(int(count))]
    cell, layer = np.concatenate(rows), np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    # Cells that run anticlockwise in x-z run clockwise seen from +y.
    nodes, bricks = sweep(section.nodes, section.cells[:, ::-1], levels, cell, layer)
    probes = np.insert(section.probes[cell], 1, (levels[layer] + levels[layer + 1]) / 2, axis=1)
    moved = math.hypot(x.moved + section.moved, y.moved)
    return labelled(case, Cells(nodes[:, [0, 2, 1]], bricks, probes, moved), size)


def _row(case: Case, section: Cells, voids: Sequence[geometry.Void], level: float) -> Ints:
    """The cells of the section that lie within the wall's faces and outside its voids, at one level."""
    x, z = section.probes.T
    thickness = np.full(len(x), case.panel.thickness)
    for zone in geometry.zones(case):
        if zone.thickness:
            thickness[shapely.intersects_xy(zone.shape, x, level)] = zone.thickness
    solid: Flags = np.abs(z) < thickness / 2
    for void in voids:
        if void.bottom < level < void.top:
            solid &= np.hypot(x - void.x, z - void.z) > void.diameter / 2
    return np.flatnonzero(solid)


def _free_section(circles: Sequence[Circle], x: Axis, z: Axis, size: float) -> Cells:
    """The section by gmsh, for voids in several rows or crossed by a line of the case."""
    length, half = x.breaks[-1], z.breaks[-1]
    found = [outline(Rank.PANEL, shapely.box(0.0, 0.0, length, 2 * half))]
    for circle in circles:
        edges = max(AROUND, 2 * math.pi * circle.radius / (0.6 * size))
        radius = true_radius(circle.radius, np.full(round(edges), 2 * math.pi / round(edges)))
        shape = shapely.Point(circle.x, circle.z + half).buffer(radius, quad_segs=32)
        found.append(outline(Rank.OPENING, shape, radius=radius))
    found += [Feature(Rank.ZONE, np.array([[at, 0.0], [at, 2 * half]])) for at in x.breaks]
    found += [Feature(Rank.ZONE, np.array([[0.0, at], [length, at]])) for at in z.breaks + half]
    section = free_cells(found, Sizing(size, around=AROUND), shapely.Polygon())
    return replace(section, nodes=section.nodes - (0.0, half), probes=section.probes - (0.0, half))
