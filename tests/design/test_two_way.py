"""EN 1992-1-1, 6.2.2, along the edges of a wall under pressure, against hand calculation."""

import pytest
from pytest import approx

ROW = "EN 1992-1-1", "shear stress at the edges"
STRESS = 0.18 * 2 * (1.25 * 32) ** (1 / 3)  # d = 200 and ρ = 1.25%
PINS = [{"point": [0, 0], "fix": ["x", "y"]}, {"point": [6000, 0], "fix": ["y"]}]
HINGED = {"edge": ["left", "right", "top", "bottom"], "fix": ["z"]}


@pytest.fixture
def shear(design):
    wall = {
        "panel": {"length": 6000, "height": 3000, "thickness": 250},
        "concrete": {"fc": 32},
        "steel": {"fy": 500},
        "grid": [{"ratio": 0.01, "z": -75}, {"ratio": 0.01, "z": 75}],
        "support": [HINGED, *PINS],
        "stage": [{"until": "failure", "load": [{"face": "front", "pressure": 0.01}]}],
    }
    return lambda change=None, **options: design(wall | (change or {}), **options).get(ROW)


def load(reach):
    """The total in kN at which a strip that reaches this far from its edge shears."""
    return approx(STRESS * 200 / (reach - 200) * 18e3, rel=5e-3)


def test_the_long_edges_take_half_of_the_short_span(shear):
    row = shear()
    assert (row["value"], row["capacity_kn"], row["in_range"]) == (approx(STRESS), load(1500), True)
    assert shear(factored=True)["capacity_kn"] == approx(row["capacity_kn"] / 1.5)


def test_a_clamped_edge_draws_more(shear):
    row = shear({"support": [HINGED, {"edge": "bottom", "fix": "all"}]})
    assert row["capacity_kn"] == load(3000 * 3**0.5 / (1 + 3**0.5))
    assert "bottom edge" in row["note"]


def test_with_a_free_top_the_base_takes_the_whole_height(shear):
    assert shear({"support": [HINGED | {"edge": ["left", "right", "bottom"]}, *PINS]})["capacity_kn"] == load(
        3000
    )


def test_an_earlier_pressure_takes_its_part(shear):
    pressure = {"face": "front", "pressure": 0.05}
    row = shear({"stage": [{"load": [pressure]}, {"until": "failure", "load": [pressure]}]})
    assert row["capacity_kn"] + 0.05 * 18e3 == load(1500)


def test_an_opening_is_out_of_range_and_one_way_spans_have_their_own_rows(shear):
    assert not shear({"opening": [{"shape": "door", "x": 2000, "width": 900, "height": 2100}]})["in_range"]
    assert shear({"support": [HINGED | {"edge": ["top", "bottom"]}, *PINS]}) is None
