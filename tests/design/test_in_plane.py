import math
from dataclasses import replace
from pathlib import Path

import pytest
import shapely
from pytest import approx

from rcpanel.design import openings, shear
from rcpanel.design.shear import ShearWall

SHEAR, IN_PLANE = "shear strength", "in-plane strength"
FLEXURE = ("Section analysis", "flexural strength")
TABLE = Path(__file__).parents[3] / "shared" / "data" / "shear-walls.csv"
WALL = ShearWall(2000, 2000, 200, 25, 4e5, 2000, horizontal=2, vertical=2, vertical_ratio=0.005)
# Without vertical web steel, 800 kN in each end's bars balances, and the lever arm is all but 1800 mm.
END_BARS = {"grid.0.direction": "horizontal"}


@pytest.mark.skipif(not TABLE.exists(), reason="the compiled table of shear walls is not here")
def test_the_laboratory_table(scores, monkeypatch):
    """ACI's figures are for Chandra and Teng's reading, which lets a whole wall reach 0.83 √fc."""
    monkeypatch.setattr(shear, "aci_318_limit", lambda wall: math.inf)
    found = scores(TABLE)
    assert found["ACI 318"] == approx((0.74, 0.25), abs=0.005)
    assert found["AIJ"] == approx((0.91, 0.23), abs=0.02)


@pytest.mark.parametrize(
    ("method", "quantity", "by_hand"),
    [
        ("ACI 318", SHEAR, (0.25 * 5 + 2) * 400),
        ("AIJ", SHEAR, (2 + 0.41421 * (0.575 * 25 - 4) / 2) * 400),
        ("EC8", "web crushing", 320 * 0.54 * 25 / 2),
        ("EC8", "critical region web crushing", 0.4 * 320 * 0.54 * 25 / 2),
        ("EC8", SHEAR, 320 * 0.18 * 1.35355 * 2.32079 + 0.75 * 2 * 400),
        ("Chandra-Teng", SHEAR, 320 * (0.25 + 2 * 0.5) + 2 * 2 * 400 * 0.70711),
    ],
)
def test_a_square_wall(design, cantilever, method, quantity, by_hand):
    row = design(cantilever)[method, quantity]
    assert (row["value"], row["in_range"]) == (approx(by_hand, rel=1e-4), True)


def test_the_branches_of_the_formulas():
    tall, heavy = replace(WALL, height=5000, shear_span=5000), replace(WALL, horizontal=20)
    assert shear.aci_318(tall).value == approx((0.17 * 5 + 2) * 4e5)
    assert shear.aci_318(replace(WALL, height=3500)).value == approx((0.21 * 5 + 2) * 4e5)
    assert shear.aci_318(heavy).value == approx(0.66 * 5 * 4e5)
    assert (
        shear.aci_318(heavy, sharing=True).value == shear.chandra_teng(heavy).value == approx(0.83 * 5 * 4e5)
    )
    assert shear.chandra_teng(replace(heavy, fc=81)).value == approx(1.25 * 9 * 4e5)
    assert shear.truss_arch(heavy).value == approx(0.575 * 25 / 2 * 4e5)
    assert shear.truss_arch(replace(WALL, fc=90)).outside
    assert shear.ec8_diagonal_tension(tall).value == approx(2 * 3.2e5)
    squeezed = replace(WALL, axial=1e6)
    assert shear.ec8_web_crushing(squeezed).value == approx(1.1 * 2160e3)
    assert shear.ec8_diagonal_tension(squeezed).value == approx(780.94e3 + 0.15 * 2.5 * 3.2e5, rel=1e-4)
    squat = replace(squeezed, shear_span=800, horizontal=0, vertical=0)
    assert shear.chandra_teng(squat).value == approx(0.27 * 5 * 3.2e5 + 1e6 * 0.8 / 4)


def test_bars_count_as_their_area_over_their_spacing(design, cantilever):
    grid = {"grid": [{"diameter": 10, "spacing": 200, "z": [-70, 70]}]}
    assert design(cantilever, grid)("ACI 318", SHEAR) == approx((1.25 + 50 * math.pi / 200 * 2) * 400)


def test_flexure_caps_each_method(design, cantilever):
    rows = design(cantilever, END_BARS)
    assert rows(*FLEXURE) == approx(800 * 1.8 / 2, rel=0.03)
    assert rows("ACI 318", IN_PLANE) == rows("AIJ", IN_PLANE) == rows(*FLEXURE)
    assert "flexure governs" in rows["ACI 318", IN_PLANE]["note"]
    strong = design(cantilever, {"bar.0.count": 16, "bar.1.count": 16})
    assert strong("ACI 318", IN_PLANE) == approx(1300)


def test_flexure_follows_the_direction_and_the_axial_load(design, cantilever):
    one_end = END_BARS | {"bar": cantilever["bar"][:1]}
    gravity = {"load": [{"edge": "top", "force": [0, -900]}]}
    assert design(cantilever, one_end)(*FLEXURE) == approx(800 * (1900 - 800 / 4.25 / 2) / 2000)
    assert design(cantilever, one_end | {"stage.0.load.0.force": [-1, 0]})(*FLEXURE) < 40
    loaded = design(cantilever, one_end | {"stage": [gravity, *cantilever["stage"]]})
    assert loaded(*FLEXURE) == approx((1700 * (1000 - 200) + 800 * 900) / 2000)
    both = design(cantilever, one_end | {"stage.0.both_directions": True})
    assert both["ACI 318", IN_PLANE]["capacity_kn"] == both("ACI 318", "in-plane strength reversed") < 40


def test_flexure_is_checked_where_bars_stop(design, cantilever):
    bars = [{"from": [100, 0], "to": [100, top], "area": 1000} for top in (500, 2000)]
    rows = design(cantilever, END_BARS | {"bar": bars})
    assert rows(*FLEXURE) == approx(400 * (1900 - 400 / 4.25 / 2) / 1500)


def test_loads_on_two_floors_and_a_guided_top(design, cantilever):
    single = design(cantilever)(*FLEXURE)
    loads = [{"edge": "top", "force": [2, 0]}, {"line": [[0, 1000], [2000, 1000]], "force": [1, 0]}]
    rows = design(cantilever, {"stage.0.load": loads})
    assert rows(*FLEXURE) == approx(single * 2000 / (5000 / 3))
    assert rows["ACI 318", IN_PLANE]["capacity_kn"] == approx(rows("ACI 318", IN_PLANE) * 2 / 3)
    guide = {"edge": "top", "fix": ["rz"], "platen": "rigid"}
    assert design(cantilever, {"support": [*cantilever["support"], guide]})(*FLEXURE) == approx(2 * single)


def test_a_footing_and_a_loading_beam_are_not_part_of_the_wall(design, cantilever):
    elastic = {"thickness": 600, "concrete": {"model": "elastic", "E": 30000}}
    specimen = {
        "panel": {"length": 3000, "height": 2700, "thickness": 200},
        "region": [{"from": [0, y], "to": [3000, y + 400], **elastic} for y in (0, 2300)],
        "opening": [
            {"shape": "door", "x": x, "sill": 400, "width": 500, "height": 1900} for x in (250, 2750)
        ],
        "bar": [{"from": [x, 0], "to": [x, 2700], "area": 500, "count": 4} for x in (600, 2400)],
        "stage.0.load": [{"line": [[0, 2400], [3000, 2400]], "force": [1, 0]}],
    }
    rows, plain = design(cantilever, specimen), design(cantilever)
    assert {name: row["value"] for name, row in rows.items()} == approx(
        {name: plain(*name) for name in plain}
    )


def test_separate_walls_add_up_and_do_not_bend_as_one(design, cantilever):
    pair = {
        "panel.length": 5000,
        "opening": [{"shape": "door", "x": 2500, "width": 1000, "height": 2000}],
        "bar": [{"from": [x, 0], "to": [x, 2000], "area": 500, "count": 4} for x in (100, 1900, 3100, 4900)],
        "link": [{"edge": "top"}],
    }
    rows, single = design(cantilever, pair), design(cantilever)("ACI 318", IN_PLANE)
    assert rows("ACI 318", "wall 2 in-plane strength") == approx(single)
    assert rows("ACI 318", IN_PLANE) == approx(2 * single)


def test_design_factors(design, cantilever):
    rows, nominal = design(cantilever, factored=True), design(cantilever)
    assert rows("ACI 318", SHEAR) == approx(0.75 * 1300)
    assert rows("EC8", SHEAR) == approx(180.94 / 1.5 + 600 / 1.15, rel=1e-4)
    assert rows("AIJ", SHEAR) == nominal("AIJ", SHEAR)
    assert "no design factor" in rows["AIJ", IN_PLANE]["note"]
    one_end = END_BARS | {"bar": cantilever["bar"][:1]}
    rows = design(cantilever, one_end, factored=True)
    assert rows("ACI 318", IN_PLANE) == approx(0.9 * design(cantilever, one_end)(*FLEXURE))


def loaded_wall(height, diameter, spacing):
    return {
        "panel": {"length": 2000, "height": height, "thickness": 200},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "grid": [{"diameter": diameter, "spacing": spacing}],
        "support": [{"edge": "bottom", "fix": ["x", "y"]}],
        "stage": [
            {"load": [{"edge": "top", "force": [0, -1500]}]},
            {"until": "failure", "load": [{"edge": "top", "force": [100, 0]}]},
        ],
    }


def test_aci_caps_a_whole_wall_lower_than_one_of_several(design):
    rows = design(loaded_wall(2000, 16, 100), factored=True)
    assert rows("ACI 318", SHEAR) == approx(0.75 * 0.66 * math.sqrt(30) * 400)


@pytest.mark.parametrize(("ratio", "second", "total"), [(0.0005, 1.45, 4.15 + 1.45), (0.01, 4.15, 2 * 3.3)])
def test_aci_caps_each_of_two_walls_and_their_sum(design, cantilever, ratio, second, total):
    pair = {
        "panel.length": 5000,
        "opening": [{"shape": "door", "x": 2500, "width": 1000, "height": 2000}],
        "grid": [
            {"ratio": 0.01, "from": [0, 0], "to": [2000, 2000]},
            {"ratio": ratio, "from": [3000, 0], "to": [5000, 2000]},
        ],
        "bar": [{"from": [x, 0], "to": [x, 2000], "area": 8000} for x in (100, 1900, 3100, 4900)],
        "link": [{"edge": "top"}],
    }
    rows = design(cantilever, pair)
    assert [rows("ACI 318", f"wall {n} {SHEAR}") for n in (1, 2)] == approx([4.15 * 400, second * 400])
    assert rows["ACI 318", IN_PLANE]["capacity_kn"] == approx(total * 400)
    assert design(cantilever, pair, factored=True)("ACI 318", IN_PLANE) == approx(0.75 * total * 400)


@pytest.mark.parametrize("height", [4000, 6000])
def test_ec8_counts_only_the_steel_of_a_slender_wall(design, height):
    rows = design(loaded_wall(height, 12, 200), factored=True)
    assert rows("EC8", SHEAR) == approx(36 * math.pi / 200 * 1600 * 500 / 1.15 / 1e3)


def test_ec8_in_a_squat_wall():
    least = 0.035 * 1.35355**1.5 * 5
    light = replace(WALL, horizontal=0, vertical=0, vertical_ratio=0)
    assert shear.ec8_diagonal_tension(light).value == approx(least * 3.2e5, rel=1e-4)
    assert shear.ec8_diagonal_tension(replace(WALL, axial=-1e4)).value == approx(0.75 * 2 * 4e5)
    assert shear.ec8_diagonal_tension(replace(WALL, vertical=1)).outside
    assert not shear.ec8_diagonal_tension(replace(WALL, vertical=1, axial=3.2e5)).outside


@pytest.mark.parametrize(("factored", "force", "stress"), [(False, 800, 25), (True, 800 / 1.15, 25 / 1.5)])
def test_ec8_bends_with_the_stress_block_of_en_1992(design, cantilever, factored, force, stress):
    rows = design(cantilever, END_BARS | {"bar": cantilever["bar"][:1], "grid.0.ratio": 0.01}, factored)
    assert rows("EC8", IN_PLANE) == approx(force * (1900 - force / (stress * 0.2) / 2) / 2000)


# The figures below are from Taleb et al. (2012), Tables 2, 6 and 7.
def test_the_solid_kyoto_wall(design):
    rows = design("kyoto-n1")
    assert rows("Arakawa", SHEAR) == approx(854, rel=0.05)
    assert rows("Truss-arch", SHEAR) == approx(1120, rel=0.05)


@pytest.mark.parametrize(("case", "ratio"), [("kyoto-s1", 0.30), ("kyoto-m1", 0.34), ("kyoto-l1", 0.46)])
def test_kyoto_opening_ratios(design, case, ratio):
    rows = design(case)
    assert rows("AIJ", "opening ratio") == approx(ratio, abs=0.005)
    assert rows["AIJ", "opening factor"]["in_range"] == (ratio <= 0.4)


def test_kyoto_s1(design):
    rows = design("kyoto-s1", {"opening.0.x": 500, "opening.1.x": 500})
    assert rows("AIJ", "opening factor") == approx(0.67, abs=0.005)
    assert [rows("Ono", f"opening factor {way}x") for way in "+-"] == approx([0.84, 0.77], abs=0.005)
    assert rows("Truss-arch with AIJ", IN_PLANE) == approx(750, rel=0.05)
    assert rows("Truss-arch with Ono", IN_PLANE) == approx(941, rel=0.05)
    assert rows("Truss-arch with Ono", "in-plane strength reversed") == approx(862, rel=0.05)
    assert rows("Arakawa with Ono", IN_PLANE) == approx(717, rel=0.05)
    assert not rows["ACI 318", IN_PLANE]["in_range"]


def test_each_term_of_the_aij_factor_can_govern():
    assert openings.aij_factor(0.3, 0.1).value == approx(1 - 0.33)
    assert openings.aij_factor(0.2, 0.45).value == approx(1 - 0.33)
    assert openings.aij_factor(0.1, 0.9).value == approx(1 - 0.55 * 0.9)


def test_onos_factor_for_a_central_window():
    panel, window = shapely.box(0, 0, 4, 2), shapely.box(1.75, 0.75, 2.25, 1.25)
    assert openings.ono_factor(panel, [window], 1).value == approx(math.sqrt(1 - 1 * 2 / 8))


def test_opening_factors_need_a_frame(design, cantilever):
    hole = {"opening": [{"shape": "circle", "centre": [1000, 1000], "diameter": 400}]}
    row = design(cantilever, hole)["AIJ", "opening factor"]
    assert (row["value"], row["in_range"]) == (approx(1 - 1.1 * 0.2), False)
    assert design("round-opening")("AIJ", "opening ratio") == approx(24 / math.sqrt(86 * 84))


def test_a_lateral_load_that_stays_on_leaves_less_or_more(design, cantilever):
    def after(force):
        stages = [{"load": [{"edge": "top", "force": [force, 0]}]}, *cantilever["stage"]]
        return design(cantilever, END_BARS | {"stage": stages})["ACI 318", IN_PLANE]

    strength = design(cantilever, END_BARS)(*FLEXURE)
    assert [after(force)["capacity_kn"] for force in (300, -300)] == approx([strength - 300, strength + 300])
    assert (after(-1000)["value"], after(-1000)["in_range"]) == (0, False)


def test_the_weight_of_a_wall_with_a_window_counts_as_thrust(design, cantilever):
    window = {"shape": "rectangle", "centre": [1000, 1000], "width": 500, "height": 500}
    push = cantilever["stage"][0]
    weighed = design(cantilever, {"opening": [window], "stage": [{"self_weight": True}, push]})
    load = {"edge": "top", "force": [0, -25 * 0.2 * (4 - 0.25)]}
    loaded = design(cantilever, {"opening": [window], "stage": [{"load": [load]}, push]})
    assert weighed("EC8", "diagonal tension") == approx(loaded("EC8", "diagonal tension"), rel=0.002)
    assert weighed["EC8", "web crushing"]["note"] == loaded["EC8", "web crushing"]["note"]
