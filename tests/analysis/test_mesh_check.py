"""A run to failure on the default mesh estimates its own error, and refines where that is too large."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import rcpanel
from rcpanel.analysis import mesh_check
from rcpanel.analysis.attempt import Attempt
from rcpanel.analysis.mesh_check import MeshCheck, Trial, estimate
from rcpanel.analysis.problem import Problem
from rcpanel.analysis.run import run_case
from rcpanel.model.files.case_file import load_case, parse_case

PIERS = Path(__file__).with_name("window-piers.toml")
WALL = {
    "panel": {"length": 600, "height": 2400, "thickness": 150},
    "concrete": {"fc": 30},
    "steel": {"fy": 500},
    "grid": [{"ratio": 0.01}],
    "support": [{"edge": "bottom", "fix": "all"}],
    "stage": [
        {"load": [{"edge": "top", "force": [0, -600]}]},
        {"until": "failure", "load": [{"edge": "top", "force": [1, 0]}]},
    ],
}


def trial(size, peak, status="peak_passed", work=0):
    return Trial(100 / size, size, round(4e6 / size**2), peak, status, work)


@cache
def checked():
    return rcpanel.run(WALL)


@pytest.fixture
def strict(monkeypatch):
    """No error is small enough."""
    monkeypatch.setattr(mesh_check, "REFINE_ABOVE", 0.0)
    monkeypatch.setattr(mesh_check, "WARN_ABOVE", 0.0)


@pytest.mark.parametrize("other", [50, 200])
@pytest.mark.parametrize("slope", [0.3, -0.2])
def test_an_error_that_goes_with_the_size_is_found_from_either_side(other, slope):
    run, second = (trial(size, 1000 + slope * size) for size in (100, other))
    assert estimate(run, second) == approx(slope / 10)


def test_meshes_that_hardly_differ_and_runs_that_stopped_early_give_no_estimate():
    for other in (trial(105, 1100), trial(200, 900, "not_converged")):
        check = MeshCheck(trial(100, 1000))
        check.compare(other)
        assert check.error is None and check.wants_finer
        assert "no estimate" in check.warnings[0]


def test_a_large_error_is_refined_unless_that_takes_too_long_and_is_warned_of():
    for work, refines in ((1e5, True), (1e10, False)):
        check = MeshCheck(trial(100, 1100, work=work))
        check.compare(trial(200, 1200))
        assert check.wants_finer == refines
        assert "roughly 10% too high" in check.warnings[0]


def test_a_refinement_is_tried_if_its_extra_elements_alone_fit_the_work_that_is_left():
    # 1.5 times finer is 2.25 times the elements, so the first mesh may take 1/3.25 of all the work.
    for share, refines in ((0.30, True), (0.32, False)):
        assert MeshCheck(trial(100, 1100, work=share * mesh_check.MOST_WORK)).wants_finer == refines


@pytest.mark.parametrize(
    ("kind", "warned"),
    [
        ("diagonal tension", True),
        ("bar rupture", False),  # a kind of yield
        ("none", False),
    ],
)
def test_another_way_of_failing_on_a_finer_mesh_is_warned_of(kind, warned):
    check = MeshCheck(replace(trial(100, 1000), failure_kind="flexural yield"))
    check.compare(replace(trial(50, 1000), failure_kind=kind))
    said = "flexural yield on these 400 elements, but diagonal tension on 1600"
    assert [said in text for text in check.warnings] == [True] * warned


@pytest.mark.parametrize("kinds", [("crushing", "web crushing"), ("bar pull-out", "bar rupture")])
def test_neighbouring_ways_of_failing_count_as_one(kinds):
    check = MeshCheck(replace(trial(100, 1000), failure_kind=kinds[0]))
    check.compare(replace(trial(50, 1000), failure_kind=kinds[1]))
    assert check.warnings == []


def test_every_mesh_that_fails_in_another_way_is_named():
    check = MeshCheck(replace(trial(200, 1000), failure_kind="sliding"))
    check.move_to(replace(trial(100, 1000), failure_kind="flexural yield"))
    check.compare_halved(replace(trial(50, 1000), failure_kind="buckling"))
    assert "but sliding on 100 and buckling on 1600" in check.warnings[0]


def test_only_a_peak_that_is_too_high_is_to_give_way_to_a_lower_one():
    for coarser, said in ((1200, "too high"), (1000, "too low")):
        check = MeshCheck(trial(100, 1100))
        check.compare(trial(200, coarser))
        assert said in check.warnings[0] and ("lowest peak" in check.warnings[0]) == (said == "too high")


def test_a_given_mesh_that_is_far_too_coarse_is_to_be_left_out():
    check = MeshCheck(trial(200, 1500), given_coarse=True)
    check.compare_halved(trial(100, 1000))
    assert "over 20% too high on this mesh. Leave mesh.size out" in check.warnings[0]


def test_peaks_that_fall_and_rise_are_not_said_to_be_too_low():
    for coarsest, error in ((1200, 0.04), (900, -80 / 1120)):
        check = MeshCheck(trial(150, 1000))
        check.compare(trial(300, coarsest))
        check.move_to(trial(100, 1040))
        assert check.error == approx(error, rel=0.01)


def test_elements_smaller_than_the_thickness_are_refined_only_once():
    for thickness, again in ((60, True), (200, False)):
        check = MeshCheck(trial(100, 1100), thickness)
        assert check.wants_finer
        check.move_to(trial(100 / 1.5, 1000))
        assert check.wants_finer == again


def test_the_default_run_states_an_error_that_covers_a_much_finer_mesh():
    result, fine = checked(), rcpanel.run(WALL, overrides={"mesh.size": 40})
    assert result.peak_load_kn / fine.peak_load_kn - 1 < 2 * abs(result.mesh_error) + 0.03
    assert result.summary["mesh_error"] == result.mesh_error
    assert result.elements in [mesh["elements"] for mesh in result.details.meshes[1:]]
    assert (fine.mesh_error, fine.details.meshes) == (None, [])


def test_the_check_can_be_turned_off_and_is_only_for_runs_to_failure():
    for changes in ({"mesh.check": False}, {"stage": WALL["stage"][:1]}):
        result = rcpanel.run(WALL, overrides=changes)
        said = [text for text in result.warnings if "outside what was tested" not in text]
        assert (result.mesh_error, result.details.meshes, said) == (None, [], [])
    idle = rcpanel.run(WALL, overrides={"mesh": {"check": True, "size": 150}})
    assert any("mesh.check" in text for text in idle.warnings)


def test_a_given_size_is_checked_on_request():
    result = rcpanel.run(WALL, overrides={"mesh.size": 150}, mesh_check=True)
    halved = rcpanel.run(WALL, overrides={"mesh.size": 75}).peak_load_kn
    assert (result.elements, result.details.mesh_check["peak_load_kn"]) == (64, approx(halved))
    assert result.mesh_error == approx(result.peak_load_kn / (2 * halved - result.peak_load_kn) - 1)


def test_a_refined_run_takes_the_place_of_the_first_in_its_folder(tmp_path, strict):
    result = rcpanel.run(WALL, tmp_path / "out")
    stored = rcpanel.open_result(tmp_path / "out")
    assert (
        stored.elements
        == result.elements
        == result.details.meshes[-1]["elements"]
        > 1.5 * result.details.meshes[1]["elements"]
    )
    assert stored.fields(1).crack_width.size == stored.elements
    assert any("on this mesh" in text for text in stored.warnings)
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "Mesh error" in report and "was not checked" not in report
    assert f"kN, by {stored.summary['failure_kind']} (this result)." in report


def test_an_interrupted_refinement_leaves_the_first_run_whole(tmp_path, strict):
    started = []

    def interrupt(step):
        if len(started) == 2 and step.step == 3:
            raise KeyboardInterrupt

    result = run_case(parse_case(WALL), tmp_path, interrupt, on_mesh=started.append)
    stored = rcpanel.open_result(tmp_path)
    assert (stored.status, stored.elements) == ("peak_passed", result.elements) and result.elements < started[
        1
    ]
    assert any("did not finish" in text for text in stored.warnings)
    assert not list(tmp_path.rglob("*unfinished*"))


def test_short_piers_between_windows():
    # Five piers in double curvature give 835 kN by hand, and 938 with every bar at its strength.
    assert 800 <= rcpanel.run(PIERS).peak_load_kn <= 938


def test_a_size_that_is_too_coarse_for_a_pier_is_warned_of():
    for size, warned in ((400, True), (200, False)):
        warnings = rcpanel.run(PIERS, overrides={"mesh.size": size, "solver.max_steps": 1}).warnings
        assert (
            any("too coarse for the 600 mm of concrete beside opening" in text for text in warnings) == warned
        )


def test_a_refinement_that_outgrows_its_forecast_is_given_up(tmp_path, strict, monkeypatch):
    monkeypatch.setattr(MeshCheck, "wants_finer", True)
    monkeypatch.setattr(mesh_check, "MOST_WORK", 1.0)
    result = rcpanel.run(WALL, tmp_path)
    assert [mesh["status"] for mesh in result.details.meshes] == ["peak_passed", "peak_passed", "interrupted"]
    assert rcpanel.open_result(tmp_path).elements == result.details.meshes[1]["elements"]
    assert any("on this mesh" in text for text in result.warnings)


@pytest.mark.parametrize("both", [False, True])
@pytest.mark.parametrize(("thickness", "sides"), [(80, ["left", "right"]), (250, [])])
def test_a_peak_by_membrane_action_is_warned_of_and_marked_for_refinement(thickness, sides, both):
    plate = {
        "panel": {"length": 3000, "height": 3000, "thickness": thickness},
        "mesh": {"size": 500},
        "support": [{"edge": "bottom", "fix": ["x", "y"]}, {"edge": ["top", "bottom", *sides], "fix": "z"}],
        "stage": [{"until": "failure", "load": [{"face": "front", "pressure": 0.001}]}],
    }
    plate["stage"][0]["both_directions"] = both
    assert any("membrane action" in text for text in rcpanel.run(WALL | plate).warnings) == bool(sides)
    attempt = Attempt(Problem(load_case(WALL | plate)), None, None, lambda: False, math.inf)
    assert attempt.trial.erratic or not sides


@pytest.mark.parametrize("erratic", [True, False])
def test_an_erratic_failure_is_refined_even_if_a_coarser_mesh_agrees(erratic):
    check = MeshCheck(Trial(1.0, 200, 300, 1000, "peak_passed", 1, erratic), thickness=100)
    check.compare(Trial(0.5, 400, 75, 1000, "peak_passed", 1))
    assert check.wants_finer == erratic
    check.move_to(Trial(1.5, 133, 675, 1000, "peak_passed", 1, erratic))
    assert not check.wants_finer


def test_work_counts_rejected_steps_and_factorisations():
    steps, problem = [], Problem(load_case(WALL))
    attempt = Attempt(problem, None, steps.append, lambda: False, math.inf)
    # An iteration evaluates every point at least once, and every third one factorises.
    assert attempt.trial.work > 4 / 3 * problem.structure.points * sum(step.iterations for step in steps)
