"""Pressure that varies or falls on openings, the totals, and cuts out of the plane."""

import re

import pytest
from pytest import approx

from rcpanel.results.wording import verdict

HINGES = [
    {"edge": "bottom", "fix": ["y", "z"]},
    {"edge": "top", "fix": ["z"]},
    {"point": [0, 0], "fix": ["x"]},
]
EARTH = {"face": "back", "pressure": ["30 kPa", 0]}


def level(y):
    return {"name": f"at {y}", "from": [0, y], "to": [400, y]}


@pytest.mark.parametrize("model", ["shell", "solid"])
def test_a_strip_under_a_triangular_pressure(run, model):
    levels, gauge = (0, 700, 1500, 3000), [{"name": "w", "point": [200, 1500], "measure": "z"}]
    keys = {
        "elastic": True,
        "concrete": {"nu": 0},
        "panel": {"model": model},
        "support": HINGES,
        "gauge": gauge,
    }
    result = run((400, 3000, 100), 150, stage=[{"load": [EARTH]}], cut=list(map(level, levels)), **keys)
    assert (result.peak_load_kn, result.total_z_kn) == approx((18, 18))
    assert result.curve["w_mm"][-1] == approx(5 * 6 * 3000**4 / (384 * 30_000 * 400 * 100**3 / 12), rel=0.02)
    for cut, y in zip(result.details.cuts, levels, strict=True):
        above = 3 - y / 1000  # m; the load there is 4 kN/m for each, and the top holds 6 kN
        if 0 < y < 3000:
            assert cut.shear_z_kn == approx(2 * above**2 - 6, abs=0.1)
        assert cut.moment_out_knm == approx(6 * above - 2 * above**3 / 3, abs=0.07)
    assert result.details.cuts[0].shear_z_kn == approx(12, rel=0.01)


@pytest.mark.parametrize("model", ["shell", "solid"])
def test_pressure_on_openings_is_passed_to_their_edges_or_warned_of(run, model):
    holes = [
        {"shape": "door", "x": 600, "width": 600, "height": 1200},
        {"shape": "circle", "centre": [1500, 1000], "diameter": 400},
    ]

    def wind(**keys):
        base = [{"name": "base", "from": [0, 0], "to": [2000, 0]}]
        stage = [{"load": [{"face": "back", "pressure": ["3 kPa", "1 kPa"]} | keys]}]
        return run(
            (2000, 1500, 200), 250, elastic=True, panel={"model": model}, opening=holes, stage=stage, cut=base
        )

    whole = wind(over_openings=True)
    assert whole.total_z_kn == approx(6, rel=1e-3) == -whole.details.reactions_kn[2]
    assert whole.details.cuts[0].moment_out_knm == approx(-2 * (1.5**2 / 2 + 1.5**2 / 3), rel=0.01)
    assert not any("openings" in text for text in whole.warnings)
    assert any("28.2% of its area is openings" in text for text in wind().warnings)


@pytest.mark.parametrize(
    ("pressure", "share", "said"),  # the load's mean deflection is that share of q L⁴/EI
    [("1 kPa", 1 / 120, "10 kPa"), (["3 kPa", 0], 4 / 945, "10 kPa at the bottom and 0 kPa at the top")],
)
def test_a_pressure_that_grows_is_stated_as_a_pressure(run, pressure, share, said):
    bent = share * 4 * 3000**4 / (30_000 * 400 * 100**3 / 12)
    stage = {"load": [{"face": "back", "pressure": pressure}], "until": {"displacement": bent}}
    result = run((400, 3000, 100), 50, elastic=True, concrete={"nu": 0}, support=HINGES, stage=[stage])
    assert (
        re.sub(r"9\.9[5-9]", "10", verdict(result).besides) == f"At the highest load the pressure is {said}."
    )


def test_several_loads_lead_with_their_total(run):
    storeys = [{"line": [[0, y], [1000, y]], "force": [y / 100, 0]} for y in (3000, 2000, 1000)]
    stages = [
        {"load": [{"edge": "top", "force": [5, -200]}]},
        {"load": storeys, "until": {"displacement": 2}},
    ]
    result = run((1000, 3000, 200), 250, elastic=True, stage=stages)
    assert result.peak_load_kn == approx(30 * result.load_factor)
    assert (result.total_x_kn, result.total_y_kn) == approx((5 + 60 * result.load_factor, -200))
    assert result.details.reactions_kn[:2] == approx((-result.total_x_kn, 200), rel=1e-3)
    assert verdict(result).load == f"Highest base shear {result.total_x_kn:.4g} kN"
