"""Patch tests and modes of single elements."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from rcpanel.fem.block import Block, cell_elements, fibre_elements, shear_elements
from rcpanel.fem.elements import continuum, integration, shapes, shell
from rcpanel.fem.elements.host import Host
from rcpanel.fem.structure import Structure
from rcpanel.materials.elastic import Elastic, isotropic
from rcpanel.materials.law import Request
from rcpanel.materials.shear_crack import TransverseShear

E, THICKNESS = 30_000.0, 10.0
KINDS = ["membrane", "shell", "solid"]


def patch(kind):
    """Two cells along each axis, with every node moved. Returns the host, and the one inner node."""
    dimensions = 3 if kind == "solid" else 2
    grid = np.indices((3,) * dimensions).reshape(dimensions, -1).T
    corners = grid[(grid < 2).all(axis=1), None] + (shapes.CORNERS[dimensions] > 0)
    cells = np.ravel_multi_index(tuple(corners.T), (3,) * dimensions).T
    nodes = 100.0 * grid + np.random.default_rng(1).uniform(-22, 22, grid.shape)
    return Host(kind, nodes, cells), len(nodes) // 2


def elastic_block(host):
    count, layers = len(host.cells), None
    if host.kind == "shell":
        z, share = (np.tile(v * THICKNESS / 2, (count, 1)) for v in np.polynomial.legendre.leggauss(2))
        layers = shell.Layers(z, share)
    elements = cell_elements(host, np.arange(count))
    law = Elastic(isotropic(E, 0.2, 6 if host.kind == "solid" else 3)[None])
    return Block(elements, law, np.zeros(len(elements.weight) * (2 if layers else 1), int), layers)


def structure_of(host, *blocks):
    size = len(host.nodes) * host.per_node
    if host.kind == "shell":
        across = shear_elements(host, np.arange(len(host.cells)))
        blocks = (
            *blocks,
            Block(across, TransverseShear([E * THICKNESS / 3]), np.zeros(len(across.weight), int)),
        )
    return Structure([elastic_block(host), *blocks], np.zeros((size, 3)), np.ones(size))


def forces(host, nodal):
    return structure_of(host).internal_force(nodal.ravel(), Request()).reshape(nodal.shape)


def matrix(structure, u):
    structure.internal_force(u, Request())
    entries, total = structure.element_matrices(), np.zeros((len(u), len(u)))
    for freedoms, offset in structure.matrices.sets:
        for e, dofs in enumerate(freedoms):
            for a, b in zip(*np.tril_indices(len(dofs)), strict=True):
                value = entries[offset + e * integration.matrix_size(len(dofs)) + integration.entry(a, b)]
                total[dofs[a], dofs[b]] += value
                total[dofs[b], dofs[a]] += value * (a != b)
    return total


@pytest.mark.parametrize("kind", ["membrane", "solid"])
def test_a_distorted_patch_takes_any_uniform_strain(kind):
    host, inner = patch(kind)
    gradient = np.random.default_rng(2).normal(0, 1e-9, (host.dimensions,) * 2)
    nodal, rows = host.nodes @ gradient.T, continuum.strain_rows(host.nodes[host.cells])[0]
    exact = [gradient[i, j] + gradient[j, i] * (i != j) for i, j in continuum.AXES[: rows.shape[2]]]
    strain = np.einsum("epca,ea->epc", rows, nodal[host.cells].reshape(len(rows), -1))
    assert strain == approx(np.broadcast_to(exact, strain.shape), abs=1e-18)
    found = forces(host, nodal)
    assert np.abs(found[inner]).max() < 1e-7 * np.abs(found).max()


def shell_strains(host, nodal):
    rows = shell.strain_rows(host.nodes[host.cells])[0]
    return np.einsum("epca,ea->epc", rows, nodal[host.cells].reshape(len(rows), -1)).reshape(-1, 8)


def test_a_distorted_shell_takes_uniform_curvature_and_twist_without_shear():
    host, inner = patch("shell")
    (x, y), none = host.nodes.T, np.zeros(9)
    nodal = 1e-14 * np.column_stack(
        [none, none, x * x + 2 * y * y + 3 * x * y, -2 * x - 3 * y, -4 * y - 3 * x]
    )
    assert shell_strains(host, nodal) / 1e-14 == approx(
        np.tile([0, 0, 0, -2, -4, -6, 0, 0], (16, 1)), abs=1e-9
    )
    found = forces(host, nodal)
    assert np.abs(found[inner]).max() < 1e-7 * np.abs(found).max()


def test_a_distorted_shell_takes_uniform_transverse_shear():
    host, inner = patch("shell")
    nodal = np.zeros((9, 5))
    nodal[:, 2], nodal[:, 3] = host.nodes @ [2e-9, 3e-9], 5e-9
    assert shell_strains(host, nodal) / 1e-9 == approx(np.tile([0, 0, 0, 0, 0, 0, 7, 3], (16, 1)), abs=1e-9)
    found = forces(host, nodal)[:, 2]
    assert abs(found[inner]) < 1e-7 * np.abs(found).max()


@pytest.mark.parametrize(("kind", "rigid"), [("membrane", 3), ("shell", 6), ("solid", 6)])
@pytest.mark.parametrize("distorted", [False, True])
def test_only_rigid_motions_are_free_of_energy(kind, rigid, distorted):
    host, _ = patch(kind)
    corners = host.nodes[host.cells[0]] if distorted else 50 * shapes.CORNERS[host.dimensions]
    single = Host(kind, corners, np.arange(len(corners))[None])
    roots = np.linalg.eigvalsh(matrix(structure_of(single), np.zeros(len(corners) * host.per_node)))
    assert (roots < 1e-9 * roots.max()).sum() == rigid
    assert roots.min() > -1e-12 * roots.max()


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_a_cells_nodes_does_not_matter(kind):
    host, _ = patch(kind)
    order = [1, 2, 3, 0] if kind != "solid" else [0, 4, 5, 1, 3, 7, 6, 2]
    nodal = np.random.default_rng(3).normal(0, 0.1, (len(host.nodes), host.per_node))
    assert forces(Host(kind, host.nodes, host.cells[:, order]), nodal) == approx(
        forces(host, nodal), abs=1e-6
    )


@pytest.mark.parametrize("kind", ["membrane", "solid"])
def test_turning_a_patch_turns_its_forces(kind):
    host, _ = patch(kind)
    turn = Rotation.from_rotvec([0, 0, 0.6]).as_matrix()[: host.dimensions, : host.dimensions].T
    nodal = np.random.default_rng(4).normal(0, 0.1, host.nodes.shape)
    assert forces(Host(kind, host.nodes @ turn, host.cells), nodal @ turn) == approx(
        forces(host, nodal) @ turn, abs=1e-6
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_matrix_is_the_derivative_of_the_forces_with_bars_and_a_bow(kind):
    host = replace(patch(kind)[0], sway=True)
    points = np.pad(
        host.nodes[host.cells[:2]].mean(axis=1), ((0, 0), (0, 3 - host.dimensions)), constant_values=3
    )
    bars = fibre_elements(host, np.arange(2), points, np.array([[0.6, 0.8, 0], [0, 1, 0]]), np.full(2, 1e4))
    structure = structure_of(host, Block(bars, Elastic(np.full((1, 1, 1), 2e5)), np.zeros(2, int)))
    for block in structure.blocks:
        block.bow[:, -2:] = 0.02, -0.01
    random = np.random.default_rng(5)
    u, change = random.normal(0, 1, (2, structure.size))
    after, before = (structure.internal_force(u + side * 1e-5 * change, Request()) for side in (1, -1))
    assert matrix(structure, u) @ change == approx((after - before) / 2e-5, rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_resting_elements_answer_by_their_matrix_and_only_those_that_move_are_woken(kind):
    host = patch(kind)[0]
    structure = structure_of(host)
    u, change = np.random.default_rng(6).normal(0, 0.1, (2, structure.size))
    at_rest, stiffness = structure.internal_force(u, Request()), matrix(structure, u)
    before = structure.blocks[0].strain.copy()
    assert structure.internal_force(u + change, Request(), 1e12) == approx(at_rest + stiffness @ change)
    assert not structure.exact
    assert (structure.blocks[0].strain == before).all()

    u = u + 0.1 * (np.arange(structure.size) == 0)  # a corner, which only the first cell has
    forecast = structure.internal_force(u, Request(), 1.0)
    strained = (structure.blocks[0].strain != before).reshape(len(host.cells), -1).any(axis=1)
    assert strained.nonzero()[0].tolist() == [0]
    assert forecast == approx(structure.internal_force(u, Request()))
    assert structure.exact
