"""Supports and platens that only push, and supports that settle."""

import pytest
from pytest import approx

from rcpanel.model.checks.validate import warnings
from rcpanel.model.errors import InputError

SIZES = (2000, 3000, 200)
GRAVITY = {"load": [{"edge": "top", "force": [0, -300]}]}
PUSH = {"edge": "top", "force": [10, 0]}
TIPS = 300 * 2000 / (2 * 3000)  # N L / (2 H)
LOOSE = {"edge": "bottom", "fix": "all", "lift_off": True}
SOIL = {"edge": "bottom", "fix": "x", "spring": {"y": 2000}, "lift_off": True}


@pytest.mark.parametrize(("support", "least"), [(LOOSE, 0.93), (SOIL, 0.88)])
@pytest.mark.parametrize("elastic", [True, False])
def test_a_wall_tips_just_below_the_load_of_statics(run, support, least, elastic):
    stages = [GRAVITY, {"until": "failure", "load": [PUSH]}]
    grid = [] if elastic else [{"ratio": 0.005}]
    result = run(SIZES, 200, elastic=elastic, grid=grid, support=[support], stage=stages)
    assert least * TIPS < result.peak_load_kn < TIPS
    assert (result.status, result.failure_mode) == ("peak_passed", "tipping at the base, on the right")
    assert result.details.reactions_kn[:2] == approx((-result.total_x_kn, 300), rel=1e-3)


def test_a_load_beyond_that_is_not_reached(run):
    stages = [GRAVITY, {"load": [PUSH | {"force": [1.2 * TIPS, 0]}]}]
    result = run(SIZES, 250, elastic=True, support=[LOOSE], stage=stages)
    assert (result.status, result.failure_kind) == ("peak_passed", "tipping")
    assert result.load_factor < 1 / 1.2


def test_a_free_standing_wall_tips_over_its_face(run):
    stages = [GRAVITY, {"until": "failure", "load": [{"edge": "top", "force": [0, 0, 1]}]}]
    result = run(
        (600, 1000, 200), 200, elastic=True, panel={"imperfection": 0}, support=[LOOSE], stage=stages
    )
    assert 0.95 < result.peak_load_kn / (300 * 100 / 1000) < 1
    assert result.failure_kind == "tipping"


def test_springs_that_lift_off_bear_on_a_triangle(run):
    # A rigid block with e = L/3 bears on half its length, and its toe sinks by 2 N/(k/2).
    stages = [GRAVITY, {"load": [PUSH | {"force": [TIPS * 2 / 3, 0]}]}]
    toe = [{"name": "toe", "point": [2000, 0], "measure": "y"}]
    stiff = {"elastic": True, "concrete": {"E": 3e6}, "panel": {"sway": False}}
    result = run(SIZES, 100, support=[SOIL], stage=stages, gauge=toe, **stiff)
    assert result.curve["toe_mm"][-1] == approx(-4 * 300 / 2000, rel=0.02)


def test_shear_beyond_friction_is_warned_of(run):
    stages = [GRAVITY, {"load": [PUSH | {"force": [240, 0]}]}]
    result = run((3000, 1000, 200), 250, elastic=True, support=[LOOSE], stage=stages)
    assert any("0.80 times their pressure" in text for text in result.warnings)


@pytest.mark.parametrize("model", ["membrane", "shell", "solid"])
def test_a_platen_that_pulls_is_warned_of_and_can_be_told_not_to(run, model):
    # A second load drags the edge down in the middle, away from the platen.
    def pressed(**keys):
        platen = {"edge": "top", "force": [0, -20], "platen": "rigid"} | keys
        stage = [{"load": [platen, {"line": [[400, 300], [600, 300]], "force": [0, -80]}]}]
        return run((1000, 400, 100), 100, elastic=True, panel={"model": model}, stage=stage)

    assert any("platen: pulls" in text for text in pressed().warnings)
    free = pressed(lift_off=True)
    assert not any("pulls" in text for text in free.warnings)
    assert free.total_y_kn == approx(-100)
    assert free.details.reactions_kn[1] == approx(100, rel=1e-3)


def test_lift_off_needs_an_edge_and_something_across_it(wall):
    for support, words in (
        ({"line": [[0, 100], [2000, 100]], "fix": "y"}, "on an edge"),
        ({"edge": "bottom", "fix": "x"}, "along y"),
    ):
        with pytest.raises(InputError, match=words):
            wall(SIZES, 200, support=[support | {"lift_off": True}], stage=[GRAVITY])


def three_supports(**keys):
    return [{"point": [x, 0], "fix": ["x", "y"][x > 0 :]} | keys for x in (0, 3000, 6000)]


def test_a_settling_support_bends_a_continuous_beam(run):
    # It takes 48 E I d / L³ to pull the middle of the whole span down.
    stages = [{"load": [{"point": [3000, 0], "displacement": {"y": -2}}]}]
    result = run((6000, 200, 100), 50, elastic=True, support=three_supports(), stage=stages)
    assert result.peak_load_kn == approx(48 * 30 * (100 * 200**3 / 12) * 2 / 6000**3, rel=0.02)
    assert result.total_y_kn == approx(0, abs=1e-6)


def test_a_support_that_settles_away_leaves_the_span_to_the_others(run):
    load = {"load": [{"edge": "top", "force": [0, -1]}]}
    stages = [load, {"load": [{"point": [3000, 0], "displacement": {"y": -20}}]}, load]
    middle = [{"name": "middle", "point": [3000, 0], "measure": "y"}]
    result = run(
        (6000, 200, 100), 50, elastic=True, support=three_supports(lift_off=True), stage=stages, gauge=middle
    )
    assert result.curve["middle_mm"][-1] == approx(
        -5 * 2 * 6000**3 / (384 * 30 * 100 * 200**3 / 12), rel=0.03
    )
    assert result.total_y_kn == approx(-2)


def test_a_displacement_of_zero_holds_a_place(run):
    # A prop at the tip of a cantilever takes 3/8 of an even load.
    stages = [
        {"load": [{"edge": "top", "displacement": {"x": 0}}]},
        {"load": [{"edge": "left", "force": [8, 0]}]},
    ]
    result = run((100, 3000, 100), 50, elastic=True, stage=stages)
    assert result.total_x_kn == approx(5, rel=0.01)


def test_a_settlement_that_strains_nothing_takes_no_force(run):
    stages = [{"load": [{"edge": "bottom", "displacement": {"y": -1}}]}, {"unload": True}]
    result = run(
        SIZES,
        400,
        elastic=True,
        stage=stages[:1],
        gauge=[{"name": "top", "point": [0, 3000], "measure": "y"}],
    )
    assert (result.status, result.peak_load_kn) == ("target_reached", approx(0, abs=1e-3))
    assert result.curve["top_mm"][-1] == approx(-1)
    assert any("a settlement stays" in text for text in run(SIZES, 400, elastic=True, stage=stages).warnings)


def test_a_beam_that_lifts_off_is_followed_at_its_jacks(run):
    load = {"edge": "top", "force": [0, -100], "beam": {"EI": "1000 kNm2", "jacks": [1000]}, "lift_off": True}
    under = [{"name": "under", "point": [1000, 3000], "measure": "y"}]
    result = run(
        SIZES, 250, elastic=True, stage=[{"load": [load], "until": {"displacement": 0.1}}], gauge=under
    )
    assert result.curve["under_mm"][-1] == approx(-0.1, rel=0.05)


def test_slips_with_lift_off_are_told(run, wall):
    with pytest.raises(InputError, match="check its sign"):
        wall(
            SIZES,
            400,
            stage=[{"load": [{"edge": "top", "force": [0, 9], "platen": "rigid", "lift_off": True}]}],
        )
    assert "lifts off at once" in warnings(wall(SIZES, 400, support=[LOOSE], stage=[{"load": [PUSH]}]))[0]
    settled = [GRAVITY, {"load": [{"edge": "bottom", "displacement": {"y": -5}}]}]
    assert "is no settlement" in warnings(wall(SIZES, 400, support=[SOIL], stage=settled))[0]


def test_a_wall_that_tips_without_sway_is_not_followed_far(run):
    stages = [GRAVITY, {"load": [PUSH | {"force": [150, 0]}]}]
    result = run(SIZES, 400, elastic=True, panel={"sway": False}, support=[LOOSE], stage=stages)
    assert (result.failure_kind, result.peak_load_kn) == ("tipping", approx(TIPS, rel=1e-3))
    assert result.curve["displacement_mm"][-1] < 600
