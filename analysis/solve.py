"""Runs the stages: they yield steps, the journal notes them, and the referee says when to stop."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..fem.equilibrium import SingularError, Tally
from ..fem.path import StallError
from ..results.records import Step
from .interruption import deferred_interrupt
from .loading.bow import Bow
from .loading.stages import Leg, Stages
from .outcome.verdict import MOST_STEPS, Ending, OutOfStepsError, Referee, of_both_directions
from .problem import Problem
from .readings.journal import Journal
from .readings.snapshot import Snapshot


def solve(
    problem: Problem,
    bow: Bow,
    sink: Callable[[Step, Snapshot], None],
    overdue: Callable[[], bool],
    tally: Tally,
) -> tuple[Journal, Ending]:
    """`sink` takes each converged step. Ctrl-C, or `overdue`, ends the run with what has converged."""
    case, warnings = problem.case, list[str]()
    journal = Journal(problem, tally, sink)

    def watch() -> None:
        if interrupted.is_set() or overdue():
            raise KeyboardInterrupt
        if len(journal.steps) > (case.solver.max_steps or MOST_STEPS):
            raise OutOfStepsError

    stages = Stages(problem, bow, tally, watch)
    with deferred_interrupt() as interrupted:
        for index, (stage, name) in enumerate(zip(case.stage, case.stage_names, strict=True)):
            record = journal.begin(name + "+" * stage.both_directions)
            if not index:
                journal.add(stages.at_rest())
            ending = _follow(stages.legs(index), journal, Referee(case, index, record))
            if not record.steps and (ending.standing or not ending.carried_load):
                journal.add(stages.at_rest(loaded=not stage.load))
            if stage.both_directions and record.start is not None and not ending.cut_short:
                stages.rewind()
                other = journal.turn(name + "-")
                journal.add(stages.at_rest())
                second = _follow(stages.loads(index, -1.0), journal, Referee(case, index, other))
                ending = of_both_directions((record, ending), (other, second))
            warnings += ending.warnings
            if not ending.standing:
                break
    return journal, replace(ending, warnings=tuple(warnings))


def _follow(legs: Iterator[Leg], journal: Journal, referee: Referee) -> Ending:
    try:
        for leg in legs:
            referee.before(leg)
            for reached in leg.steps:
                journal.add(reached)
                if ending := referee.after_step(reached):
                    return ending
            if ending := referee.after_leg():
                return ending
    except (StallError, SingularError, OutOfStepsError, KeyboardInterrupt) as error:
        return referee.after_error(error)
    return referee.at_target()
