"""Members without stirrups fail in shear: in the plane, across a shell, and by punching."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rcpanel
from rcpanel.pictures.canvas.styles import SHEARED
from rcpanel.pictures.crack_map import CrackMap
from rcpanel.pictures.map_layout import views

THICK = Path(__file__).with_name("thick-wall-in-shear.toml")
SLAB = Path(__file__).parents[1] / "loading" / "inputs" / "endless-crawl.toml"
SHEET = {"E": 230_000, "strength": 3500, "thickness": 0.4, "angle": 90, "face": "front"}


def eurocode(depth, ratio, fc=30):
    """The mean shear stress at failure by EN 1992-1-1, 6.2.2, with no safety factor."""
    return 0.18 * min(1 + np.sqrt(200 / depth), 2) * (100 * ratio * fc) ** (1 / 3)


@cache
def beam(depth, size=None, stirrups=0.0, span=3.5, anchorage=None):
    """Half of a beam 200 mm wide, with 1.5% of steel."""
    height, load = 1.15 * depth, (0.5 + span) * depth
    return rcpanel.run(
        {
            "panel": {"length": load + depth / 2, "height": height, "thickness": 200},
            "concrete": {"fc": 30},
            "steel": {"fy": 600},
            "bar": [
                {"from": [0, 0.15 * depth], "to": [load + depth / 2, 0.15 * depth], "area": depth, "count": 3}
            ],
            "grid": [{"direction": "vertical", "ratio": stirrups}] if stirrups else [],
            "frp": [SHEET | {"anchorage": anchorage}] if anchorage else [],
            "mesh": {"size": size},
            "support": [
                {"edge": "bottom", "span": [0.35 * depth, 0.65 * depth], "fix": ["y"], "platen": "rigid"},
                {"edge": "right", "fix": ["x"]},
            ],
            "stage": [
                {
                    "until": "failure",
                    "load": [
                        {"edge": "top", "span": [load - 0.15 * depth, load + 0.15 * depth], "force": [0, -1]}
                    ],
                }
            ],
        }
    )


def stress(depth, **keys):
    return beam(depth, **keys).peak_load_kn / 0.2 / depth


@pytest.mark.parametrize("depth", [300, 900])
def test_a_beam_without_stirrups(depth):
    assert stress(depth) == approx(eurocode(depth, 0.015), rel=0.2)
    assert (beam(depth).status, beam(depth).failure_kind) == ("peak_passed", "diagonal tension")


def test_a_deeper_beam_fails_at_a_lower_stress_on_any_mesh():
    assert stress(900) < 0.85 * stress(300)
    assert stress(900, size=70) == approx(stress(900), rel=0.07)


def test_stirrups_and_short_spans_carry_more():
    assert stress(300, stirrups=0.003) > 1.5 * stress(300)
    assert stress(300, span=1.5) > 2 * stress(300)


def test_frp_adds_to_the_shear_strength_as_far_as_its_bond_lets_it():
    # ACI 440.2R lets anchored sheets reach a strain of 0.004, which is 1.84 MPa on this web.
    free, anchored = (
        stress(300, size=60, anchorage=kind) - stress(300, size=60) for kind in ("none", "full")
    )
    assert 0.2 * 1.84 < free < anchored < 1.84


def test_a_thick_wall_carries_the_shear_of_the_eurocode():
    assert rcpanel.run(THICK).peak_load_kn == approx(2 * 350 * eurocode(350, 491 / 125 / 350), rel=0.1)


def test_a_thick_wall_fails_in_shear_across_its_thickness():
    result = rcpanel.run(THICK)
    assert result.peak_load_kn < 1.1 * 2 * 350 * eurocode(350, 491 / 125 / 350)
    assert (result.status, result.failure_kind) == ("peak_passed", "shear across the thickness")
    assert result.fields(result.steps).sheared.any()
    assert SHEARED in CrackMap(result, views(result)).page(result.details.peak_step).paths


def test_thrust_and_steel_raise_that_strength_and_ties_remove_the_failure():
    plain, push = rcpanel.run(THICK).peak_load_kn, rcpanel.run(THICK).case.data["stage"]

    def changed(**overrides):
        return rcpanel.run(THICK, overrides=overrides)

    def under(thrust):
        return changed(stage=[{"load": [{"edge": "top", "force": [0, -thrust]}]}, *push]).peak_load_kn

    assert under(-300) < 0.97 * plain and under(1000) > 1.1 * plain
    assert changed(**{"grid.0.spacing": 80}).peak_load_kn > 1.1 * plain
    assert changed(region=[{"hoops": {"ratio": 0.006}}]).failure_kind != "shear across the thickness"


def test_a_slab_punches_and_the_run_ends():
    # EN 1992-1-1, 6.4.4, on a perimeter at 2 d.
    result = rcpanel.run(SLAB)
    assert result.peak_load_kn == approx(eurocode(190, 0.013, 33.9) * 190 * (1.2 + 0.76 * np.pi), rel=0.2)
    assert (result.status, result.failure_kind) == ("peak_passed", "punching")
    assert result.iterations < 1000
    assert rcpanel.run(SLAB, overrides={"mesh.size": 100}).peak_load_kn == approx(
        result.peak_load_kn, rel=0.07
    )


@pytest.mark.parametrize(("load", "warned"), [(30, False), (130, True)])
def test_a_solid_is_warned_of_shear_across_its_thickness(run, load, warned):
    # 0.17 √30 MPa on 1000 × 100 mm is 93 kN, and a tip load gives the same shear all along a cantilever.
    result = run(
        (1000, 200, 100),
        100,
        panel={"model": "solid"},
        grid=[{"ratio": 0.04, "direction": "vertical", "z": [-35, 35]}],
        stage=[{"load": [{"edge": "top", "force": [0, 0, load]}]}],
    )
    assert any("across the thickness" in text for text in result.warnings) == warned


def test_a_punching_load_does_not_hang_on_the_step():
    slab = {
        "panel": {"length": 1800, "height": 1800, "thickness": 150},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "grid": [{"diameter": 14, "spacing": 100, "z": -45}],
        "mesh": {"check": False},
        "support": [
            {"edge": ["bottom", "top", "left", "right"], "fix": ["z"]},
            {"point": [0, 0], "fix": ["x", "y"]},
            {"point": [1800, 0], "fix": ["y"]},
        ],
        "stage": [
            {
                "until": "failure",
                "load": [{"pressure": 1, "face": "front", "from": [800, 800], "to": [1000, 1000]}],
            }
        ],
    }
    whole, short = (rcpanel.run(slab | {"solver": {"step_scale": scale}}).peak_load_kn for scale in (1, 0.25))
    assert whole == approx(short, rel=0.02)


def test_a_pressed_pier_splits_at_its_foot_and_is_said_to_crush():
    # Popescu's I-L carried 1180 kN, and one of its piers crushed.
    result = rcpanel.run("popescu-i-l", overrides={"mesh.check": False})
    assert result.peak_load_kn == approx(1180, rel=0.1)
    assert result.failure_kind == "crushing" and result.fields(result.steps).sheared.any()
    assert result.failure_mode.startswith("crushing by splitting")


def test_short_supports_on_a_narrow_wall_carry_no_more_than_one_across_it():
    def run(support, size=100):
        return rcpanel.run(
            {
                "panel": {"length": 400, "height": 3000, "thickness": 300},
                "concrete": {"fc": 35},
                "steel": {"fy": 550},
                "grid": [{"ratio": 0.03, "z": [-110, 110]}],
                "mesh": {"size": size},
                "support": [{"edge": "bottom", "fix": ["x", "y", "z"]}, {"edge": "top", "fix": "z"}, support],
                "stage": [{"until": "failure", "load": [{"face": "back", "pressure": 0.1}]}],
            }
        )

    sides = {"edge": ["left", "right"], "span": [0, 250], "fix": "z"}
    short, across = run(sides), run({"line": [[0, 250], [400, 250]], "fix": "z"})
    assert short.peak_load_kn <= across.peak_load_kn
    assert [any("cross the whole wall" in w for w in one.warnings) for one in (short, across)] == [
        True,
        False,
    ]
    assert run(sides, 250).failure_kind in ("punching", "shear across the thickness")
