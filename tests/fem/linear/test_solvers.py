"""The linear solvers and the constraints, against dense algebra."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from rcpanel.fem.constraints import ConflictError, reduce
from rcpanel.fem.linear import ordering
from rcpanel.fem.linear.solvers import Solver
from rcpanel.fem.threads import Crew


def shifted(dense, negative):
    """The symmetric matrix, moved to have so many negative eigenvalues."""
    dense = dense + dense.T
    return (
        dense - np.eye(len(dense)) * np.append(-99, np.linalg.eigvalsh(dense))[negative : negative + 2].mean()
    )


def solved(dense, places, negative, right, crew=None):
    pattern, (rows, columns) = sparse.csr_array(dense != 0), np.nonzero(np.tril(dense))
    solver = Solver(pattern, ordering.partition(pattern, places), crew)
    for allowed in (0, len(dense)):
        solver.values[:] = 0
        solver.values[solver.positions(rows, columns)] = dense[rows, columns]
        assert solver.factorise(allowed) == min(negative, allowed + 1)
    return solver.solve(right)


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(ordering, "_BAND", 0)
    monkeypatch.setattr(ordering, "_LEAF", 20)
    monkeypatch.setattr("rcpanel.fem.linear.solvers._SHARED", 0)


@pytest.mark.parametrize("negative", [0, 1, 5])
def test_one_band_solves_and_counts_negative_eigenvalues(negative):
    random, size = np.random.default_rng(0), 61
    dense = np.tril(random.normal(size=(size, size)) * (random.random((size, size)) < 0.06))
    dense[-1] = random.normal(size=size)  # a full row, as a platen makes
    dense, right = shifted(dense, negative), random.normal(size=size)
    assert dense @ solved(dense, random.random((size, 3)), negative, right) == approx(right, abs=1e-7)


@pytest.mark.usefixtures("small_parts")
@pytest.mark.parametrize("negative", [0, 1, 5])
@pytest.mark.parametrize(
    ("box", "reach", "hubs"),
    [((4, 2, 0), 0.3, 2), ((2, 2, 2), 0.5, 0), ((9, 0, 0), 0.03, 0), ((1, 1, 0), 0, 1)],
)
def test_a_dissected_matrix_is_solved_alike_on_any_number_of_threads(negative, box, reach, hubs):
    random, size = np.random.default_rng(negative), 403
    places, right = random.random((size, 3)) * box, random.normal(size=size)
    joined = np.linalg.norm(places - places[:, None], axis=2) <= reach
    joined[:hubs] = True
    dense = shifted(random.normal(size=(size, size)) * joined, negative)
    with ThreadPoolExecutor(4) as pool:
        found = [solved(dense, places, negative, right, Crew(pool, threads)) for threads in (1, 2, 5)]
    assert found[0] == approx(np.linalg.solve(dense, right), rel=1e-5)
    assert (found[0] == found[1:]).all()


@pytest.mark.usefixtures("small_parts")
@pytest.mark.parametrize("unknown", [0, 150, 399])
def test_a_change_in_one_branch_renews_only_that_and_the_fronts_above(unknown):
    places = np.pad(np.mgrid[:20, :20].reshape(2, -1).T, ((0, 0), (0, 1))).astype(float)
    dense = 9 * np.eye(400) - (np.abs(places - places[:, None]).max(axis=2) == 1)
    pattern, (rows, columns) = sparse.csr_array(dense != 0), np.nonzero(np.tril(dense))
    solver, filled = Solver(pattern, ordering.partition(pattern, places)), []
    targets = solver.positions(rows, columns)
    pieces = solver.cuts.searchsorted(targets, "right") - 1

    def assemble(piece):
        filled.append(piece)
        solver.values[solver.cuts[piece] : solver.cuts[piece + 1]] = 0
        solver.values[targets[pieces == piece]] = dense[rows, columns][pieces == piece]

    assert solver.factorise(0, assemble) == 0
    assert len(filled) > 20
    dense[unknown, unknown], changed = -50, pieces[(rows == unknown) & (columns == unknown)]
    assert solver.factorise(0, assemble, changed) == 1  # it gives up, and must not count on that piece later
    filled.clear()
    assert solver.factorise(1, assemble, changed[:0]) == 1
    assert 0 < len(filled) <= 5
    assert solver.solve(np.ones(400)) == approx(np.linalg.solve(dense, np.ones(400)))


def test_a_full_matrix_that_cannot_be_cut_is_solved():
    # Ones plus the identity has the eigenvalues 601 and 1. Three unknowns apart from it each have -2.
    dense = np.pad(np.ones((600, 600)) + np.eye(600), (0, 3)) - 2 * np.diag(np.arange(603) >= 600)
    assert solved(dense, np.zeros((603, 3)), 3, np.ones(603)) == approx([1 / 601] * 600 + [-0.5] * 3)


@pytest.mark.usefixtures("small_parts")
def test_the_first_cut_goes_through_an_opening():
    x, y = np.mgrid[:31, :20].reshape(2, -1)
    places = np.column_stack([x, y, 0 * x])[(abs(x - 12) > 1) | (y > 15)].astype(float)
    pattern = sparse.csr_array(np.abs(places - places[:, None]).max(axis=2) <= 1)
    assert places[ordering.partition(pattern, places).unknowns, 1].tolist() == [16, 17, 18, 19]


@pytest.mark.parametrize("seed", range(5))
def test_a_reduction_spans_exactly_what_the_equations_allow(seed):
    random = np.random.default_rng(seed)
    equations = random.normal(size=(12, 30)) * (random.random((12, 30)) < 0.15)
    equations = np.vstack([equations, equations[0], equations[1] - 2 * equations[2]])
    values = equations @ random.normal(size=30)
    found = reduce(sparse.csr_array(equations), values, random.choice([1.0, 50.0], 30))
    assert equations @ found.imposed == approx(values, abs=1e-9)
    assert equations @ found.basis.toarray() == approx(0, abs=1e-9)
    assert (
        found.basis.shape[1]
        == np.linalg.matrix_rank(found.basis.toarray())
        == 30 - np.linalg.matrix_rank(equations)
    )


def test_equations_that_contradict_each_other_are_refused():
    with pytest.raises(ConflictError):
        reduce(sparse.csr_array([[1.0, -1], [1, 0], [0, 1]]), np.array([0.0, 0, 1]), np.ones(2))
