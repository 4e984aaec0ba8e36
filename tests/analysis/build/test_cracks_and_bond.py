"""Cracks that keep their planes, ties that statics bounds, bars that pull out, and walls that sway."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rcpanel
from rcpanel.analysis.problem import Problem


def given(name, **overrides):
    keys = {key.replace("__", "."): value for key, value in overrides.items()}
    return rcpanel.run(Path(__file__).with_name("inputs") / f"{name}.toml", overrides=keys)


@pytest.mark.parametrize("size", [30, 75, 150])
@pytest.mark.parametrize("bars", [{"ratio": 0.005}, {"diameter": 7.979, "count": 3}])
def test_a_tie_carries_what_its_steel_can_on_any_mesh(size, bars):
    result = given("tie", mesh__size=size, grid=[bars | {"direction": "vertical"}])
    assert result.peak_load_kn == approx(150 * 0.505, rel=0.015)


def test_a_crack_leaves_the_other_direction_whole():
    assert given("cracked-the-other-way").peak_load_kn == approx(0.33 * 30**0.5 * 10, rel=0.02)


def test_the_crack_map_keeps_the_plane_when_the_strain_turns(run):
    pull = {"until": {"displacement": 0.3}, "load": [{"edge": "top", "force": [0, 1]}]}
    slide = {
        "until": {"displacement": 0.3},
        "load": [
            {"edge": "top", "force": [1, 0]},
            {"point": [0, 100], "force": [0, -1]},
            {"point": [100, 100], "force": [0, 1]},
        ],
    }
    result = run((100, 100, 100), 100, grid=[{"ratio": 0.02}], stage=[pull, slide])
    assert abs(result.fields(result.steps).crack_normal[0, 0, 1]) == approx(1, abs=1e-3)


def test_more_cover_gives_wider_cracks(run):
    def width(cover):
        result = run(
            (400, 800, 200),
            100,
            grid=[{"diameter": 16, "spacing": 100, "direction": "vertical", "z": [cover - 92, 92 - cover]}],
            stage=[{"load": [{"edge": "top", "force": [0, 500], "platen": "rigid"}]}],
        )
        return np.median(result.fields().crack_width)

    # The transfer length is c + φ/(7.2 ρ), with ρ = 2%.
    assert width(70) / width(30) == approx((70 + 110.5) / (30 + 110.5), rel=0.08)


def test_a_short_lap_pulls_out():
    result = given("short-lap")
    assert result.peak_load_kn < 85 and result.failure_kind == "bar pull-out"
    assert result.failure_y_mm == approx(240, abs=100)


def test_a_long_lap_or_anchored_ends_let_the_bars_yield():
    # 982 mm² at 500 MPa, on a lever of about 0.89 m, 3 m below the load.
    for changes in ({"bar__0__to": [60, 1500]}, {"bar__0__ends": "anchored", "bar__1__ends": "anchored"}):
        assert given("short-lap", **changes).peak_load_kn > 0.95 * 491 * 0.89 / 3


def pulled(prism, **bar):
    """The force, in kN, at which 200 mm of a bar come out of a plain block's far half."""
    bars = [
        {"from": [100, 0], "to": [100, 400], "diameter": 16} | bar,
        {"from": [100, 200], "to": [100, 600], "diameter": 16, "count": 3, "ends": "anchored"},
    ]
    stage = {"until": {"displacement": 2}, "load": [{"edge": "top", "displacement": {"y": 1}}]}
    return prism((200, 600, 200), 50, concrete={"ft": 0.3}, bar=bars, stage=[stage]).peak_load_kn


def test_bond_grows_with_the_length_and_a_hook_adds_to_it(prism):
    # Model Code 2010, 6.1-19, with a cover of over 3.5 φ: 500 MPa takes 25.3 φ. The other bars start 200 mm
    # before this one ends, and its mean stress in the cell before them is that 225 mm from its end.
    bond = 500 / (4 * (500 / (54 * 1.2**0.25 * (25 / 16) ** 0.2 * 3.5**0.25)) ** (1 / 0.55))
    straight = bond * np.pi * 16 * 225 / 1e3
    assert pulled(prism) == approx(straight, rel=0.05)
    assert pulled(prism, ends=["anchored", "hooked"]) == approx(
        min(straight + 60 * bond * 0.201, 100.5), rel=0.05
    )


def test_bars_that_are_sawn_through_lose_their_anchorage(wall):

    door = {"shape": "door", "x": 1000, "width": 800, "height": 600, "stage": "cut"}
    bar = {"from": [0, 300], "to": [2000, 300], "diameter": 12, "ends": "anchored"}
    problem = Problem(wall((2000, 1000, 200), 100, opening=[door], bar=[bar], stage=[{"name": "cut"}]))
    assert problem.steel.used() == approx(0)
    problem.cut("cut")
    used = dict(zip(problem.steel.fibres["point"][:, 0].round(), problem.steel.used(), strict=True))
    assert used[550] == approx(used[1450]) and used[550] > 0.7 and used[50] == 0


def test_bars_that_meet_end_to_end_are_warned_of():
    result = given("short-lap", bar__0__to=[60, 175], solver__max_steps=1)
    assert "bar.0: meets bar.1 end to end" in " ".join(result.warnings)


def test_gravity_sways_with_the_wall():
    assert 90 < given("wall-on-columns").peak_load_kn < 105
    # Four hinges of 628 mm² × 500 MPa × 200 mm + 800 kN × 100 mm, over 5 m, before any gain by the hoops.
    assert 114 < given("wall-on-columns", panel__sway=False).peak_load_kn < 1.2 * 114


@pytest.mark.parametrize("model", ["membrane", "shell", "solid"])
def test_sway_amplifies_a_cantilevers_deflection(run, model):
    # P is 0.4 of Euler's load. Timoshenko and Gere: the deflection grows by 3 (tan u − u)/u³.
    thrust, u = 0.4 * np.pi**2 * 30 * 400 * 200**3 / 12 / 8000**2, np.pi / 2 * 0.4**0.5
    stages = [{"load": [{"edge": "top", "force": force}]} for force in ([0, -thrust], [1, 0])]
    first, second = (
        run(
            (200, 4000, 400),
            200,
            elastic=True,
            concrete={"nu": 0},
            panel={"model": model, "sway": sway},
            stage=stages,
        ).displacement_at_peak_mm
        for sway in (False, True)
    )
    assert second / first == approx(3 * (np.tan(u) - u) / u**3, rel=0.02)
