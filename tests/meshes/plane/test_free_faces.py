"""Walls with curved and slanted lines, which gmsh meshes."""

import builtins
import math
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

from rcpanel.meshes.bars_in_cells import cut_lines
from rcpanel.meshes.build import build_mesh, default_size
from rcpanel.meshes.plane import quads
from rcpanel.model import geometry
from rcpanel.model.errors import InputError
from rcpanel.model.files.case_file import load_case

PANEL = 3000 * 2400


def circle(x, y, diameter, **more):
    return {"shape": "circle", "centre": [x, y], "diameter": diameter, **more}


def on_circle(mesh, x, y, diameter):
    return np.abs(np.linalg.norm(mesh.nodes - (x, y), axis=1) - diameter / 2) < 2e-4 * diameter


def test_the_round_opening_has_good_cells_and_its_zones(areas):
    mesh = build_mesh(load_case("round-opening"))
    expected = [76 * 72 - math.pi * 12**2, 720, 720, 96 * 12]
    assert np.bincount(mesh.zone, areas(mesh)) / 25.4**2 == pytest.approx(expected, rel=1e-3)
    assert quads.corner_sines(mesh.nodes, mesh.cells).min() > math.sin(math.radians(30))
    assert len(build_mesh(load_case("round-opening", {"mesh.size": f"{mesh.size} mm"})).cells) <= 400


def test_a_small_hole_is_refined_and_more_so_at_half_the_size(wall):
    hole = [circle(1300, 1000, 150)]
    size = default_size(wall(opening=hole))
    counts = [on_circle(build_mesh(wall(s, opening=hole)), 1300, 1000, 150).sum() for s in (size, size / 2)]
    assert counts == [32, 64]


def test_cells_far_from_a_hole_are_rectangles(wall):
    mesh = build_mesh(wall(100, opening=[circle(700, 700, 400)]))
    far = (mesh.nodes[mesh.cells].mean(axis=1) > 1400).any(axis=1)
    assert quads.corner_sines(mesh.nodes, mesh.cells[far]) == pytest.approx(1)


def test_a_symmetric_wall_has_a_symmetric_mesh(wall, areas):
    holes = [circle(1500, 1500, 500), circle(600, 700, 300), circle(2400, 700, 300)]
    mesh = build_mesh(wall(opening=holes, support=[{"point": [0, 0], "fix": "x"}]))
    assert KDTree(mesh.nodes).query(mesh.nodes * (-1, 1) + (3000, 0))[0].max() < 1e-6
    assert PANEL - areas(mesh).sum() == pytest.approx(math.pi * (250**2 + 2 * 150**2), rel=0.01)


@pytest.mark.parametrize("x", [-20, 0, 49.99, 50, 50.01, 52, 60, 100])
def test_a_small_circle_near_an_edge_gives_a_valid_mesh(wall, areas, x):
    case = wall(opening=[circle(x, 1000, 100)])
    mesh = build_mesh(case)
    assert PANEL - areas(mesh).sum() == pytest.approx(PANEL - geometry.outline(case).area, rel=0.03)
    assert quads.corner_sines(mesh.nodes, mesh.cells).min() > 0.1


def test_a_ligament_between_circles_has_two_elements_across(wall):
    mesh = build_mesh(wall(opening=[circle(900, 1200, 800), circle(1660, 1200, 600)]))
    assert len(cut_lines(mesh, [[[1290, 1203], [1370, 1203]]]).cell) >= 2


def test_polygons_are_followed_exactly(wall, areas):
    arch = {"shape": "polygon", "points": [[800, -50], [1800, -50], [1800, 1400], [1300, 1900], [800, 1400]]}
    wedge = {"points": [[2200, 0], [3000, 0], [3000, 2400], [2700, 2400]], "thickness": 300}
    mesh = build_mesh(wall(opening=[arch], region=[wedge]))
    hole, thick = 1000 * 1400 + 1000 * 500 / 2, (800 + 300) / 2 * 2400
    assert np.bincount(mesh.zone, areas(mesh)) == pytest.approx([PANEL - hole - thick, thick])


def test_a_circle_that_is_cut_later_is_meshed_and_marked(wall, areas):
    stage = {"name": "core", "load": {"edge": "top", "force": [0, -1]}}
    mesh = build_mesh(wall(opening=[circle(1100, 900, 600, stage="core")], stage=[stage]))
    assert areas(mesh).sum() == pytest.approx(PANEL)
    assert areas(mesh)[mesh.opening == 0].sum() == pytest.approx(math.pi * 300**2, rel=0.01)


def test_points_and_slanted_lines_near_a_hole_are_nodes_and_edges(wall, areas):
    line = [[1500, 300], [2300, 900]]
    supports = [{"point": [1390, 1310], "fix": "x"}, {"line": line, "fix": "y"}]
    mesh = build_mesh(wall(opening=[circle(1000, 1200, 600)], support=supports))
    areas(mesh)
    pieces = cut_lines(mesh, [line])
    assert pieces.share == pytest.approx(0.5)
    assert KDTree(mesh.nodes).query([[1390, 1310], *line, *pieces.ends[:, 0]])[0].max() < 1e-6


def test_frp_that_grazes_a_circle_leaves_no_sliver(wall):
    sheet = {"E": 230e3, "strength": 3500, "thickness": 0.17, "from": [400, 1500], "to": [1800, 1800]}
    mesh = build_mesh(wall(opening=[circle(1100, 1200, 600)], frp=[sheet]))
    assert quads.corner_sines(mesh.nodes, mesh.cells).min() > 0.5


# Coordinates that coincide, or nearly do.
COORDINATE = st.builds(lambda a, b: 300.0 * a + b, st.integers(1, 7), st.sampled_from([0, 0.01, -1, 9, 137]))
POINT = st.tuples(COORDINATE, COORDINATE)
OPENING = st.one_of(
    st.builds(circle, COORDINATE, COORDINATE, st.sampled_from([100, 598, 600])),
    st.builds(lambda at: {"shape": "rectangle", "centre": at, "width": 600, "height": 600}, POINT),
    st.tuples(POINT, POINT, POINT)
    .filter(lambda points: shapely.Polygon(points).area > 5e4)
    .map(lambda points: {"shape": "polygon", "points": points}),
)


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.lists(OPENING, min_size=1, max_size=3))
def test_any_mix_of_openings_gives_a_valid_mesh(wall, areas, openings):
    try:
        case = wall(opening=openings)
    except InputError:
        assume(False)
    mesh = build_mesh(case)
    areas(mesh)
    # Nothing differs from the drawing but within a band along its outlines.
    drawn, meshed = geometry.outline(case), shapely.union_all(shapely.polygons(mesh.nodes[mesh.cells]))
    assert (drawn ^ meshed).difference(drawn.boundary.buffer(2 + mesh.tolerance)).area < 1


def test_threads_get_the_same_mesh():
    case = load_case("round-opening")
    first = build_mesh(case)
    with ThreadPoolExecutor(3) as pool:
        for mesh in pool.map(build_mesh, [case] * 3):
            assert np.array_equal(mesh.nodes, first.nodes)
            assert np.array_equal(mesh.cells, first.cells)


def test_a_dask_worker_gets_the_same_mesh():
    from distributed import Client

    case = load_case("round-opening")
    with Client(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        mesh = client.submit(build_mesh, case).result()
    assert np.array_equal(mesh.nodes, build_mesh(case).nodes)


def test_the_callers_own_gmsh_model_survives():
    import gmsh

    case = load_case("round-opening")
    alone = build_mesh(case)
    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert np.array_equal(build_mesh(case).nodes, alone.nodes)
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == ("theirs", 2)
    finally:
        gmsh.finalize()


def test_without_gmsh_a_curved_opening_says_what_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(InputError, match=r"round openings.*gmsh.*not installed.*ARM.*conda.*mesh\.file"):
        build_mesh(load_case("round-opening"))


def test_an_old_gmsh_from_the_system_is_refused(monkeypatch):
    monkeypatch.setattr("gmsh.GMSH_API_VERSION_MINOR", 8)
    monkeypatch.setattr("gmsh.GMSH_API_VERSION", "4.8.4")
    with pytest.raises(InputError, match=r"4\.13 or later, and this is gmsh 4\.8\.4"):
        build_mesh(load_case("round-opening"))


def test_a_missing_libglu_is_one_line_that_names_the_package(monkeypatch):
    real = builtins.__import__

    def bare_linux(name, *args, **keywords):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file: No such file or directory")
        return real(name, *args, **keywords)

    monkeypatch.setattr(builtins, "__import__", bare_linux)
    with pytest.raises(InputError, match="apt install libglu1-mesa") as refusal:
        build_mesh(load_case("round-opening"))
    assert "\n" not in str(refusal.value)


def test_the_gradient_of_the_distortion_matches_differences():
    nodes, cells = np.array([[0, 0], [2, 0.2], [1.5, 1], [0.3, 1.4]]), np.array([[0, 1, 2, 3]])
    steps = 1e-6 * np.eye(8).reshape(8, 4, 2)
    rises = [
        (quads.distortion(nodes + d, cells)[0] - quads.distortion(nodes - d, cells)[0]).sum() for d in steps
    ]
    assert quads.distortion(nodes, cells)[1].ravel() == pytest.approx(np.array(rises) / 2e-6, rel=1e-5)
