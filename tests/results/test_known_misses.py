"""A wall that is like a group of tests which the analysis misses is told so."""

import pytest

import rcpanel
from rcpanel.model.files.case_file import load_case
from rcpanel.results import validation
from rcpanel.results.known_misses import known_misses

RECORDS = [
    {"kind": "axial", "max": 1.94},
    {
        "kind": "in-plane",
        "failures": {
            "shear": {"displacement": {"count": 40, "median": 0.6}},
            "yield": {"displacement": {"count": 40, "median": 1.1}},
            "crushing": {"displacement": {"count": 3, "median": 0.4}},
        },
    },
]
WINDOW = [{"shape": "rectangle", "centre": [1000, 1500], "width": 900, "height": 600}]


@pytest.fixture
def said(monkeypatch):
    monkeypatch.setattr(validation, "records", lambda: RECORDS)

    def text(name, keys=None, failure="crushing", status="peak_passed"):
        return " ".join(
            known_misses(load_case(name, keys or {}), {"status": status, "failure_kind": failure})
        )

    return text


def test_a_failure_whose_tests_moved_much_further_is_told_by_how_much(said):
    assert "40 tested walls that fail by shear moved 1.7 times" in said("shear-wall", failure="sliding")
    assert said("shear-wall", failure="flexural yield") == said("shear-wall") == ""
    assert said("shear-wall", failure="sliding", status="target_reached") == ""


@pytest.mark.parametrize(("thickness", "fc", "warned"), [(45, 60, True), (45, 25, False), (90, 60, False)])
def test_a_slender_bearing_wall_of_strong_concrete(said, thickness, fc, warned):
    text = said("popescu-i-c", {"panel.thickness": thickness, "concrete.fc": fc})
    assert ("at 1.9 times" in text) == warned


def test_a_platen_over_a_door_but_not_a_loading_beam(said):
    assert "spares the lintel" in said("door-wall")
    assert said("popescu-i-s") == said("door-wall", {"opening": []}) == ""


@pytest.mark.parametrize(("level", "warned"), [(3350, True), (0, False)])
def test_an_elastic_beam_over_doors_but_not_a_footing_under_them(said, level, warned):
    beam = {"from": [0, level], "to": [2800, level + 400], "concrete": {"model": "elastic", "E": 26000}}
    assert ("couples the piers" in said("kyoto-l1", {"region": [beam]})) == warned


def test_a_slender_wall_is_told_of_its_bow_unless_it_gives_one(said):
    assert '"3.4 mm"' in said("popescu-i-c", failure="buckling")
    assert said("popescu-i-c", {"panel.imperfection": 1}, "buckling") == said("popescu-i-c") == ""


@pytest.mark.parametrize(
    ("load", "warned"),
    [
        ({"edge": "top", "displacement": {"y": -1}}, True),
        ({"line": [[0, 1350], [1800, 1350]], "force": [0, -1], "platen": "rigid"}, True),
        ({"edge": "top", "span": [0, 600], "force": [0, -1], "platen": "rigid"}, False),
    ],
)
def test_other_ways_to_keep_the_top_straight(said, load, warned):
    assert ("spares the lintel" in said("door-wall", {"stage.0.load": [load]})) == warned


def test_a_duct_has_no_lintel(said):
    assert said("door-wall", {"opening": [{"shape": "circle", "centre": [900, 300], "diameter": 100}]}) == ""


def test_what_no_test_checks(said):
    assert "shrinkage" in said("restrained-wall", status="target_reached")
    assert "uplift" in said("shear-wall", {"support.0.lift_off": True})
    assert "no range" in said("shear-wall", {"concrete.model": "damaged-plasticity"})
    assert said("door-wall", {"concrete.model": "elastic"}) == ""


def test_a_platen_that_pushes_a_wall_with_a_window_sideways(said):
    assert "couples the piers" in said("shear-wall", {"opening": WINDOW})


def test_the_run_itself_warns():
    assert any("spares the lintel" in text for text in rcpanel.run("door-wall").warnings)
