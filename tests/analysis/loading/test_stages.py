"""Stages that change the wall: cutting and unloading, and the damage that they carry over."""

import numpy as np
import pytest
from pytest import approx

import rcpanel

DOOR = {"shape": "door", "x": 400, "width": 200, "height": 400}
BARS = [{"diameter": 10, "spacing": 150}]


def press(force, **keys):
    return {"load": [{"edge": "top", "force": [0, -force]}], **keys}


@pytest.mark.parametrize(
    ("model", "opening", "load"),
    [
        ("membrane", DOOR, {}),
        (
            "membrane",
            {"shape": "rectangle", "centre": [400, 300], "width": 200, "height": 200},
            {"platen": "rigid"},
        ),
        ("membrane", DOOR | {"height": 600}, {"beam": {"EI": 1e9, "jacks": [200, 800]}}),
        ("shell", DOOR, {"z": 20}),
        ("solid", DOOR, {"z": 20}),
    ],
)
def test_cutting_under_load_equals_loading_the_cut_wall(run, model, opening, load):
    service = {"self_weight": True, "load": [{"edge": "top", "force": [20, -200]} | load]}
    panel = {"model": model} | ({} if model == "membrane" else {"imperfection": 0})
    cut, built = (
        run(
            (1000, 600, 100),
            200,
            elastic=True,
            steel={"fy": 1500, "fu": 1500},
            panel=panel,
            grid=BARS,
            opening=[hole],
            stage=stages,
        )
        for hole, stages in ((opening | {"stage": "cut"}, [service, {"name": "cut"}]), (opening, [service]))
    )
    after, exact = cut.fields(cut.steps), built.fields()
    assert np.sort(after.stress[:, after.active], axis=1) == approx(np.sort(exact.stress, axis=1), abs=2e-3)
    assert [c.normal_kn for c in cut.details.cuts] == approx(
        [c.normal_kn for c in built.details.cuts], rel=0.01, abs=0.5
    )
    assert cut.details.reactions_kn == approx(built.details.reactions_kn, abs=0.02)
    assert not after.bar_active.all()
    assert not after.stress[:, ~after.active].any()


def test_cutting_severs_the_bars(prism):
    hole = {"shape": "rectangle", "centre": [300, 250], "width": 200, "height": 100, "stage": "cut"}
    pull = {"edge": "top", "force": [0, 20], "platen": "rigid"}
    stages = [{"load": [pull]}, {"name": "cut", "until": {"displacement": 4}, "load": [pull]}]
    result = prism((600, 500, 100), 100, opening=[hole], grid=[{"diameter": 12, "count": 6}], stage=stages)
    assert 20 + result.curve["load_kn"][-1] == approx(4 * np.pi * 36 * 0.5, rel=0.02)


def test_an_elastic_wall_unloads_to_where_it_was(run):
    result = run(
        (400, 400, 100), 200, elastic=True, panel={"sway": False}, stage=[press(100), {"unload": True}]
    )
    assert result.fields(result.steps).displacement == approx(0, abs=1e-9)
    assert result.curve["displacement_mm"][-1] == approx(-result.curve["displacement_mm"].max())
    assert (result.status, result.curve["load_kn"][-1]) == ("target_reached", 0)


def test_unloading_by_name_leaves_the_other_loads_on(prism):
    stages = [press(100, name="a"), press(50, name="b"), {"unload": ["a"]}]
    result = prism((100, 300, 100), 100, elastic=True, stage=stages)
    assert result.fields(result.steps).stress[..., 1] == approx(-5)


def test_a_yielded_tie_keeps_its_plastic_stretch(prism):
    pull = {"until": {"displacement": 1}, "load": [{"edge": "top", "force": [0, 1]}]}
    result = prism(
        (100, 100, 100), 100, grid=[{"ratio": 0.01, "direction": "vertical"}], stage=[pull, {"unload": True}]
    )
    # The bars spring back by fy/E, and a little more by the Bauschinger effect.
    assert -0.3 < result.curve["displacement_mm"][-1] <= -0.25
    assert result.status == "target_reached"


def test_damage_carries_over_to_reloading(prism):
    stages = [
        press(1, name="first", until={"displacement": 0.5}),
        {"unload": True},
        press(1, name="again", until="failure"),
    ]
    result = prism((100, 100, 100), 100, stage=stages)
    first = result.stage_curve("first")[1]
    assert first[-1] < 0.99 * first.max()
    assert 0.85 * first[-1] < result.peak_load_kn < 1.001 * first[-1]


def test_a_cracked_wall_is_softer_when_it_is_loaded_again(run):
    def push(**keys):
        return {"load": [{"edge": "top", "force": [1, 0]}], **keys}

    stages = [push(name="first", until={"displacement": 2}), {"unload": True}, push(name="again")]
    result = run((600, 900, 100), 150, grid=[{"ratio": 0.01}], stage=stages)
    (moved, load), (again, reload) = result.stage_curve("first"), result.stage_curve("again")
    assert reload[-1] / again[-1] < 0.7 * load[1] / moved[1]


@pytest.mark.parametrize(("earlier", "size"), [(380, 334), (450, 334), (600, 334), (450, 167)])
def test_a_push_that_is_split_over_stages_gives_the_same_total(earlier, size):
    def peak(*pushes):
        stages = [{"load": [{"edge": "top", "force": force}]} for force in ([0, -600], *pushes, [1, 0])]
        stages[-1]["until"] = "failure"
        wall = {
            "panel": {"length": 2000, "height": 2000, "thickness": 150},
            "concrete": {"fc": 30},
            "steel": {"fy": 500},
            "grid": [{"ratio": 0.005}],
            "mesh": {"size": size},
            "support": [{"edge": "bottom", "fix": "all"}],
        }
        return rcpanel.run(wall | {"stage": stages}).peak_load_kn

    assert earlier + peak([earlier, 0]) == approx(peak(), rel=0.02)


@pytest.mark.parametrize(("between", "warned"), [([], True), ([{"unload": True}], False)])
def test_a_load_on_an_earlier_platen_is_warned_of(run, between, warned):
    press = {"edge": "top", "force": [0, -1]}
    stages = [{"load": [press | {"platen": "rigid"}]}, *between, {"load": [press]}]
    result = run((400, 400, 100), 200, stage=stages)
    assert ('bears on the platen of stage "1"' in " ".join(result.warnings)) == warned


def test_a_lintel_that_yields_as_its_door_is_cut_carries_about_as_much_as_one_built_so():
    """What the cut leaves out of balance outweighs a very short first step, and must not pass for a peak."""
    door, load = {"shape": "door", "x": 1500, "width": 1200, "height": 2100}, {"edge": "top", "z": 25}
    push = {"name": "more", "until": "failure", "load": [load | {"force": [0, -1]}]}
    wall = {
        "panel": {"length": 3000, "height": 2700, "thickness": 150},
        "concrete": {"fc": 33},
        "steel": {"fy": 550},
        "grid": [{"diameter": 8, "spacing": 200, "z": [-45, 45]}],
        "support": [
            {"edge": "bottom", "fix": ["y", "z"]},
            {"edge": ["top", "left", "right"], "fix": ["z"]},
            {"point": [0, 0], "fix": ["x"]},
        ],
        "mesh": {"check": False},
    }
    built = rcpanel.run(wall | {"opening": [door], "stage": [push]})
    service = {"load": [load | {"force": [0, -1500]}]}
    cut = rcpanel.run(wall | {"opening": [door | {"stage": "more"}], "stage": [service, push]})
    assert 1500 + cut.peak_load_kn == approx(built.peak_load_kn, rel=0.05)
