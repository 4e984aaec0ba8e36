"""Finds one state of equilibrium.

Under load or displacement control, a stable state is a minimum of the step's energy. So each iteration
goes downhill: by Newton's method where the tangent is positive definite, and otherwise by a tangent
stripped of some of its softening, improved by quasi-Newton updates. That cannot stall at a sharp peak
as plain Newton does; where no state is near, it slides to the next one, as the wall itself would.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..materials.law import Floats, Request
from . import vectors
from .assembly import Stiffness

TOLERANCE = 2e-4  # on the out-of-balance forces, over the largest loads so far
LAST_TOLERANCE = 5e-4  # what a step that is slow to converge must still meet
_PATIENCE = 30  # iterations over which the one tolerance gives way to the other
_POINT_WORK = 1500  # what evaluating a material point costs, in a factorisation's multiplications
#: The shares of material softening and of geometric stiffness in the tangent, from exact to safe.
_TANGENTS = ((1.0, 1.0), (0.6, 1.0), (0.0, 1.0), (0.0, 0.7), (0.0, 0.0))
NO_SOFTENING = 2
_RETRY = 12  # factorisations for which a safer tangent is kept, once a more exact one has failed
#: An element may rest while its movement stands for less than this share of the out-of-balance forces.
_SLACK, _MOST_RESIDUAL = 0.2, 0.01
_RESTFUL = 200  # iterations after which no element rests
MOST_ITERATIONS = 3000  # for a descent that nothing else would help


class SingularError(ArithmeticError):
    """Even the safest tangent cannot be factorised: part of the structure is free to move."""


class State(NamedTuple):
    q: Floats  # the unknowns
    factor: float  # on the pattern
    u: Floats  # all displacements
    internal: Floats  # all internal forces
    unbalanced: Floats  # internal less applied forces, in the unknowns
    residual: float


class Descent(NamedTuple):
    state: State | None
    iterations: int
    outcome: Literal["converged", "sank", "ran away", "stalled"]


@dataclass
class Tally:
    """What carries over from one stage to the next."""

    force: float = 0.0  # the largest loads and reactions so far
    iterations: int = 0
    factorisations: int = 0
    evaluations: int = 0
    work: float = 0.0  # what those two cost, in evaluations of a material point


class Equilibrium:
    """The structure under `constant` forces plus a factor times `pattern`, from displacements `origin`.

    The factor also scales the reduction's imposed displacements. `watch` is called at every iteration,
    and may raise to end the run.
    """

    def __init__(
        self,
        stiffness: Stiffness,
        origin: Floats,
        constant: Floats,
        pattern: Floats,
        tally: Tally,
        watch: Callable[[], None] = lambda: None,
    ) -> None:
        self.stiffness, self.structure, self.tally = stiffness, stiffness.structure, tally
        self.origin, self.constant, self.pattern, self._watch = origin, constant, pattern, watch
        self.basis, self.imposed = stiffness.reduction.basis, stiffness.reduction.imposed
        self.gather = self.basis.T.tocsr()
        self.load = self.gather @ pattern  # its product with q is the displacement that is controlled
        self.request = Request()
        self.level = 0  # in _TANGENTS, of the present factor
        self._unapplied = -(self.gather @ constant)
        self._spread, self._gather = vectors.rows_of(self.basis), vectors.rows_of(self.gather)
        self._moves = (self.structure.lever == 1).astype(float)
        self._arm = self.structure.lever[stiffness.reduction.masters]
        self._fit = self.load / self._arm**2 / max(np.sum((self.load / self._arm) ** 2), 1e-300)
        self._flexibility = np.zeros(len(self.load))  # the response to `load`
        self._least_force = 0.0  # for each unit of the factor; an imposed movement may cause no force at all
        self._retry = 0  # factorisations until a more exact tangent is tried again
        self._factor_work = self.structure.points + stiffness.solver.work / _POINT_WORK
        # A factorisation is kept for as many iterations as it costs; in most, few elements are awake.
        self._reuse = min(int(2 * self._factor_work / self.structure.points), 40)
        self._updates = vectors.Updates.of(self._reuse, len(self.load))

    def displacements(self, q: Floats, factor: float) -> Floats:
        u = np.empty(len(self.origin))
        vectors.affine(*self._spread, q, self.origin, float(factor), self.imposed, u)
        return u

    def anticipate(self, u: Floats) -> None:
        """Set the materials' couplings for a step that is forecast to end at `u`."""
        self.structure.anticipate(u, self.request)

    def evaluate(
        self, q: Floats, factor: float, held: bool = False, finish: bool = False, slack: float = 0.0
    ) -> State:
        """The state at `q`. If the displacement is `held`, the factor is the one that balances best.

        With a `slack` it is only a forecast: see `Structure.internal_force`.
        """
        self.tally.evaluations += 1
        self.tally.work += self.structure.points
        u, softening = self.displacements(q, factor), _TANGENTS[self._next_level()][0]
        internal = self.structure.internal_force(u, Request(softening, finish, self.request.time_step), slack)
        unbalanced = np.empty(len(q))
        vectors.affine(*self._gather, internal, self._unapplied, -float(factor), self.load, unbalanced)
        more, norm = vectors.balance(unbalanced, self.load, self._fit, self._arm, bool(held))
        scale = self.tally.force or max(self.size(internal), abs(factor) * self._least_force, 1e-300)
        return State(q, factor + more, u, internal, unbalanced, norm / scale)

    def commit(self, state: State) -> None:
        if not self.structure.finished_at(state.u):
            self.evaluate(state.q, state.factor, finish=True)
        self.structure.commit()
        self.tally.force = max(
            self.tally.force, self.size(state.internal), abs(state.factor) * self._least_force
        )

    def factorise(self, held: bool, level: int | None = None) -> None:
        """Factorise the most exact tangent, from `level` on, under which the last evaluation is stable."""
        if level is None:
            level, self._retry = self._next_level(), self._retry - 1
        ladder = list(range(level, len(_TANGENTS)))
        if not self.structure.exact and level <= NO_SOFTENING:  # resting elements may keep some softening
            ladder.insert(NO_SOFTENING - level, NO_SOFTENING)
        for rung, self.level in enumerate(ladder):
            if level + rung > NO_SOFTENING:
                self.structure.wake()
            self.tally.factorisations += 1
            self.tally.work += self._factor_work
            negative = self.stiffness.factorise(*_TANGENTS[self.level], allowed=int(held))
            if negative <= held:
                self._flexibility = self.stiffness.solver.solve(self.load)
                # Holding the displacement cures one negative pivot, if the load is falling.
                if not negative or self.compliance < 0:
                    return
            self._retry = _RETRY
        raise SingularError

    def _next_level(self) -> int:
        return self.level - 1 if self.level and self._retry <= 1 else self.level

    @property
    def buckled(self) -> bool:
        """Whether the last tangent was unstable even without softening."""
        return self.level > NO_SOFTENING

    @property
    def compliance(self) -> float:
        """The controlled displacement for each unit of the factor, by the last tangent."""
        return float(self._flexibility @ self.load)

    def rate(self, state: State) -> Floats:
        """The change of the unknowns with the factor, on a stable tangent."""
        self.evaluate(state.q, state.factor)
        self.factorise(held=False, level=NO_SOFTENING)
        self.level = 0
        if not self.imposed.any():
            return self._flexibility
        small = 1e-7 / np.abs(self.imposed).max()
        before, after = (self.evaluate(state.q, state.factor + step).unbalanced for step in (0.0, small))
        self._least_force = 1e-7 * float(np.linalg.norm((before - after) / self._arm)) / small
        return self.stiffness.solver.solve(before - after) / small

    def correction(self, force: Floats, held: bool) -> Floats:
        """The response of the present factor to a force, with the controlled displacement `held` or free."""
        change = self.stiffness.solver.solve(force)
        if held:
            change -= self._flexibility * ((self.load @ change) / (self.load @ self._flexibility))
        return change

    def descend(
        self,
        q: Floats,
        factor: float,
        held: bool,
        limit: int,
        floor: float = -math.inf,
        collapse: float = -math.inf,
    ) -> Descent:
        """Go downhill from `q` to equilibrium in `limit` iterations, unless the factor sinks to `floor`.

        Below the factor `collapse` it may go on for longer: shorter steps would only come to the same fall.
        """
        state = self.evaluate(q, factor, held)
        (steps, changes, inverses, _), updates = self._updates, 0
        age, sunk, far = self._reuse, 0, max(0.2 * self.structure.extent, 5 * np.abs(state.u).max())
        share = _SLACK
        seen: set[str] = set()  # pairs of residuals; one that comes again shows a cycle
        for iteration in range(max(limit, MOST_ITERATIONS) + 1):
            eased = min(max(iteration / _PATIENCE - 0.5, 0.0), 1.0)
            tolerance = TOLERANCE + eased * (LAST_TOLERANCE - TOLERANCE)
            if state.residual <= tolerance and not self.structure.exact:
                state = self.evaluate(state.q, state.factor, held, finish=True)
                age, share = self._reuse, share / 2
            if iteration and state.residual <= tolerance:
                return Descent(state, iteration, "converged")
            if (sunk := sunk + 1 if state.factor < floor else 0) > 5:
                return Descent(None, iteration, "sank")
            if iteration % 10 == 9 and np.abs(state.u).max() > far and math.isfinite(state.residual):
                return Descent(None, iteration, "ran away")
            if (iteration >= limit and state.factor >= collapse) or not math.isfinite(state.residual):
                break
            self.count()
            if age >= self._reuse:
                self.factorise(held)
                age = updates = 0
            age += 1
            slack = share * min(state.residual, _MOST_RESIDUAL) * self.tally.force * (iteration < _RESTFUL)
            moved, length = self._search(state, self._direction(state.unbalanced, updates, held), held, slack)
            step = np.subtract(moved.q, state.q, out=steps[updates])
            change = np.subtract(moved.unbalanced, state.unbalanced, out=changes[updates])
            if (curvature := float(step @ change)) > 0:
                inverses[updates], updates = 1 / curvature, updates + 1
            if length < 0.3:  # the factor no longer describes the structure
                age += 5
            if (mark := f"{state.residual:.5e}{moved.residual:.5e}") in seen and eased == 1:
                break
            seen.add(mark)
            state = moved
        return Descent(None, limit, "stalled")

    def count(self) -> None:
        self.tally.iterations += 1
        self._watch()

    def size(self, internal: Floats) -> float:
        """Of loads together with their reactions."""
        return float(np.abs(internal) @ self._moves) / 2

    def _direction(self, gradient: Floats, updates: int, held: bool) -> Floats:
        force = -gradient
        vectors.before_solving(*self._updates, updates, force)
        direction = self.correction(force, held)
        vectors.after_solving(*self._updates, updates, direction)
        return direction

    def _search(self, state: State, direction: Floats, held: bool, slack: float) -> tuple[State, float]:
        """Move along `direction` until the energy has nearly stopped falling."""
        start = float(state.unbalanced @ direction)
        reach = np.abs(direction * self._arm).max(initial=0.0)
        furthest = max(0.5 * np.abs(state.u).max(), 1e-9) / reach if reach and self.tally.force else 1e3
        low, high, length = (0.0, start), None, min(1.0, furthest)
        for _ in range(8):
            moved = self.evaluate(state.q + length * direction, state.factor, held, slack=slack)
            slope = float(moved.unbalanced @ direction)
            if abs(slope) <= 0.8 * abs(start) or moved.residual <= TOLERANCE or start >= 0:
                break
            if slope < 0:
                low = length, slope
            else:
                high = length, slope if math.isfinite(slope) else -100 * start
            if high is not None:
                share = min(max(low[1] / (low[1] - high[1]), 0.2), 0.8)
                length = low[0] + share * (high[0] - low[0])
            elif length < furthest:
                length = min(3 * length, furthest)
            else:
                break
        return moved, length
