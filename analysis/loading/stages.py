"""Takes a problem through the stages of its case, leg by leg. It never decides that a run is over."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...fem.equilibrium import TOLERANCE, Equilibrium, Tally
from ...fem.path import Goal, Path, Settings
from ...materials.law import Floats, Request
from ...model.schema.load import Load
from ...model.schema.stage import Stage
from ..problem import Problem
from ..readings.journal import Reached
from ..readings.snapshot import Snapshot
from . import imposed_strain
from .acting import Acting, Applied
from .bow import Bow
from .goals import drift_height, free_movement, goals, reported_movement, reversed_load


@dataclass(frozen=True)
class Leg:
    """A stretch of a stage with one goal. Its steps are solved as they are asked for."""

    steps: Iterator[Reached]
    release: str = ""  # why forces are out of balance, if the leg releases them and applies no load
    driven: bool = False  # whether it ends at a movement, which is reached even if the load drops
    heading: float = 1.0  # the sign of its goal
    height: float = math.inf  # what a drift is a share of


@dataclass
class _Start:
    """The wall before a stage's loads, for the second direction to start from."""

    u: Floats
    applied: list[Applied]
    states: list[Floats] = field(default_factory=list)


class Stages:
    """`watch` is called at every iteration, and may raise."""

    def __init__(self, problem: Problem, bow: Bow, tally: Tally, watch: Callable[[], None]) -> None:
        self._problem, self._bow, self._tally, self._watch = problem, bow, tally, watch
        self._acting, self._u = Acting(problem), np.zeros(problem.structure.size)

    def at_rest(self, loaded: bool = False) -> Reached:
        """The wall as it stands, with the load of the stage before if it is `loaded`."""
        self._problem.structure.forget()
        internal, applied = self._problem.structure.internal_force(self._u, Request()), self._acting.applied
        now = Snapshot(self._problem, self._u, self._acting.forces(), internal, self._acting.driven())
        return Reached(now, applied[-1].reported if loaded and applied else 0.0, 0.0)

    def legs(self, index: int) -> Iterator[Leg]:
        """Cutting, bonding, unloading, self-weight and then the loads, in that order.

        Time passes under loads that are applied in full, and before those that are scaled.
        """
        stage, self._origin = self._problem.case.stage[index], self._u
        yield from self._prepare(index, stage)
        scaled = bool(stage.given("until", "cycles", "history"))
        if scaled:
            yield from self._time(stage)
        if stage.as_cycled:
            self._problem.wear_as_cycled()
        if stage.both_directions:
            states = [block.state.copy() for block in self._problem.structure.blocks]
            self._start = _Start(self._u, list(self._acting.applied), states)
        if stage.moves:
            yield from self.loads(index, 1.0)
        elif stage.load:
            self._acting.put_on(Applied(index, stage.load))
        if not scaled:
            yield from self._time(stage)

    def rewind(self) -> None:
        """Go back to before the loads of a stage that pushes both ways."""
        self._problem.structure.forget()
        self._u, self._acting.applied = self._start.u, self._start.applied
        for block, state in zip(self._problem.structure.blocks, self._start.states, strict=True):
            block.replace_state(state)

    def loads(self, index: int, sign: float) -> Iterator[Leg]:
        """A leg for each goal of a stage's loads."""
        problem, stage = self._problem, self._problem.case.stage[index]
        first, constant = problem.boundary.action(stage.load[0]), self._acting.forces()
        pattern, measure = (
            sign * self._acting.scaled(index, stage.load),
            sign * self._measure(stage, stage.load[0]),
        )
        moving = stage.load if sign > 0 else [reversed_load(load) for load in stage.load]
        first_step = 0.2 * self._bow.critical if index == self._bow.stage else math.inf
        way = sign * first.direction
        earlier = problem.body.forces(constant) @ way  # not gravity's work on a wall that rocks
        along = max(float(earlier.sum()), 0.0)
        path = self._path(constant, pattern, moving, stage.control, first_step, along / (first.size or 1.0))
        applied = self._acting.put_on(Applied(index, stage.load))
        reacted = path.state.internal - constant  # what an earlier stage's displacement holds
        start, moved = self._u, max(float(measure @ self._origin), 0.0)
        driven = self._acting.driven()
        standing = problem.body.forces(constant).sum(axis=0) + (problem.body.forces(reacted) * driven).sum(
            axis=0
        )
        held = max(float(problem.body.forces(constant + reacted)[first.nodes].sum(axis=0) @ way), 0.0)

        def before(u: Floats) -> tuple[float, float]:
            """The load that does the same work as the earlier ones, so that a drop is judged on the total."""
            work = float(earlier @ (problem.body.movements(u - start) @ way))
            own = float(pattern @ (u - start))
            load = min(max(first.size * work / own, 0.0), along) if own > 0 else along
            load = held if stage.load[0].displacement else load
            return (load, moved) if load > 1e-6 * self._tally.force else (0.0, 0.0)

        def steps(goal: Goal) -> Iterator[Reached]:
            for state in path.follow(goal):
                forces, load = constant + state.factor * pattern, state.factor * first.size
                if stage.load[0].displacement:
                    reactions = problem.body.forces(state.internal - forces - reacted)[first.nodes]
                    load = sign * reactions.sum(axis=0) @ first.direction
                self._u, applied.factor, applied.reported = state.u, state.factor, load
                now = Snapshot(problem, state.u, forces, state.internal, driven)
                yield Reached(
                    now, load, self._moved(measure), state.residual, state.factor, before(state.u), standing
                )

        height = drift_height(problem.body, stage, first)
        for goal in goals(stage, first.size, height, measure, self._moved(measure)):
            to_a_movement = stage.until != "failure" and (goal.measure is not None or path.imposed)
            yield Leg(steps(goal), driven=to_a_movement, heading=np.sign(goal.value), height=height)

    def _prepare(self, index: int, stage: Stage) -> Iterator[Leg]:
        problem, acting, shown = self._problem, self._acting, self._acting.latest
        load = shown.reported if shown and not stage.load else 0.0
        first = stage.load[0] if stage.load else shown.loads[0] if shown else None
        if not index and problem.timer:
            along = self._measure(stage, first) if first else np.zeros(len(self._u))
            yield Leg(
                self._strain(imposed_strain.prestress(problem), 1, along, None), "its prestress was released"
            )
        cut = problem.cut(stage.name)
        measure = self._measure(stage, first) if first else np.zeros(len(self._u))
        if cut:
            yield Leg(self._release(measure, load, load), "its openings were cut")
        if stage.name:
            problem.bond(stage.name, self._u)
        if removed := acting.unload(index):
            last = removed[-1]
            measure = self._sag(last.gravity)[0] if last.gravity else self._measure(stage, last.loads[0])
            yield Leg(self._release(measure, last.reported, 0.0), "it was unloaded")
        if problem.case.standing(index)[1] == index:
            sag, total = self._sag(stage.gravity)
            acting.put_on(Applied(index, gravity=stage.gravity, reported=total))
            reported = (measure, 0.0, 0.0) if stage.load else (sag, 0.0, total)
            yield Leg(self._release(*reported), "its weight was applied")
        if acting.replaces_a_beam(stage.load):
            acting.put_on(Applied(index, [load for load in stage.load if load.beam]))
            yield Leg(self._release(measure, 0.0, 0.0), "its loading beam was changed")

    def _time(self, stage: Stage) -> Iterator[Leg]:
        """Temperature, shrinkage and creep. The load that is reported is the last that went on."""
        if not stage.strains:
            return
        problem, acting = self._problem, self._acting
        shown = acting.latest or next(iter(acting.applied), None)
        if stage.given("until", "cycles", "history"):
            measure, shown = self._measure(stage, stage.load[0]), None
        elif shown and shown.gravity and not stage.gauge:
            measure = self._sag(shown.gravity)[0]
        elif shown and shown.loads:
            measure = self._measure(stage, shown.loads[0])
        else:
            measure = free_movement(problem.body, stage)
        problem.has_crept |= bool(stage.creep)
        parts = imposed_strain.with_time(problem, stage), imposed_strain.parts_of(problem, stage)
        what = "it crept" if stage.creep else "it shrank" if stage.shrinkage else "its temperature changed"
        yield Leg(self._strain(*parts, measure, shown), what)

    def _strain(
        self,
        increments: Iterator[imposed_strain.Increment],
        count: int,
        measure: Floats,
        shown: Applied | None,
    ) -> Iterator[Reached]:
        """Impose strains under the loads that are on, and report the one that is `shown`."""
        problem, tally, timer = self._problem, self._tally, self._problem.timer
        assert timer is not None
        constant, driven, force = self._acting.forces(), self._acting.driven(), tally.force
        moved = (
            problem.boundary.action(shown.loads[0])
            if shown and shown.loads and shown.loads[0].displacement
            else None
        )
        self._acting.stiffness([], self._u)
        internal = problem.structure.internal_force(self._u, Request())
        for done, increment in enumerate(increments):
            for block, strain in increment:
                block.impose(strain / timer.travel, timer.freedom)
            for state in self._path(constant, 0 * constant, [], timed=True).follow(Goal(1.0)):
                self._u = state.u.copy()
                self._u[timer.freedom] = 0.0
                if shown and moved:
                    relaxed = problem.body.forces(state.internal - internal)[moved.nodes].sum(axis=0)
                    shown.reported, internal = shown.reported + relaxed @ moved.direction, state.internal
                now, load = (
                    Snapshot(problem, self._u, constant, state.internal, driven),
                    shown.reported if shown else 0.0,
                )
                yield Reached(
                    now, load, self._moved(measure), state.residual, (done + state.factor) / count, lasts=True
                )
            for block, _ in increment:
                block.keep_imposed(state.u)
            # The timer's spring is no load on the wall, and would loosen the tolerance of later stages.
            size = np.abs(problem.body.forces(problem.structure.internal_force(self._u, Request()))).sum() / 2
            tally.force = force = max(force, size, 0.01 * tally.force)

    def _sag(self, gravity: str) -> tuple[Floats, float]:
        """The measure of the mean movement under the wall's weight, and that weight."""
        weight = self._acting.weight(gravity)
        total = float(np.abs(weight).sum())
        return weight / (total or 1.0), total

    def _release(self, measure: Floats, before: float, after: float) -> Iterator[Reached]:
        """Release whatever is out of balance, while the reported load goes from `before` to `after`."""
        structure, basis = self._problem.structure, self._acting.stiffness([], self._u).reduction.basis
        external, internal = self._acting.forces(), structure.internal_force(self._u, Request())
        if (
            np.linalg.norm(basis.T @ ((external - internal) / structure.lever))
            <= TOLERANCE * self._tally.force
        ):
            return
        driven = self._acting.driven()
        for state in self._path(internal, external - internal, []).follow(Goal(1.0)):
            self._u = state.u
            now = Snapshot(self._problem, state.u, external, state.internal, driven)
            load = before + (after - before) * state.factor
            yield Reached(now, load, self._moved(measure), state.residual, state.factor)

    def _measure(self, stage: Stage, load: Load) -> Floats:
        return reported_movement(self._problem.body, stage, self._problem.boundary.action(load))

    def _moved(self, measure: Floats) -> float:
        """Since the start of the stage."""
        return float(measure @ (self._u - self._origin))

    def _path(
        self,
        constant: Floats,
        pattern: Floats,
        moving: list[Load],
        control: str = "auto",
        first: float = math.inf,
        earlier: float = 0.0,
        timed: bool = False,
    ) -> Path:
        stiffness, solver = self._acting.stiffness(moving, self._u, timed), self._problem.case.solver
        system = Equilibrium(stiffness, self._u, constant, pattern, self._tally, self._watch)
        return Path(system, Settings(control, solver.step_scale, solver.max_iterations), first, earlier)
