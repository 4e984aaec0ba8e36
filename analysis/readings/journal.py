"""Keeps track of a run as it goes: its curve, events and peak."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...fem.equilibrium import Tally
from ...materials.law import Floats
from ...results.records import BROKEN, WIDEST_CRACK, Event, Step
from ..problem import Problem
from .gauges import instruments
from .snapshot import Snapshot

SHEARED_THROUGH = "sheared through the thickness"


@dataclass(frozen=True)
class Reached:
    """A converged step."""

    snapshot: Snapshot
    load: float  # N, as reported
    displacement: float
    residual: float = 0.0
    factor: float = 0.0  # on the loads, or on the forces that are being released
    before: tuple[float, float] = (0.0, 0.0)  # the load and displacement of earlier stages, the same way
    standing: Floats | None = None  # (3,) the sum of earlier stages' loads, if this step is one of loading
    lasts: bool = False  # whether time has passed under the same loads


@dataclass
class Record:
    """One stage, or one direction of it."""

    name: str
    events: dict[str, Event] = field(default_factory=dict)  # of the whole run, but for any other direction
    steps: list[Step] = field(default_factory=list)
    peak: Step | None = None
    at_peak: Snapshot | None = None
    factor: float = 0.0  # on the stage's loads, at the peak
    standing: Floats | None = None  # as in its steps of loading
    falling: Snapshot | None = None  # the first step that is clearly below the peak
    last: Snapshot | None = None
    at_typed: tuple[Snapshot, float] | None = None  # the first step whose factor is at least 1, and that
    start: int | None = None  # the number of steps before the stage's loads, once these have begun
    cyclic: bool = False
    collapse: tuple[Snapshot, Snapshot] | None = None  # before and after a failure away from the peak
    before: tuple[float, float] = (0.0, 0.0)  # as in the last step that was reached
    sheared_kn: float | None = None  # the highest load until the wall had sheared through its thickness
    torn: bool = False  # whether it ended because that crack had grown too long

    def totals(self, step: Step) -> tuple[float, float]:
        """A step's load and displacement, with those of earlier stages that push the same way."""
        return step.load_kn + self.before[0] / 1e3, step.displacement_mm + self.before[1]

    def begin_loads(self, cyclic: bool) -> None:
        """What came before the loads, such as unloading, has no part in their peak."""
        self.start, self.cyclic = len(self.steps), cyclic
        self.peak, self.at_peak = self.steps[-1] if self.steps else None, self.last

    @property
    def highest(self) -> float:
        return abs(self.peak.load_kn) if self.peak else 0.0

    @property
    def resisted(self) -> bool:
        """Whether the wall resists its last step. One that has to be held back is past its strength."""
        if self.start is None:
            return True
        moved = self.steps[-1].displacement_mm - (self.steps[-2].displacement_mm if self.steps[1:] else 0.0)
        return self.steps[-1].load_kn * (moved if self.cyclic else 1.0) >= 0

    @property
    def left(self) -> float:
        """The last load over the peak; in cycles, the load at the furthest point since on the peak's side."""
        if self.start is None or not self.peak or not (self.highest or (self.before[0] and not self.cyclic)):
            return 1.0
        if not self.cyclic:
            return self.totals(self.steps[-1])[0] / self.totals(self.peak)[0]
        sign = np.sign(self.peak.load_kn)
        later = [step for step in self.steps if step.step >= self.peak.step]
        return max(later, key=lambda step: sign * step.displacement_mm).load_kn / self.peak.load_kn


class Journal:
    """`sink` takes each step with its snapshot."""

    def __init__(self, problem: Problem, tally: Tally, sink: Callable[[Step, Snapshot], None]) -> None:
        self._problem, self._tally, self._sink = problem, tally, sink
        self._instruments = instruments(problem.body)
        self.records: list[Record] = []
        self.steps: list[Step] = []
        self.events: dict[str, Event] = {}
        self._counted = 0

    def begin(self, name: str) -> Record:
        self.records.append(Record(name, self.events))
        return self.records[-1]

    def turn(self, name: str) -> Record:
        """Begin a second direction, which knows nothing of the events under the first one's loads."""
        first = self.records[-1]
        shared = len(self.steps) - len(first.steps) + (first.start or 0)
        self.events = {key: event for key, event in self.events.items() if event.step < shared}
        return self.begin(name)

    def add(self, reached: Reached) -> None:
        snapshot = reached.snapshot
        record, across = self.records[-1], self._problem.body.movements(snapshot.u)[:, 2]
        step = Step(
            stage=record.name,
            step=len(self.steps),
            load_kn=float(reached.load) / 1e3,
            displacement_mm=reached.displacement,
            out_of_plane_mm=float(across[np.abs(across).argmax()]),
            residual=reached.residual,
            iterations=self._tally.iterations - self._counted,
            readings=self._readings(snapshot),
        )
        self._counted = self._tally.iterations
        self._watch(step, snapshot)
        self._sink(step, snapshot)
        self.steps.append(step)
        record.steps.append(step)
        record.last, record.before = snapshot, reached.before
        if reached.standing is not None:
            record.standing = reached.standing
            if record.at_typed is None and reached.factor >= 1:
                record.at_typed = snapshot, reached.factor
        if record.peak is None or reached.lasts or (abs(step.load_kn) >= record.highest and record.resisted):
            record.peak, record.at_peak, record.falling = step, snapshot, None
            record.factor = record.factor if reached.standing is None else abs(reached.factor)
        elif record.falling is None and record.left < 0.95:
            record.falling = snapshot
        if record.sheared_kn is None and self._problem.across and snapshot.sheared_through.any():
            record.sheared_kn = record.highest

    def _readings(self, now: Snapshot) -> dict[str, float]:
        found = {name: float(row @ now.u) for name, row in self._instruments.items()}
        if self._problem.case.stage[-1].only_strains:
            found.setdefault(WIDEST_CRACK, float(now.characteristic_widths.max() or now.mean_widths[0].max()))
        return found

    def _watch(self, step: Step, now: Snapshot) -> None:
        problem = self._problem

        def note(name: str, severity: Callable[[], Floats], places: Callable[[], Floats]) -> None:
            if name not in self.events and (values := severity()).any():
                x, y = places()[values.argmax(), :2].tolist()
                self.events[name] = Event(name, step.step, x, y)

        def centres() -> Floats:
            return problem.body.centres

        if "first crack" not in self.events and problem.concrete.may_have_cracked():
            cells = now.cells
            note("first crack", lambda: (cells.cracked * (cells.crack_strain + 1e-30)).max(axis=0), centres)
        if "first crushing" not in self.events and problem.concrete.may_have_crushed():
            note("first crushing", lambda: np.maximum(now.cells.crushing.max(axis=0) - 1, 0), centres)
        if problem.across:
            note(SHEARED_THROUGH, lambda: now.sheared_through * now.shear_slip[1], centres)
        if block := problem.steel.block:
            strain = problem.steel.own_strain(now.of(block).strain)
            note(
                "first yield",
                lambda: np.abs(strain) * (now.steel_state > 0),
                lambda: problem.steel.fibres["point"],
            )
            note(
                "bar rupture",
                lambda: strain * (now.steel_state == BROKEN),
                lambda: problem.steel.fibres["point"],
            )
        if problem.frp.strips:
            note(
                "FRP debonding",
                lambda: now.strips.debonded.astype(float),
                lambda: problem.frp.pieces.ends.mean(axis=1),
            )
            note(
                "FRP rupture",
                lambda: now.strips.broken.astype(float),
                lambda: problem.frp.pieces.ends.mean(axis=1),
            )
