"""A pressure on a face as forces at the nodes."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from ...fem.elements import shapes
from ...materials.law import Floats, Ints
from ...model.geometry import opening_shape, panel_shape, patch_shape, pressure_at
from ...model.schema.load import Load
from ..build.body import Body

_SAMPLES = 24  # along each side of an opening


def nodal_pressure(body: Body, load: Load) -> Floats:
    """(nodes,) along z."""
    quads = _face(body, load)
    corners, values = body.nodes[quads, :2], shapes.values(shapes.GAUSS[2])
    at_points = shapes.gauss_weights(corners) * pressure_at(body.case, load, corners[:, :, 1] @ values.T)
    force = np.bincount(quads.ravel(), (at_points @ values).ravel(), len(body.nodes)).astype(float)
    if load.over_openings:
        uncut = set(body.mesh.opening[body.active].tolist())
        holes = [opening_shape(hole) for i, hole in enumerate(body.case.opening) if i not in uncut]
        for hole in shapely.get_parts(shapely.union_all(holes)):
            force += _on_its_edges(body, load, hole)
    return force


def _face(body: Body, load: Load) -> Ints:
    """(quadrilaterals, 4) the nodes of the loaded face."""
    chosen = body.active & body.inside(patch_shape(body.case, load))
    quads = body.mesh.cells[chosen]
    if not body.mesh.solid:
        return quads
    side = 1 if load.face == "front" else -1
    outer = np.isclose(side * body.nodes[quads, 2], body.mesh.thickness[chosen, None] / 2)
    quads = quads[outer.sum(axis=1) == 4][outer[outer.sum(axis=1) == 4]].reshape(-1, 4)
    offset = body.nodes[quads] - body.nodes[quads].mean(axis=1, keepdims=True)
    return np.take_along_axis(quads, np.arctan2(offset[..., 1], offset[..., 0]).argsort(axis=1), axis=1)


def _on_its_edges(body: Body, load: Load, hole: BaseGeometry) -> Floats:
    """Each part of an opening bears on the nearest concrete. The shares are tilted to keep the moment."""
    force, loaded = (
        np.zeros(len(body.nodes)),
        hole & patch_shape(body.case, load).buffer(0) & panel_shape(body.case),
    )
    reach = body.mesh.tolerance + 2e-3 * np.sqrt(
        hole.area
    )  # nodes lie on a true circle, and not on its polygon
    edge = np.flatnonzero(body.live_nodes() & shapely.dwithin(hole, shapely.points(body.nodes[:, :2]), reach))
    if not (loaded.area and len(edge)):
        return force
    x, y = (np.linspace(loaded.bounds[i], loaded.bounds[i + 2], _SAMPLES + 1) for i in (0, 1))
    parts = shapely.intersection(shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel(), loaded)
    parts = parts[shapely.area(parts) > 0]
    centres = shapely.get_coordinates(shapely.centroid(parts))
    sizes = shapely.area(parts) * pressure_at(body.case, load, centres[:, 1])
    # In a solid, the nodes behind one another share alike.
    points, point, count = np.unique(body.nodes[edge, :2], axis=0, return_inverse=True, return_counts=True)
    shares = np.bincount(KDTree(points).query(centres)[1], sizes, len(points))
    arms, wanted = (
        np.column_stack([np.ones(len(at)), (at - centres[0]) / np.sqrt(hole.area)])
        for at in (points, centres)
    )
    weights = np.abs(shares)[:, None] * arms
    shares += weights @ np.linalg.lstsq(arms.T @ weights, sizes @ wanted - shares @ arms, rcond=1e-9)[0]
    force[edge] = (shares / count)[point.ravel()]
    return force
