"""The pressure that hoops and FRP wraps put on the concrete inside them."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...materials import calibrated
from ...materials.law import Floats
from ...materials.wrap import HOOP_STRAIN_RATIO, PARTING_STRAIN, WrappedCell
from ...model.geometry import footing, outline, patch_shape
from ...model.schema.frp import Frp
from ...model.steel_layout import hoop_ratios, is_upright, steel_of
from . import properties
from .body import Body

_HOOP_EFFECT = 0.5  # what arching between ties leaves of the hoops' pressure (assumed)
_TO_HOOPS = 0.7  # the depth of the hoops over that of the bars' centres (assumed)
_USUAL_COVER = 50.0  # mm to the bars' centres, at the most, where none is given


def hooped_core(body: Body) -> tuple[Floats, Floats]:
    """(cells,) the hoops' pressure on the core in MPa, and the share of the cell that is cover outside them.

    The legs in the weaker direction govern.
    """
    case, top = body.case, body.top_zone([zone.hoops is not None for zone in body.zones])
    pressure, cover, edges = np.zeros(len(top)), np.zeros(len(top)), outline(case, cut=False).boundary
    for index, zone in enumerate(body.zones):
        if zone.hoops and (own := top == index).any():
            (left, low, right, high), thickness = zone.shape.bounds, zone.thickness or case.panel.thickness
            sides = [[(x, low), (x, high)] for x in (left, right)]
            if not is_upright(zone):
                sides = [[(left, y), (right, y)] for y in (low, high)]
            narrow = min(thickness, right - left, high - low)
            depth = _TO_HOOPS * min(zone.cover or min(narrow / 8, _USUAL_COVER), narrow / 4)
            free = shapely.intersection(shapely.multilinestrings(sides), edges)
            parts = shapely.get_parts(free)
            beside = _share_near(body, shapely.union_all(parts[shapely.length(parts) > 0]), depth)
            core = (1 - 2 * depth / thickness) * (1 - beside[own])
            steel = properties.steel(steel_of(case, zone.hoops.steel, zone.key))
            mean = _HOOP_EFFECT * min(hoop_ratios(case, zone)) * min(steel.fy, 0.005 * steel.E)
            pressure[own], cover[own] = mean / max(np.average(core, weights=body.volume[own]), 0.25), 1 - core
    return pressure, cover


def _share_near(body: Body, lines: BaseGeometry, reach: float) -> Floats:
    """(cells,) the share of each that lies within `reach` of the lines."""
    share, band = np.zeros(len(body.volume)), lines.buffer(reach)
    corners = body.nodes[body.mesh.cells][:, :, :2]
    boxes = shapely.box(*corners.min(axis=1).T, *corners.max(axis=1).T)
    near = np.flatnonzero(shapely.intersects(band, boxes))
    cells = shapely.convex_hull(shapely.multipoints(corners[near]))
    share[near] = shapely.area(shapely.intersection(cells, band)) / shapely.area(cells)
    return share


def tie_strength(body: Body) -> Floats:
    """(cells,) ρ fy of the hoops' legs through the thickness."""
    strength = np.zeros(len(body.zones) + 1)
    for index, zone in enumerate(body.zones):
        if zone.hoops:
            steel = properties.steel(steel_of(body.case, zone.hoops.steel, zone.key))
            strength[index] = hoop_ratios(body.case, zone)[1] * min(steel.fy, 0.005 * steel.E)
    return strength[body.top_zone([zone.hoops is not None for zone in body.zones])]


def footing_pressure(body: Body) -> Floats:
    """(cells,) over fc. A footing keeps the wall from swelling, for about one thickness above it."""
    return calibrated.value("footing_pressure") * _share_near(
        body, footing(body.case), body.case.panel.thickness
    )


def lam_teng(sheet: Frp, width: float, thickness: float, fc: float) -> tuple[float, float]:
    """The strength, in MPa, that a wrap adds to a rectangular section, and the strain that it takes.

    A sheet that bolts close does not break: it bulges and comes off between them.
    """
    assert sheet.wrap is not None
    cell = WrappedCell(min(width, sheet.wrap.bolt_spacing or width), thickness, sheet.wrap.corner_radius)
    strain = sheet.strength / sheet.E
    if sheet.wrap.bolt_spacing:
        strain = min(strain, PARTING_STRAIN / HOOP_STRAIN_RATIO)
    force = strain * sheet.E * sheet.thickness * sheet.plies * cell.strip_share(sheet.width, sheet.spacing)
    pressure = cell.pressure(force)
    return cell.gain(pressure), cell.ultimate_strain(pressure, fc, strain)


def wrap_effect(body: Body, sheet: Frp) -> Floats:
    """(cells, 2) Lam and Teng's two values. A pier is as wide as the fibres across it are long."""
    wrapped = patch_shape(body.case, sheet).intersection(outline(body.case))
    cells, effect = np.flatnonzero(body.inside(wrapped)), np.zeros((len(body.volume), 2))
    angle, centres = math.radians(sheet.angle), body.centres[cells, :2]
    reach = np.array([math.cos(angle), math.sin(angle)]) * (body.case.panel.length + body.case.panel.height)
    chords = shapely.linestrings(np.stack([centres - reach, centres + reach], axis=1))
    # Without bolts to close it, a sheet that stops short of the pier's edges makes no narrower cell.
    pier = wrapped if sheet.wrap and sheet.wrap.bolt_spacing else outline(body.case)
    parts, owner = shapely.get_parts(shapely.intersection(chords, pier), return_index=True)
    holds = (shapely.distance(parts, shapely.points(centres[owner])) < 1e-6) & (shapely.length(parts) > 0)
    for cell, width in zip(cells[owner[holds]], shapely.length(parts[holds]), strict=True):
        if fc := body.concrete(body.concrete_zone[cell]).fc:
            effect[cell] = lam_teng(sheet, width, body.mesh.thickness[cell], fc)
    return effect
