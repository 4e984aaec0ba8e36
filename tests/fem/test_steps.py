"""What a step keeps of its state, and when a path gives up."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from rcpanel.fem.assembly import Stiffness
from rcpanel.fem.block import Block, spring_elements
from rcpanel.fem.constraints import reduce
from rcpanel.fem.equilibrium import Descent, Equilibrium, Tally
from rcpanel.fem.path import Goal, Path, Settings, StallError
from rcpanel.fem.structure import Structure
from rcpanel.materials.law import Request


class Spring:
    """Of unit stiffness. It remembers its last strain, and keeps a tenth of its force beyond `breaks`."""

    state_size, by_columns = 1, True

    def __init__(self, breaks=np.inf):
        self.breaks = breaks

    def respond(self, batch, request):
        batch.tangent[:] = stiffness = 0.1 if batch.strain[0, 0] > self.breaks else 1.0
        batch.stress[:] = stiffness * batch.strain
        if request.finish:
            batch.trial[:] = batch.strain

    def utilisation(self, group, stress):
        return np.abs(stress).max()


def spring(law):
    block = Block(spring_elements(np.array([[0, 1]]), np.array([[-1.0, 1.0]]), np.ones(1)), law, [0])
    return block, Structure([block], np.array([[0.0, 0, 0], [1000, 0, 0]]), np.ones(2))


def stretch(structure, by):
    structure.internal_force(np.array([0.0, by]), Request(finish=True))
    structure.commit()


def test_a_kept_state_outlasts_later_steps_and_a_rewind():
    block, structure = spring(Spring())
    kept = []
    for by in (1.0, 2.0, 3.0, 4.0):
        stretch(structure, by)
        kept.append(block.kept_state())
    block.replace_state(np.array([[9.0]]))
    stretch(structure, 5.0)
    stretch(structure, 6.0)
    assert [state.item() for state in kept] == [1, 2, 3, 4]
    assert block.state.item() == 6


def test_a_state_that_nobody_keeps_is_used_again():
    block, structure = spring(Spring())
    rooms = block.state, block.trial
    for by in (1.0, 2.0, 3.0):
        stretch(structure, by)
        last = block.kept_state()
    assert last.item() == 3 and block.state is rooms[1] and block.trial is rooms[0]


@pytest.mark.parametrize("collapses", [True, False])
def test_after_vanishing_steps_a_collapse_is_kept_and_a_crawl_is_not(monkeypatch, collapses):
    law, end = Spring(), np.array([0.0, 1.0])
    structure = spring(law)[1]
    held = reduce(sparse.csr_array([[1.0, 0]]), np.zeros(1), structure.lever)
    system = Equilibrium(Stiffness(structure, held), 0 * end, 0 * end, end, Tally())
    path = Path(system, Settings())
    *_, start = path.follow(Goal(1.0, end))
    descend = system.descend

    def only_short_steps(q, *others):
        if q[0] - path.state.q[0] > 0.0015 * start.q[0]:
            return Descent(None, 400, "stalled")
        return descend(q, *others)

    monkeypatch.setattr(system, "descend", only_short_steps)
    path._linear, path._step = False, 0.01
    steps = path.follow(Goal(2.0, end))
    next(steps)
    second = next(steps)
    if collapses:
        law.breaks = second.u[1]
        state = next(steps)
        assert state.factor == approx(0.1 * state.u[1])
    else:
        with pytest.raises(StallError):
            next(steps)


class Crumbling(Spring):
    """Beyond `breaks` its tangent stays that of the sound spring, ten times too stiff."""

    def respond(self, batch, request):
        super().respond(batch, request)
        batch.tangent[:] = 1.0


@pytest.mark.parametrize(("collapse", "outcome"), [(-np.inf, "stalled"), (0.9, "converged")])
def test_a_descent_outlasts_its_limit_only_in_a_collapse(collapse, outcome):
    """Two springs in a row, of 0.1 and 1, are stretched by 2: the force is 2/11."""
    laws = Crumbling(breaks=0.5), Spring()
    blocks = [
        Block(spring_elements(np.array([[i, i + 1]]), np.array([[-1.0, 1.0]]), np.ones(1)), law, [0])
        for i, law in enumerate(laws)
    ]
    structure = Structure(blocks, np.outer([0.0, 500, 1000], [1, 0, 0]), np.ones(3))
    held, end = reduce(sparse.csr_array([[1.0, 0, 0]]), np.zeros(1), structure.lever), np.array([0, 0, 1.0])
    system = Equilibrium(Stiffness(structure, held), 0 * end, 0 * end, end, Tally(force=1.0))
    found = system.descend(np.array([1.2, 2.0]), 1.0, True, 1, collapse=collapse)
    assert found.outcome == outcome
    assert found.state is None or found.state.factor == approx(2 / 11, abs=1e-3)
