"""The range of a peak, from a made-up record."""

import math

import pytest
from pytest import approx

from rcpanel.model.files.case_file import load_case
from rcpanel.results import validation
from rcpanel.results.likeness import likeness
from rcpanel.results.peak_range import peak_range

TESTED = {
    "thickness": [20, 400],
    "length": [500, 9000],
    "height/length": [0.3, 4],
    "fc": [15, 60],
    "openings": [0, 0],
}
RECORD = {
    "kind": "in-plane",
    "description": "walls",
    "count": 50,
    "range": [0.8, 1.25],
    "failures": {"yield": {"range": [0.9, 1.1]}, "crushing": {"count": 3}},
    "tested": TESTED,
}
RUN = {"status": "peak_passed", "peak_load_kn": 1000.0, "failure_kind": "crushing", "mesh_error": None}


@pytest.fixture
def found(monkeypatch):
    monkeypatch.setattr(validation, "records", lambda: [RECORD])
    return lambda keys=None, **run: peak_range(load_case("shear-wall", keys or {}), RUN | run)


def test_a_failure_with_enough_tests_has_a_range_of_its_own(found):
    assert found()[:2] == approx((800, 1250))
    assert found(failure_kind="bar rupture", status="target_reached")[:2] == approx((900, 1100))
    assert found().warnings == ()


def test_the_mesh_error_widens_the_side_that_it_points_to(found):
    wider = math.exp(math.sqrt(2) * math.log(1.25))
    assert found(mesh_error=0.25)[:2] == approx((1000 / wider, 1250))
    assert found(mesh_error=-0.2)[:2] == approx((800, 1000 * wider))


def test_the_load_of_earlier_stages_scatters_too(found):
    case = load_case("shear-wall")
    assert peak_range(case, RUN, 1000.0)[:2] == approx((600, 1500))
    assert peak_range(case, RUN, 9000.0).low == 0


def test_the_order_of_the_loads_does_not_choose_the_tests():
    loads = [{"edge": "top", "force": force} for force in ([0, -10], [2, 0])]
    for order in (loads, loads[::-1]):
        assert likeness(load_case("shear-wall", {"stage.1.load": order}), "crushing").kind == "in-plane"


def test_other_runs_and_other_laws_have_none(found):
    assert found(status="not_converged") == found(peak_load_kn=0.0) == (None, None, ())
    assert found({"stage.1.until": {"drift": 0.01}, "stage.1.drift_limit": None}).low is None
    assert found({"concrete.model": "damaged-plasticity"}).low is None


def test_a_wall_beyond_the_tests_is_told_how(found):
    hole = [{"shape": "rectangle", "centre": [1000, 1500], "width": 600, "height": 600}]
    (warning,) = found({"concrete.fc": 80, "opening": hole}).warnings
    assert "its fc is 80 MPa, and the tests had 15 MPa to 60 MPa" in warning
    assert "and the tests had none" in warning


def test_an_untested_failure_borrows_the_nearest_range(found):
    result = found({"concrete.fc": 80}, failure_kind="bar pull-out")
    assert result[:2] == approx((800, 1250))
    assert "fails by bar pull-out" in result.warnings[0] and "its fc is 80" in result.warnings[0]


@pytest.mark.parametrize(
    ("name", "failure", "kind", "tested"),
    [
        ("door-wall", "buckling", "axial", True),
        ("strengthened-wall", "crushing", "axial", False),
        ("round-opening", "web crushing", "in-plane", True),
        ("tube-wall-bending", "punching", "slab", True),
        ("tube-wall-bending", "shear across the thickness", "slender-beam-shell", True),
        ("tube-wall-bending", "flexural yield", "in-plane", False),
    ],
)
def test_the_nearest_tests(name, failure, kind, tested):
    nearest = likeness(load_case(name), failure)
    assert (nearest.kind, not nearest.untested) == (kind, tested)


@pytest.mark.parametrize(
    ("edges", "thrust", "untested"),
    [
        (["bottom", "top"], 0, ""),
        (["bottom", "top"], 500, "loaded in its plane"),
        (["bottom", "top", "left"], 0, "spans two ways"),
    ],
)
def test_beams_stand_only_for_a_wall_that_spans_one_way_without_thrust(edges, thrust, untested):
    pushed = {"until": "failure", "load": [{"face": "front", "pressure": 0.01}]}
    case = load_case(
        {
            "panel": {"length": 3000, "height": 3000, "thickness": 200},
            "concrete": {"fc": 30},
            "support": [{"edge": edge, "fix": ["z"] if edge != "bottom" else "all"} for edge in edges],
            "stage": [{"load": [{"edge": "top", "force": [0, -thrust]}]}] * bool(thrust) + [pushed],
        }
    )
    nearest = likeness(case, "shear across the thickness")
    assert nearest.kind == "slender-beam-shell"
    assert untested in nearest.untested and bool(untested) == bool(nearest.untested)
