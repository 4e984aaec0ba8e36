"""What a stage asks for: the movement that it reports, and the goals that it goes through."""

from collections.abc import Iterator

import numpy as np

from ...fem.path import Goal
from ...materials.law import Floats
from ...model.schema.load import Load
from ...model.schema.readings import Gauge
from ...model.schema.stage import Stage
from ..build.body import Body
from ..readings.gauges import gauge_row
from ..supports.boundary import Action


def _gauge(body: Body, stage: Stage) -> Gauge | None:
    return next((gauge for gauge in body.case.gauge if gauge.name == stage.gauge), None)


def reported_movement(body: Body, stage: Stage, first: Action) -> Floats:
    """(freedoms,) its product with the displacements is the movement of the stage's gauge or first load."""
    gauge = _gauge(body, stage)
    if gauge is None:
        return first.measure
    return gauge_row(body, gauge) * (np.sign(first.direction["xyz".index(gauge.measure)]) or 1.0)


def free_movement(body: Body, stage: Stage) -> Floats:
    """With no load to follow: the stage's gauge or, failing that, how much the wall shortens along x."""
    if gauge := _gauge(body, stage):
        return gauge_row(body, gauge)
    x, measure = body.nodes[:, 0], np.zeros(len(body.lever))
    for side, sign in ((x < x.min() + 1e-6, 1.0), (x > x.max() - 1e-6, -1.0)):
        measure[np.flatnonzero(side) * body.host.per_node] = sign / side.sum()
    return measure


def drift_height(body: Body, stage: Stage, first: Action) -> float:
    """What a drift is a share of."""
    gauge = _gauge(body, stage)
    level = gauge.point[1] if gauge else float(body.nodes[first.nodes, 1].mean())
    return stage.drift_height or level or body.case.panel.height


def goals(stage: Stage, size: float, height: float, measure: Floats, already: float) -> Iterator[Goal]:
    """`size` is that of the first load, and `already` the movement within the stage before its loads."""

    def at(displacement: float) -> Goal:
        return Goal(displacement - already, measure)

    if stage.until == "failure":
        yield at(stage.drift_limit * height) if stage.drift_limit else Goal()
    elif stage.until:
        yield at(stage.until.displacement or (stage.until.drift or 0.0) * height)
    elif stage.history:
        yield from map(at, stage.history)
    elif stage.cycles:
        for cycle in stage.cycles:
            amplitude = cycle.displacement or (cycle.drift or 0.0) * height
            for side in (1, -1) * cycle.repeat:
                yield Goal(side * cycle.force / size) if cycle.force else at(side * amplitude)
        yield at(0.0)
    else:
        yield Goal(1.0)


def reversed_load(load: Load) -> Load:
    """The load with any prescribed displacement turned round; its force is turned in the pattern."""
    move = load.displacement
    if move is None:
        return load
    turned = {axis: -getattr(move, axis) for axis in load.moved_axes}
    return load.model_copy(update={"displacement": move.model_copy(update=turned)})
