"""The one owner of when a run stops, and with what status."""

import math
from dataclasses import dataclass

import numpy as np

from ...fem.path import CollapseError, StallError
from ...model.schema.case import Case
from ...results.records import BROKEN
from ..loading.stages import Leg
from ..readings.journal import Reached, Record
from ..readings.snapshot import Snapshot
from .contact import rocks
from .failure_mode import SHEARED, is_buckling, pulls_out, second_order_share

DROP = 0.79  # of the peak: a clear drop, and just past the 20% at which Park's ductility is read
PASSED = 0.95  # of the peak: enough to show that it was one
RUINED = 0.25  # of the peak: cycles go no further
DRIFT_LIMIT = 0.1  # of the wall's longer side; the elements' small strains do not hold beyond it
_UNSTABLE = 0.3  # the second-order share of the work from which elastic bars cannot make a drop good
_LANDED, _FALLEN = 1.2, 0.5  # displacement over that at the peak, and load over it; see `_stays_down`
MOST_STEPS = 100_000
_STALLED = "No equilibrium was found beyond the last step."
_LOWER_BOUND = "The peak load is a lower bound, not the capacity."


class OutOfStepsError(Exception):
    pass


@dataclass(frozen=True)
class Ending:
    """How a stage ended. Only `target_reached` lets the next one begin."""

    status: str
    warnings: tuple[str, ...] = ()
    carried_load: bool = True  # false if the wall fell before the stage's loads came on
    cut_short: bool = False  # by the user or a limit, so that no other direction is tried either

    @property
    def standing(self) -> bool:
        return self.status == "target_reached"


def _failed(*warnings: str, carried_load: bool = True) -> Ending:
    return Ending("peak_passed", warnings, carried_load)


def cannot_recover(now: Snapshot, left: float) -> bool:
    """Whether a load that has dropped to the share `left` will stay down.

    A drop by cracking alone is often made good by the steel, or by arching.
    """
    if left < (0.02 if now.problem.steel.block or now.problem.frp.strips else 0.4):
        return True
    broken = (now.steel_state == BROKEN).any() or now.strips.broken.any() or now.strips.debonded.any()
    if (
        broken
        or now.cells.crushing.max() > 1
        or now.shear_slip.max() > SHEARED
        or pulls_out(now)
        or rocks(now)
    ):
        return True
    # Bars that are still elastic will take more as the wall bends on, unless its thrust does the bending.
    in_reserve = now.problem.steel.block is not None and not now.steel_state.any()
    return second_order_share(now) > _UNSTABLE if in_reserve else is_buckling(now)


def fell(record: Record, share: float) -> bool:
    """Whether equilibrium was found beyond the peak, below this share of it, and for good."""
    return bool(record.left < share and record.last is not None and cannot_recover(record.last, record.left))


def _stays_down(record: Record) -> bool:
    """Whether a push can end. After a sudden drop the wall may find another way to carry its load, such as
    an arch, so it is followed until it has moved well on, and the load is falling again. One that has sheared
    through its thickness could only climb again on what such a crack is assumed to keep."""
    if not fell(record, DROP):
        return False
    if record.sheared_kn is not None:
        return True
    assert record.peak is not None
    loads, moved = np.array([record.totals(s) for s in record.steps if s.step >= record.peak.step]).T
    loads, landed = loads / loads[0], abs(moved[-1]) >= _LANDED * abs(moved[0])
    lowest = int(loads[:-1].argmin())
    falling = loads[-1] <= max(1.02 * loads[lowest], PASSED * loads[lowest:].max()) and loads[-1] <= loads[-2]
    return bool(loads[-1] < _FALLEN or (landed and falling))


class Referee:
    """Watches one stage, or one direction of it. A method that returns an ending stops it."""

    def __init__(self, case: Case, index: int, record: Record) -> None:
        self._stage, self._name, self._record = case.stage[index], case.stage_names[index], record
        self._last = index == len(case.stage) - 1
        self._far = max(DRIFT_LIMIT, self._stage.drift_limit or 0.0) * max(
            case.panel.length, case.panel.height
        )
        self._leg = Leg(iter(()))

    def before(self, leg: Leg) -> None:
        self._leg, self._strongest, self._most = leg, self._record.last, 0.0
        if not leg.release and self._record.start is None:
            self._record.begin_loads(cyclic=bool(self._stage.cycles or self._stage.history))

    def after_step(self, reached: Reached) -> Ending | None:
        leg, stage, record, now = self._leg, self._stage, self._record, reached.snapshot
        far = np.abs(now.problem.body.movements(now.u)).max() > self._far
        far = far and not self._springs_back(now)
        if leg.release:
            return self._collapse() if self._gave_way(now, reached.factor) or far else None
        if leg.driven:
            # If the wall gives way elsewhere, the goal will never be reached.
            astray = far and abs(reached.displacement) < 0.01 * np.abs(now.u).max()
            return self.after_error(StallError()) if astray else None
        fallen = self._gave_way(now, reached.load * leg.heading) if record.cyclic else _stays_down(record)
        limited = reached.displacement >= (stage.drift_limit or math.inf) * leg.height * (1 - 2e-3)
        if stage.until and not fallen and (far or limited):
            return self._at_drift_limit(now, reached.displacement / leg.height)
        if not (fallen or far):
            return self._torn_off(now) if stage.until == "failure" and self._last else None
        early = f"The wall failed in stage {self._name!r}, before the case's loads were all on."
        return _failed() if stage.until and self._last else _failed(early)

    def after_leg(self) -> Ending | None:
        if self._record.cyclic and fell(self._record, RUINED):
            return _failed(
                f"The wall had lost three quarters of its strength, so stage {self._name!r} ended early."
            )
        return None

    def after_error(self, error: BaseException) -> Ending:
        if isinstance(error, KeyboardInterrupt):
            return Ending("interrupted", (f"The run was interrupted. {_LOWER_BOUND}",), cut_short=True)
        if isinstance(error, OutOfStepsError):
            return Ending(
                "not_converged", (f"The run reached its limit of steps. {_LOWER_BOUND}",), cut_short=True
            )
        if isinstance(error, CollapseError):
            lost = (
                f"The curve of stage {self._name!r} ends in a sudden collapse: one step further, "
                "the wall could no longer carry the loads that were on it."
            )
            return self._collapse() if self._leg.release else _failed(lost)
        # Repeated cycles lose some strength even before the peak.
        if self._last and fell(self._record, DROP if self._record.cyclic else PASSED):
            return _failed(f"{_STALLED} The curve ends early, past its peak.")
        return Ending("not_converged", (f"{_STALLED} {_LOWER_BOUND}",))

    def at_target(self, *warnings: str) -> Ending:
        if self._last and fell(self._record, PASSED):
            return _failed(*warnings)
        ruined = [f"The wall had already failed in stage {self._name!r}."] * fell(self._record, DROP)
        return Ending("target_reached", (*warnings, *ruined))

    def _torn_off(self, now: Snapshot) -> Ending | None:
        """A wall that is pushed across can climb on with whole edges sheared through, but only on what such a
        crack is assumed to keep, and by a path that is a matter of chance."""
        record, across, panel = self._record, now.problem.across, now.problem.case.panel
        if record.sheared_kn is None or across is None or not self._stage.load[0].vector[2]:
            return None
        if across.length(now.sheared_through) < min(panel.length, panel.height):
            return None
        record.torn = True
        return _failed(
            "The curve ends before its load has clearly dropped: the wall has sheared through its thickness "
            "over more than the length of its shorter side, and counts as failed."
        )

    def _springs_back(self, now: Snapshot) -> bool:
        """Whether the wall is whole and stable, and will carry its loads however far it moves."""
        whole = not (now.cells.cracked.any() or now.cells.crushing.any() or now.steel_state.any())
        return whole and not (self._leg.driven or self._stage.until) and not (is_buckling(now) or rocks(now))

    def _gave_way(self, now: Snapshot, force: float) -> bool:
        """Whether a force that should only grow, in a release or in half a cycle, has dropped for good."""
        if force > self._most:
            self._strongest, self._most = now, force
        left = force / self._most if self._most else 1.0
        if self._strongest and left < DROP and cannot_recover(now, left):
            self._record.collapse = self._strongest, now
        return self._record.collapse is not None

    def _collapse(self) -> Ending:
        when = (
            f"in stage {self._record.name!r} while {self._leg.release}, {self._most:.0%} of the way through"
        )
        return _failed(f"The wall collapsed {when}.", carried_load=False)

    def _at_drift_limit(self, now: Snapshot, drift: float) -> Ending:
        record, end = self._record, self._record.steps[-1]
        earlier = (step.load_kn for step in record.steps if step.displacement_mm <= 0.7 * end.displacement_mm)
        level = end.load_kn <= 1.005 * max(earlier, default=0.0) or record.left < 0.98
        # Until some steel has yielded, a load that has levelled off may only be in the dip after cracking.
        spent = now.problem.steel.block is None or now.steel_state.any() or cannot_recover(now, record.left)
        if self._last and level and spent:
            return _failed()
        return self.at_target(
            f"The load was still rising at the drift limit ({100 * drift:.3g}%); the peak is a lower bound."
        )


def of_both_directions(*directions: tuple[Record, Ending]) -> Ending:
    """That of the weaker direction."""
    (_, weaker), (_, stronger) = sorted(directions, key=lambda direction: direction[0].highest)
    if stronger.cut_short:
        return stronger
    if stronger.status == "not_converged" and weaker.status != "not_converged":
        text = "The stronger direction did not converge; its peak is a lower bound."
        return Ending(weaker.status, (*weaker.warnings, text), weaker.carried_load)
    return weaker
