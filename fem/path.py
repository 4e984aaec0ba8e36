"""Follows the load–displacement path in steps that size themselves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..materials.law import Floats
from . import arc_length, bifurcation
from .equilibrium import MOST_ITERATIONS, Descent, Equilibrium, SingularError, State

# At a step scale of 1, and as shares of the largest load so far:
_BEND = 0.02  # how far a step's load should end from its straight-line forecast
_LAG = 0.006  # how far the load should move when the materials' couplings are brought up to date
_PEAK = 0.005  # the most that a peak can lie above the last step before it
# Likewise, as shares of the largest displacement so far:
_LONGEST, _NEAR_PEAK, _SHORT, _SHORTEST = 0.2, 0.04, 0.01, 0.002
_ITERATIONS, _PATIENT = 80, 400  # for a step that may be hiding a peak, and for any other
_CRAWL, _JUMP = 2, 0.9  # steps in a row that may get nowhere; one that leaves less of the load has got on
_SLIGHT = 0.01


class StallError(ArithmeticError):
    """No equilibrium was found, however short the step."""


class CollapseError(StallError):
    """After the shortest step the energy fell without end: the structure cannot hold its loads."""


@dataclass(frozen=True)
class Goal:
    """Where a leg of the path ends: at a value of `measure @ u` or, with no measure, of the factor."""

    value: float = math.inf
    measure: Floats | None = None


@dataclass(frozen=True)
class Settings:
    control: str = "auto"  # or load, displacement, arc-length
    step_scale: float = 1.0
    max_iterations: int | None = None


class _Trend(NamedTuple):
    """Changes for each unit of position."""

    q: Floats
    factor: float
    load: float  # NaN until it is known


class Path:
    """The path of one load pattern. `first_step` caps the factor of the first step.

    `earlier` is the factor that stands for the loads that already push the same way.
    """

    def __init__(
        self, system: Equilibrium, settings: Settings, first_step: float = math.inf, earlier: float = 0.0
    ) -> None:
        self.system, self._settings, self._scale = system, settings, settings.step_scale
        self.imposed = bool(system.imposed.any())
        #: Whether a step fixes the displacement and finds the factor, or the other way round.
        self._held = not self.imposed and settings.control != "load"
        self.state = system.evaluate(np.zeros(len(system.load)), 0.0)
        rate = system.rate(self.state)
        change = system.basis @ rate + system.imposed
        small = 1e-6 / np.abs(change).max()
        strained = system.structure.utilisation(self.state.u, small * change) / small
        self._linear = not (strained or system.structure.second_order or system.structure.lags)
        factor = 0.9 / strained if strained else 0.01 * system.structure.extent / np.abs(change).max()
        #: A load that is slight beside those already on. What they left out of balance is no peak.
        self._slight = _SLIGHT * system.tally.force * np.abs(system.imposed).max()
        if self._held and not self._linear and (size := 2 * system.size(system.pattern)):
            self._slight = _SLIGHT * system.tally.force / size
        self._trend = self._along(rate)
        self._step = self._first = min(first_step, factor) * self._scale / self._trend.factor
        self._reach, self._close, self._heading = 0.0, 0.0, 0
        self._crawled = 0  # steps in a row that only converged once they were too short to get anywhere
        self._strongest = {1: 0.0, -1: 0.0}  # the largest load in each direction
        self._at_start = abs(self._load(self.state)) + earlier * self._held

    def follow(self, goal: Goal) -> Iterator[State]:
        """Yield each committed state on the way to the goal. The caller may stop at any of them."""
        span = goal.value - self._reading(goal, self.state)
        if abs(span) <= self._close:
            return  # a pause: the last goal was met no more closely than this
        close = self._close = 1e-3 * abs(span) if math.isfinite(span) else 0.0
        self._turn(1 if span > 0 else -1)
        while self._heading * (goal.value - self._reading(goal, self.state)) > close:
            before = self.state
            try:
                state, step = self._find(goal, close)
            except (StallError, SingularError):
                self.system.structure.forget()
                raise
            if self._snaps_back(state):
                yield from self._trace(step)
            if self.state is before:
                self.system.commit(state)
                self.state = state
                yield state
                self._learn(before, step)

    def _position(self, state: State) -> float:
        """The coordinate that steps are taken in."""
        return float(self.system.load @ state.q) if self._held else state.factor

    def _load(self, state: State) -> float:
        """The factor or, for imposed displacements, the work that their reactions do on them."""
        return (
            float((state.internal - self.system.constant) @ self.system.imposed)
            if self.imposed
            else state.factor
        )

    def _reading(self, goal: Goal, state: State) -> float:
        return state.factor if goal.measure is None else float(goal.measure @ (state.u - self.system.origin))

    def _along(self, rate: Floats) -> _Trend:
        position = float(self.system.load @ rate) if self._held else 1.0
        return _Trend(rate / position, 1 / position, math.nan if self.imposed else 1 / position)

    def _turn(self, heading: int) -> None:
        if heading == -self._heading:
            self._step = max(0.03 * self._reach * self._scale, min(self._first, self._reach))
            # A hair back along the path, so that the tangent is the unloading one.
            self._trend = self._along(self.system.rate(self._forecast(0.01 * heading * self._step)))
        self._heading = heading

    def _forecast(self, step: float) -> State:
        """The straight line on from the present state. Only its displacements and factor mean anything."""
        now = self.state
        q, factor = now.q + step * self._trend.q, now.factor + step * self._trend.factor
        return State(q, factor, self.system.displacements(q, factor), now.internal, now.unbalanced, math.inf)

    def _find(self, goal: Goal, close: float) -> tuple[State, float]:
        """The next state and the step to it, shortened until it converges and skips no peak."""
        heading, here, load = (
            self._heading,
            self._reading(goal, self.state),
            self._heading * self._load(self.state),
        )
        pace = heading * (self._reading(goal, self._forecast(heading * self._step)) - here) / self._step
        to_go = heading * (goal.value - here) / pace if pace > 0 else math.inf
        step = to_go if to_go < 1.2 * self._step or (self._linear and to_go < math.inf) else self._step
        shortest, failures = _SHORTEST * self._scale * max(self._reach, min(self._first, step)), 0
        while True:
            gain = self._trend.load * step
            record = load + gain > max(self._strongest[heading], load) * (1 + _PEAK * self._scale)
            slight = self._held and load + gain < 1.1 * self._slight
            watched = record and step > shortest and not (self._linear or slight)
            landing = goal.value if step == to_go and goal.measure is None else None
            state, _, outcome = self._attempt(
                step, landing, failures >= 2 or step <= shortest, watched and load > 0
            )
            if state is not None:
                moved = abs(self._reading(goal, state) - here)
                if heading * (self._reading(goal, state) - goal.value) > close and step > 1e-3 * shortest:
                    step = to_go = step * min(abs(goal.value - here) / moved, 0.999)
                    continue
                if not (watched and self._may_hide_peak(load, gain, heading * self._load(state) - load)):
                    jumped = heading * self._load(state) < _JUMP * load
                    self._crawled = self._crawled + 1 if failures and step < shortest and not jumped else 0
                    if self._crawled > _CRAWL:
                        raise StallError
                    return state, step
            elif outcome == "ran away" and step <= shortest:
                raise CollapseError
            elif outcome == "stalled" and (failures := failures + 1) > 5:
                raise StallError
            if step < 1e-6 * shortest:
                raise StallError
            step *= 0.35

    def _may_hide_peak(self, load: float, forecast: float, gain: float) -> bool:
        """Whether a step fell so far short of its forecast that the load may have been higher on the way."""
        missed = (forecast - gain) / max(self._strongest[self._heading], abs(load), load + forecast)
        level = self._held and not 0 < self.system.compliance * self._trend.load < 10
        turned = level or gain < 0.4 * forecast
        return gain < 0 or missed > (_PEAK if turned else 4 * _BEND) * self._scale

    def _attempt(self, step: float, landing: float | None, insist: bool, watched: bool) -> Descent:
        """`landing` is a factor to be met exactly, if a state near the forecast does so."""
        system, start, most = self.system, self._forecast(self._heading * step), self._settings.max_iterations
        limit = _ITERATIONS if watched else _PATIENT
        limit = most or (MOST_ITERATIONS if insist and self._settings.control != "load" else limit)
        system.request = system.request._replace(time_step=step / max(self._reach, step))
        system.anticipate(start.u)
        if landing is not None and self._held:
            found = system.descend(start.q, landing, False, min(limit, _ITERATIONS))
            if found.state and abs(self._position(found.state) - self._position(self.state)) < 2 * step:
                return self._stable(found, held=False)
        floor = collapse = -math.inf
        if self._held and self._heading > 0:
            if watched:
                floor = 0.97 * self.state.factor
            elif self.state.factor > 0 and not most:
                collapse = _JUMP * self.state.factor
        found = system.descend(start.q, start.factor, self._held, limit, floor, collapse)
        return self._stable(found, self._held)

    def _stable(self, found: Descent, held: bool) -> Descent:
        system, state, limit = self.system, found.state, self._settings.max_iterations or 500
        if state is None:
            return found
        if system.buckled and self._heading * self._load(state) >= self._strongest[self._heading]:
            return bifurcation.let_buckle(system, state, held, limit)
        if system.level and found.iterations <= 3 and abs(self._load(state)) < abs(self._load(self.state)):
            state = bifurcation.let_localise(
                system, state, 0.1 * np.abs(state.u - self.state.u).max(), held, limit
            )
        return found._replace(state=state)

    def _learn(self, before: State, step: float) -> None:
        """Set the trend and the size of the next step from the one just taken."""
        system, state, heading = self.system, self.state, self._heading
        moved, rise = self._position(state) - self._position(before), self._load(state) - self._load(before)
        self._strongest[heading] = max(self._strongest[heading], heading * self._load(state))
        self._reach = max(self._reach, abs(self._position(state)))
        # A support that settles away only sheds load, or moves the wall with none.
        least = max(self._at_start, self._slight, 1e-300)
        highest = max(*self._strongest.values(), least)
        bend, slope = abs(rise - self._trend.load * moved) / highest, self._trend.load
        if bend > 0.1 and rise * heading < 0 and self._held:
            self._forget_trend()
        elif moved * heading > 0.05 * min(step, self._step):
            self._trend = _Trend(
                (state.q - before.q) / moved, (state.factor - before.factor) / moved, rise / moved
            )

        reach, headroom = self._scale * self._reach, system.structure.headroom()
        if headroom <= _SHORT:  # no error would make it shorter, so spare the evaluation that finds the lag
            self._step = headroom * reach
            return
        way, work = state.u - system.origin, highest * self._reach
        if not (self._held or self.imposed):
            work = highest * abs(float(system.pattern @ way))
            step *= min(1.0, 2 * _LONGEST * np.abs(way).max() / np.abs(state.u - before.u).max())
        renewed = system.evaluate(state.q, state.factor).internal
        lag = abs(float((renewed - state.internal) @ way)) / max(work, 1e-300)
        error = max(lag / _LAG, 1.0 if math.isnan(bend) else bend / _BEND, 1e-12)
        step *= min(max(self._scale / math.sqrt(error), 0.5), 2.0)
        self._step = min(max(step, _SHORT * reach), max(_LONGEST * reach, self._first), headroom * reach)
        # A curve that has begun to bend over may lose a member suddenly, and a long step passes that unseen.
        secant = highest / (self._reach + 1e-300)
        bending_over = 0.2 * secant < self._trend.load < min(0.7 * secant, 0.95 * slope)
        if self._held and bending_over and heading * self._load(state) >= 0.95 * highest:
            self._step = min(self._step, _NEAR_PEAK * reach)

    def _forget_trend(self) -> None:
        """The shape of a jump says nothing of the way on, so take that of the whole displacement."""
        self._trend = _Trend(self.state.q / self._position(self.state), 0.0, 0.0)

    def _snaps_back(self, state: State) -> bool:
        tracing = self._settings.control == "arc-length" and self._held and self._heading > 0
        return tracing and state.factor < 0.95 * self.state.factor

    def _trace(self, step: float) -> Iterator[State]:
        guess, limit = self._forecast(step).q, self._settings.max_iterations or 25
        for state in arc_length.trace(self.system, self.state, guess, step, self._scale, limit):
            self.state = state
            yield state
            self._forget_trend()
