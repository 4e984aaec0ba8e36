"""The elastic parts of a test rig: springs and loading beams, and the timer of imposed strains."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from ...fem.block import Block
from ...materials.elastic import Elastic
from ...materials.law import Floats
from ...model.geometry import XY, place_lines
from ...model.schema.case import Case
from ...model.schema.load import Load
from ..build import properties
from ..build.body import Body
from .boundary import Boundary, Rows
from .stations import springs_along, widened


def _block(rows: Rows, stiffness: Floats) -> Block:
    return springs_along([rows], stiffness, Elastic(np.ones((1, 1, 1))))


def springs(body: Body, boundary: Boundary) -> tuple[Block | None, Rows]:
    """The spring supports, and the movements that they resist."""
    rows, stiffness = [sparse.csr_array((0, len(body.lever)))], [np.zeros(0)]
    for support in body.case.support:
        lines = boundary.stations(support)
        lengths = np.array([max(np.ptp(line.along), 1e-9) for line in lines])
        for name in support.spring.given("x", "y", "z", "rx", "ry") if support.spring else []:
            for line, part in zip(lines, lengths / lengths.sum(), strict=True):
                if (extension := line.freedom(name, support.z)).nnz:
                    rows.append(widened(extension, len(body.lever)))
                    stiffness.append(getattr(support.spring, name) * part * line.share)
    stacked = sparse.vstack(rows, format="csr")
    return _block(stacked, np.concatenate(stiffness)) if stacked.nnz else None, stacked


class Timer(NamedTuple):
    """A freedom whose movement stands for time: as it is driven through `travel`, imposed strains grow.

    Its spring gives the solver a load to size its steps and its tolerance by, even in a wall that is free.
    """

    freedom: int
    travel: float
    spring: Block


def timer(body: Body) -> Timer:
    """The spring takes the force and the movement of a restraint well short of cracking."""
    panel, (freedom,) = body.case.panel, body.add_freedoms(body.nodes[:1])
    short, long = sorted((panel.length, panel.height))
    stiffness = properties.elastic_constants(body.case.concrete)[0] * panel.thickness * short / long
    row = sparse.eye_array(len(body.lever), format="csr")[[freedom]]
    return Timer(int(freedom), 1e-4 * long, _block(row, np.array([stiffness / 2])))


class BeamKey(NamedTuple):
    """What makes two loads' beams the same beam."""

    line: tuple[XY, XY]
    rigidity: float


def beam_key(case: Case, load: Load) -> BeamKey:
    assert load.beam is not None
    return BeamKey(place_lines(case, load)[0], load.beam.EI)


def overlap(one: BeamKey, other: BeamKey) -> bool:
    return bool(shapely.LineString(one.line).intersection(shapely.LineString(other.line)).length)


def loading_beam(body: Body, boundary: Boundary, load: Load) -> tuple[Block, np.ndarray]:
    """A Bernoulli beam that follows the edge, and its rotations, which are new freedoms."""
    assert load.beam is not None
    line = boundary.stations(load)[0]
    count, span = len(line.along), np.diff(line.along)
    origin = body.nodes[line.nodes[0]] * [1, 1, 0]
    turns = body.add_freedoms(
        origin + (line.along - line.along[0])[:, None] * line.tangent, float(span.mean())
    )
    size = len(body.lever)
    deflection = widened(line.movement(line.normal, load.z), size)
    slope = sparse.csr_array((np.ones(count), (np.arange(count), turns)), shape=(count, size))
    over = sparse.diags_array(1 / span)
    # A cubic's mean curvature, and its change along the span, store energy apart from each other.
    mean = over @ (slope[1:] - slope[:-1])
    change = over @ (slope[1:] + slope[:-1] - 2 * over @ (deflection[1:] - deflection[:-1]))
    return _block(
        sparse.vstack([mean, change], format="csr"), load.beam.EI * np.append(span, 3 * span)
    ), turns
