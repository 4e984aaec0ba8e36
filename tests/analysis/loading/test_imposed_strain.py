"""Temperature, shrinkage, creep and prestress against closed forms."""

import math

import pytest
from pytest import approx

MODELS = ["membrane", "shell", "solid"]
PRISM, TOP = (200, 1000, 100), [{"name": "top", "point": [100, 1000], "measure": "y"}]
MIDDLE = [{"name": "middle", "from": [0, 500], "to": [200, 500]}]
ROLLERS = [{"edge": "bottom", "fix": ["y", "z", "rx"]}, {"point": [0, 0], "fix": ["x"]}]
TENDON = {
    "from": [100, 0],
    "to": [100, 1000],
    "area": 100,
    "prestress": 1000,
    "steel": {"fy": 1600, "E": 200_000},
}


def pressed(kn, **keys):
    return {"load": [{"edge": "top", "force": [0, -kn]}]} | keys


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("stage", "strain"), [({"shrinkage": 4e-4}, -4e-4), ({"temperature": 30}, 3e-4)])
def test_a_free_prism_changes_its_length_and_stays_whole(prism, model, stage, strain):
    result = prism(PRISM, 100, panel={"model": model}, stage=[stage], gauge=TOP)
    assert result.curve["top_mm"][-1] == approx(1000 * strain, rel=1e-3)
    assert (result.status, result.first_crack_kn, result.load_factor) == ("target_reached", None, None)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("stage", [{"shrinkage": 5e-5}, {"temperature": -5}])
def test_a_restrained_prism_is_pulled(run, model, stage):
    held = [*ROLLERS, {"edge": "top", "fix": ["y"]}]
    result = run(PRISM, 100, panel={"model": model}, support=held, stage=[stage], cut=MIDDLE)
    assert result.details.cuts[0].normal_kn == approx(30 * 5e-5 * 200 * 100, rel=0.01)


def test_bars_restrain_shrinkage_but_not_heat(prism):
    def moved(**stage):
        grid = [{"ratio": 0.02, "direction": "vertical"}]
        return prism(PRISM, 100, grid=grid, stage=[stage], gauge=TOP).curve["top_mm"][-1]

    assert moved(shrinkage=3e-4) == approx(-0.3 / (1 + 0.02 * 200 / 30), rel=0.005)
    assert moved(temperature=30) == approx(0.3, rel=0.005)


@pytest.mark.parametrize("model", MODELS)
def test_a_prism_creeps_by_its_coefficient(prism, model):
    panel = {"model": model} | ({} if model == "membrane" else {"imperfection": 0})
    for stages in ([pressed(120, creep=2)], [pressed(120), {"creep": 1.5}, {"creep": 0.5}]):
        result = prism(
            (200, 400, 100), 100, panel=panel, stage=stages, gauge=[TOP[0] | {"point": [100, 400]}]
        )
        assert result.curve["top_mm"][-1] == approx(-3 * 400 * 6 / 30_000, rel=0.005)
        assert (result.peak_load_kn, result.total_y_kn) == approx((120, -120), rel=2e-3)


def test_a_held_prism_relaxes_as_by_the_ageing_coefficient(prism):
    stages = [{"load": [{"edge": "top", "displacement": {"y": -0.2}}]}, {"creep": 2}]
    result = prism(PRISM, 100, elastic=True, stage=stages)
    assert 1 - 2 / (1 + 0.8 * 2) < result.peak_load_kn / 120 < 1 - 2 / (1 + 0.9 * 2)
    assert result.total_y_kn == approx(-result.peak_load_kn, rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_prestress_loses_the_elastic_shortening(run, model):
    # Stiff ends stand for anchor plates.
    plates = [{"edge": "top", "platen": "rigid", "spring": {"y": 1e-6}}, *ROLLERS]
    panel = {"model": model} | ({} if model == "membrane" else {"imperfection": 0})
    result = run(
        PRISM, 100, panel=panel, support=plates, bar=[TENDON], stage=[{"name": "release"}], gauge=TOP
    )
    left = 1000 / (1 + 200 / 30 * 100 / 20_000)
    assert result.fields().bar_stress == approx(left, rel=0.005)
    assert result.curve["top_mm"][-1] == approx(-1000 * left * 100 / (30_000 * 20_000), rel=0.01)


def slender(run, *stages, **keys):
    hinges = [{"edge": "bottom", "fix": ["y", "z"]}, {"edge": "top", "fix": ["z"]}, ROLLERS[1]]
    return run((300, 3000, 100), 150, panel={"imperfection": 8}, support=hinges, stage=list(stages), **keys)


def test_creep_grows_the_bow_as_a_lower_modulus_would(run):
    euler = math.pi**2 * 30 * 300 * 100**3 / 12 / 3000**2
    result = slender(run, pressed(0.1 * euler, creep=2), elastic=True)
    # By the age-adjusted modulus: w = α (w0 + w) + φ α (w0 + w_first) + χ φ α (w − w_first).
    first = 8 * 0.1 / 0.9
    grown = (0.1 * 8 + 0.2 * (8 + first) - 0.16 * first) / (1 - 0.1 - 0.16)
    assert abs(result.curve["out_of_plane_mm"][-1]) == approx(grown, rel=0.03)


def test_creep_lowers_the_strength_of_a_slender_wall_and_can_bring_it_down(run):
    def strength(sustained, **time):
        return slender(run, pressed(sustained, **time), pressed(1, until="failure"), grid=[{"ratio": 0.003}])

    short = strength(200)
    assert strength(200, creep=2).total_y_kn > 0.85 * short.total_y_kn
    fallen = strength(-0.85 * short.total_y_kn, creep=2)
    assert (fallen.status, fallen.peak_load_kn) == ("peak_passed", 0)
    assert "while it crept" in fallen.warnings[0]


def test_frp_that_is_bonded_after_creep_starts_unstrained(prism):
    sheet = {
        "E": 230_000,
        "strength": 3500,
        "thickness": 0.1,
        "angle": 90,
        "anchorage": "full",
        "stage": "bond",
    }
    stages = [pressed(120, creep=2), {"name": "bond", "load": [{"edge": "top", "force": [0, 60]}]}]
    result = prism(PRISM, 100, elastic=True, frp=[sheet], stage=stages)
    assert result.max_frp_strain == approx(60 / (30 * 20_000 + 230 * 40), rel=0.01)


def test_a_target_that_the_heat_has_passed_is_warned_of(prism):
    stage = {"temperature": 50, "until": {"displacement": 0.3}, "load": [{"edge": "top", "force": [0, 1]}]}
    assert any("act backwards" in text for text in prism(PRISM, 100, elastic=True, stage=[stage]).warnings)


@pytest.mark.parametrize("unload", [True, False])
def test_creep_after_unloading_is_warned_of(prism, unload):
    result = prism(PRISM, 200, elastic=True, stage=[pressed(120, creep=1), {"unload": unload, "creep": 1}])
    assert any("does not recover" in text for text in result.warnings) == unload
