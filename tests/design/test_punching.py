"""EN 1992-1-1, 6.4, against hand calculation."""

import math

import pytest
from pytest import approx

EN, PUNCHING = "EN 1992-1-1", "punching strength"
PER_MM = 0.18 * 2 * (1.25 * 32) ** (1 / 3) * 0.2  # kN per mm of perimeter: d = 200 and ρ = 1.25%
ROUND = 800 * math.pi  # the corners of a perimeter at 2d
EDGES = ["left", "right", "top", "bottom"]
PINS = [{"point": [0, 0], "fix": ["x", "y"]}, {"point": [3000, 0], "fix": ["y"]}]


def patch(x, y, width=300, height=300):
    corners = {"from": [x - width / 2, y - height / 2], "to": [x + width / 2, y + height / 2]}
    return {"face": "front", "pressure": 1, **corners}


@pytest.fixture
def slab():
    return {
        "panel": {"length": 3000, "height": 3000, "thickness": 250},
        "concrete": {"fc": 32},
        "steel": {"fy": 500},
        "grid": [{"ratio": 0.01, "z": -75}],
        "support": [{"edge": EDGES, "fix": ["z"]}, *PINS],
        "stage": [{"until": "failure", "load": [patch(1500, 1500)]}],
    }


@pytest.fixture
def punching(design, slab):
    return lambda change=None, **options: design(slab, change, **options)[EN, PUNCHING]


def kn(value):
    return approx(value, rel=1e-3)


def test_a_square_patch(punching):
    row = punching()
    assert (row["value"], row["in_range"]) == (kn(PER_MM * (1200 + ROUND)), True)
    assert row["capacity_kn"] == approx(row["value"])
    assert punching(factored=True)["capacity_kn"] == approx(row["value"] / 1.5)


def test_a_polygon_within_a_ring_of_supports(punching):
    def ring(radius):
        return [[1500 + radius * f(math.pi * i / 8) for f in (math.cos, math.sin)] for i in range(17)]

    lines = [{"line": ring(1400)[i : i + 2], "fix": ["z"]} for i in range(16)]
    load = {"face": "front", "pressure": 3, "points": ring(150)[:-1]}
    row = punching({"support": lines + PINS, "stage.0.load": [load]})
    assert (row["capacity_kn"], row["in_range"]) == (
        kn(PER_MM * (4800 * math.sin(math.pi / 16) + ROUND)),
        True,
    )


def test_a_quarter_model_takes_a_quarter(punching):
    quarter = {
        "panel": {"length": 1500, "height": 1500, "thickness": 250},
        "support": [
            {"edge": ["left", "bottom"], "fix": ["z"]},
            {"edge": "right", "fix": ["x", "ry"]},
            {"edge": "top", "fix": ["y", "rx"]},
        ],
        "stage.0.load": [patch(1425, 1425, 150, 150)],
    }
    row = punching(quarter)
    assert (row["capacity_kn"], row["in_range"]) == (kn(PER_MM * (1200 + ROUND) / 4), True)


def test_a_patch_in_two_halves(punching):
    halves = {"stage.0.load": [patch(x, 1500, 150) for x in (1425, 1575)]}
    assert punching(halves)["capacity_kn"] == kn(PER_MM * (1200 + ROUND) / 2)


def test_bars_each_way_give_a_mean_depth_and_ratio(punching):
    grids = [
        {"direction": "horizontal", "diameter": 20, "spacing": 100, "z": [-85, 85]},
        {"direction": "vertical", "diameter": 20, "spacing": 200, "z": -65},
    ]
    ratio = math.pi * math.sqrt(1 / 210 * 0.5 / 190)
    by_hand = PER_MM * (ratio / 0.0125) ** (1 / 3) * (1200 + ROUND)
    assert punching({"grid": grids})["capacity_kn"] == kn(by_hand)


def test_a_small_patch_crushes_first(punching):
    row = punching({"stage.0.load": [patch(1500, 1500, 100, 100)]})
    assert row["capacity_kn"] == kn(0.4 * 0.6 * (1 - 32 / 250) * 32 * 400 * 0.2)


def test_earlier_loads_in_the_plane_and_across_it(punching, slab):
    def after(load):
        return punching({"stage": [{"load": [load]}, *slab["stage"]]})["capacity_kn"]

    assert after({"edge": "top", "force": [0, -3000]}) == kn((PER_MM + 0.1 * 2 * 0.2) * (1200 + ROUND))
    inside = 0.3**2 + 1.2 * 0.4 + math.pi * 0.4**2
    assert after({"face": "front", "pressure": 0.05}) == kn(PER_MM * (1200 + ROUND) - 50 * inside)


def test_an_opening_within_6d_takes_its_shadow_from_the_perimeter(punching):
    def beside(x):
        hole = {"shape": "rectangle", "centre": [x + 50, 1500], "width": 100, "height": 200}
        return punching({"opening": [hole]})["capacity_kn"]

    assert beside(2300) == kn(PER_MM * (1200 + ROUND - 200 * 550 / 800))
    assert beside(2870) == kn(PER_MM * (1200 + ROUND))


def test_the_perimeter_runs_out_to_a_free_edge(punching):
    row = punching({"support.0.edge": EDGES[1:], "stage.0.load": [patch(350, 1500)]})
    assert (row["capacity_kn"], row["in_range"]) == (kn(PER_MM * (300 + 2 * 500 + ROUND / 2)), False)


def test_a_support_within_2d_is_out_of_range(punching):
    row = punching({"stage.0.load": [patch(400, 1500)]})
    assert (row["capacity_kn"], row["in_range"]) == (kn(PER_MM * (1200 + ROUND)), False)


@pytest.mark.parametrize(("width", "weaker"), [(3000, PUNCHING), (1200, "shear strength")])
def test_on_a_one_way_slab_the_weaker_check_gives_the_capacity(design, slab, width, weaker):
    one_way = {
        "panel.length": width,
        "support": [{"edge": "bottom", "fix": ["y", "z"]}, {"edge": "top", "fix": ["z"]}, PINS[0]],
        "stage.0.load": [patch(width / 2, 1500)],
    }
    rows = design(slab, one_way)
    assert [quantity for (_, quantity), row in rows.items() if row["capacity_kn"]] == [weaker]
    assert rows[EN, weaker]["capacity_kn"] == kn(PER_MM * min(1200 + ROUND, 2 * width))


@pytest.mark.parametrize(
    "change",
    [
        {"stage.0.load.0.face": "back"},
        {"grid.0.direction": "vertical"},
    ],
)
def test_no_row_without_steel_in_tension_both_ways(design, slab, change):
    assert design(slab, change) == {}


def test_a_pressure_on_the_whole_face_is_checked_at_the_edges_alone(design, slab):
    rows = design(slab, {"stage.0.load": [{"face": "front", "pressure": 1}]})
    assert set(rows) == {(EN, "effective depth"), (EN, "shear stress at the edges")}
