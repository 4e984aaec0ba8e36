"""A run says how it really ended. The prism of 100 × 100 mm crushes at 300 kN and cracks at 30 kN."""

import signal

import numpy as np
import pytest
from pytest import approx

from rcpanel.analysis.run import run_case
from rcpanel.fem.path import CollapseError, Path, StallError
from rcpanel.model.files.case_file import load_case

SIZES = (100, 200, 100)


def press(force, **keys):
    return {"load": [{"edge": "top", "force": [0, -force]}], **keys}


def push(**keys):
    return {"load": [{"edge": "top", "force": [1, 0]}], **keys}


@pytest.fixture
def shear_wall(wall):
    return lambda *stage, **tables: wall(
        (600, 900, 100), 150, grid=[{"ratio": 0.005}], stage=list(stage), **tables
    )


def stall_when(monkeypatch, condition, error=StallError):
    """Make the solver find no further equilibrium once `condition(factors so far)` holds."""
    follow, factors = Path.follow, []

    def stalling(self, goal):
        for state in follow(self, goal):
            yield state
            factors.append(state.factor)
            if condition(np.array(factors)):
                raise error

    monkeypatch.setattr(Path, "follow", stalling)


def is_lower_bound(result, status="not_converged"):
    return (result.status, result.failure_mode) == (status, "none") and "lower bound" in " ".join(
        result.warnings
    )


def test_too_few_iterations_are_not_a_collapse():
    one, two, enough = (run_case(load_case("door-wall", {"solver.max_iterations": n})) for n in (1, 2, 400))
    assert is_lower_bound(one)
    assert is_lower_bound(two) or two.peak_load_kn == pytest.approx(enough.peak_load_kn, rel=0.005)


def test_running_out_of_steps_is_not_a_collapse(shear_wall):
    result = run_case(shear_wall(push(until="failure"), solver={"max_steps": 3}))
    assert is_lower_bound(result)
    assert result.steps == 3


def test_the_time_limit_interrupts(shear_wall):
    assert is_lower_bound(run_case(shear_wall(push(until="failure")), time_limit=1e-9), "interrupted")


def test_ctrl_c_keeps_what_has_converged(shear_wall):
    def interrupt(step):
        if step.step == 4:
            signal.raise_signal(signal.SIGINT)

    result = run_case(shear_wall(push(until="failure")), progress=interrupt)
    assert is_lower_bound(result, "interrupted")
    assert result.peak_load_kn == result.curve["load_kn"].max() > 0


def test_a_stall_in_an_early_stage_gives_no_bound_on_the_last(shear_wall, monkeypatch):
    stall_when(monkeypatch, len)
    result = run_case(shear_wall(press(1000), push(until="failure")))
    assert is_lower_bound(result)
    assert result.peak_load_kn == 0


def test_a_stall_in_the_dip_after_cracking_is_not_a_collapse(prism, monkeypatch):
    stall_when(monkeypatch, lambda factors: factors[-1] < 0.9 * factors.max())
    assert is_lower_bound(prism(SIZES, 100, grid=[{"ratio": 0.0065}], stage=[press(-1, until="failure")]))


def test_a_stall_on_the_way_back_in_a_cycle_is_not_a_collapse(prism, monkeypatch):
    stall_when(monkeypatch, lambda factors: factors[-1] < 0.3 * factors.max())
    assert is_lower_bound(prism(SIZES, 100, stage=[press(1, history=[0.2, 0.02, 0.3])]))


def test_a_stall_while_unloading_is_not_a_collapse(prism, monkeypatch):
    stall_when(monkeypatch, lambda factors: (np.diff(factors) < 0).any() and factors[-1] > 0.8)
    assert is_lower_bound(prism(SIZES, 100, stage=[press(280), {"unload": True}]))


def test_a_stall_past_the_peak_one_way_does_not_hide_the_other(prism, monkeypatch):
    stall_when(monkeypatch, lambda factors: 200 < factors[-1] < 0.95 * factors.max())
    result = prism(SIZES, 100, stage=[press(1, until="failure", both_directions=True)])
    assert result.peak_load_kn == approx(30, rel=0.01)


def test_a_wall_that_runs_away_under_its_loads_has_failed(prism, monkeypatch):
    stall_when(monkeypatch, lambda factors: factors[-1] < 0.97 * factors.max(), CollapseError)
    result = prism(SIZES, 100, stage=[press(1, until="failure")])
    assert (result.status, result.failure_kind) == ("peak_passed", "crushing")
    assert "could no longer carry" in " ".join(result.warnings)


def test_a_wall_that_runs_away_under_its_weight_has_no_capacity(prism, monkeypatch):
    stall_when(monkeypatch, len, CollapseError)
    result = prism(SIZES, 100, stage=[press(1, self_weight=True, until="failure")])
    assert (result.status, result.peak_load_kn) == ("peak_passed", 0)


def test_a_load_that_the_wall_cannot_carry(prism):
    result = prism(SIZES, 100, stage=[press(400)])
    assert result.status == "peak_passed"
    assert result.peak_load_kn == approx(300, rel=0.01)
    assert "before the case's loads were all on" in " ".join(result.warnings)


def test_a_collapse_in_an_early_stage_leaves_the_last_no_capacity(prism):
    result = prism(SIZES, 100, stage=[press(400, name="gravity"), push(until="failure")])
    assert (result.status, result.peak_load_kn) == ("peak_passed", 0)
    assert "'gravity'" in " ".join(result.warnings)
    assert result.curve["load_kn"].max() == approx(300, rel=0.01)


@pytest.mark.parametrize("later", [[], [press(1, until="failure")]])
def test_a_collapse_while_cutting(run, later):
    # The two piers of 100 × 100 mm that are left cannot carry 1,000 kN.
    door = {"shape": "door", "x": 300, "width": 400, "height": 200, "stage": "cut"}
    service = {"load": [{"edge": "top", "force": [0, -1000], "platen": "rigid"}]}
    result = run((600, 400, 100), 100, opening=[door], stage=[service, {"name": "cut"}, *later])
    assert (result.status, result.peak_load_kn) == ("peak_passed", 0)
    assert "collapsed in stage 'cut'" in " ".join(result.warnings)
    assert result.failure_kind == "crushing"


def test_a_collapse_under_self_weight(run):
    # A cantilever of 3 m on its back has 3γL²/t = 13.5 MPa at its root.
    result = run((200, 3000, 50), 200, stage=[{"self_weight": True, "gravity": "-z"}])
    assert result.status == "peak_passed"
    assert "while its weight was applied" in " ".join(result.warnings)


def test_an_elastic_wall_never_fails(run):
    result = run(SIZES, 100, elastic=True, stage=[push(until="failure")])
    assert (result.status, result.failure_mode) == ("target_reached", "none")
    assert "still rising" in " ".join(result.warnings)


def test_the_drift_limit_ends_a_run_whose_load_still_rises(shear_wall):
    result = run_case(shear_wall(push(until="failure", drift_limit=0.001)))
    assert result.status == "target_reached"
    assert result.curve["displacement_mm"][-1] == approx(0.9, rel=0.005)
    assert "still rising" in " ".join(result.warnings)


def test_a_target_displacement_is_reached_beyond_the_peak(prism):
    result = prism(SIZES, 100, stage=[press(1, until={"displacement": 5})])
    assert result.status == "peak_passed"
    assert result.curve["displacement_mm"][-1] == approx(5, rel=0.002)
    assert result.curve["load_kn"][-1] < 150


def test_the_peak_leaves_out_what_earlier_stages_applied(prism):
    assert prism(SIZES, 100, stage=[press(100), press(1, until="failure")]).peak_load_kn == approx(
        200, rel=0.01
    )


def test_threads_do_not_change_the_result(run):
    one, two = (
        run(
            (1500, 1500, 100),
            50,
            grid=[{"ratio": 0.005}],
            solver={"threads": threads, "max_steps": 3},
            stage=[{"until": "failure", "load": [{"edge": "top", "force": [0, 0, 1]}]}],
        )
        for threads in (1, 2)
    )
    assert one.fields().cracked.any()
    assert two.fields().displacement == approx(one.fields().displacement, rel=1e-9, abs=1e-12)


def test_a_wall_that_an_early_stage_ruined_says_so(prism):
    result = prism(SIZES, 100, stage=[press(1, name="test", until={"displacement": 5}), {"unload": True}])
    assert "already failed in stage 'test'" in " ".join(result.warnings)


def test_a_gauge_that_never_moves_does_not_keep_a_run_going(run):
    gauge = [{"name": "base", "point": [50, 0]}]
    result = run(SIZES, 100, elastic=True, gauge=gauge, stage=[push(gauge="base", until={"displacement": 1})])
    assert is_lower_bound(result)
    assert result.steps < 100


@pytest.mark.parametrize(
    ("place", "warned"), [({"point": [400, 800]}, True), ({"edge": "top", "span": [300, 500]}, False)]
)
def test_a_failure_under_a_point_load_is_put_down_to_the_mesh(run, place, warned):
    stage = [{"until": "failure", "load": [place | {"force": [0, -1]}]}]
    result = run((800, 800, 100), 100, grid=[{"ratio": 0.005}], stage=stage)
    assert ("at a point load" in " ".join(result.warnings)) == warned


def test_a_crack_from_an_earlier_stage_is_there_at_no_load(prism):
    result = prism(
        SIZES, 100, grid=[{"ratio": 0.01}], stage=[press(-40), press(-1, until={"displacement": 1})]
    )
    assert result.first_crack_kn == 0
    assert result.first_yield_kn == approx(10, abs=1)


def test_a_drift_limit_in_the_dip_after_cracking_is_not_a_collapse(prism):
    stage = press(-1, until="failure", drift_limit=1.5e-4)
    result = prism(SIZES, 100, grid=[{"ratio": 0.01}], stage=[stage])
    assert result.curve["load_kn"][-1] < 0.95 * result.peak_load_kn
    assert result.status == "target_reached"


def test_a_point_that_takes_no_force_brings_no_such_warning(prism):
    result = prism((100, 100, 100), 100, stage=[press(1, until="failure")])
    assert "at a point load" not in " ".join(result.warnings)


def test_a_target_is_reached_during_a_drop_that_may_be_made_good(prism, monkeypatch):
    monkeypatch.setattr("rcpanel.analysis.outcome.verdict.cannot_recover", lambda *_: np.False_)
    result = prism(SIZES, 100, stage=[press(1, until={"displacement": 3})])
    assert result.status == "target_reached" and result.curve["load_kn"][-1] < 0.7 * 300
