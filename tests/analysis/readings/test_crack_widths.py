"""Characteristic crack widths against EN 1992-1-1, 7.3.4, worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx

import rcpanel
from rcpanel.analysis.problem import Problem
from rcpanel.model.files.case_file import load_case
from rcpanel.pictures.curve_chart import curve_chart
from rcpanel.results.wording import verdict

FT, RATIO = 0.3 * 30 ** (2 / 3), 200 / 33
MATERIALS = {"concrete": {"fc": 38, "E": 33_000}, "steel": {"fy": 550}}
CASES = [(20, 12, 250), (30, 20, 200), (50, 16, 400), (50, 25, 300)]  # cover, diameter, stress


def eurocode(cover, diameter, stress, ratio, k2):
    strain = max(stress - 0.6 * FT * (1 / ratio + RATIO), 0.6 * stress) / 200_000
    return (3.4 * cover + 0.34 * k2 * diameter / ratio) * strain


def cracked(area, width, depth):
    """The depth of the compression zone."""
    share = RATIO * area / (width * depth)
    return depth * share * (math.sqrt(1 + 2 / share) - 1)


def widths(case, size):
    return [
        rcpanel.run(MATERIALS | case | {"mesh": {"size": h}}).characteristic_crack_width_mm
        for h in (size, size / 2)
    ]


def check(found, expected):
    assert found[0] == approx(expected, rel=0.3)
    assert found[1] == approx(found[0], rel=0.1)


@pytest.mark.parametrize(("cover", "diameter", "stress"), CASES)
def test_a_tie(cover, diameter, stress):
    area, to_bars = 2 * 6 * math.pi * diameter**2 / 4, cover + diameter / 2
    case = {
        "panel": {"length": 600, "height": 1000, "thickness": 200},
        "grid": [
            {
                "direction": "vertical",
                "diameter": diameter,
                "spacing": 100,
                "z": [to_bars - 100, 100 - to_bars],
            }
        ],
        "support": [{"edge": "bottom", "fix": ["y"]}, {"point": [0, 0], "fix": ["x"]}],
        "stage": [{"load": [{"edge": "top", "force": [0, area * stress / 1e3], "platen": "rigid"}]}],
    }
    check(widths(case, 200), eurocode(cover, diameter, stress, area / (1200 * min(2.5 * to_bars, 100)), 1.0))


def beam(cover, diameter, stress):
    """In pure bending, and the ratio of steel in its effective area."""
    area, to_bars = 4 * math.pi * diameter**2 / 4, cover + diameter / 2
    zone = cracked(area, 250, 500 - to_bars)
    couple = area * stress * (500 - to_bars - zone / 3) / 400e3
    ends = [{"from": [1200, 0], "to": [1400, 500], "concrete": {"model": "elastic", "E": 33_000}}]
    pulls = [
        {"line": [[1200, y], [1400, y]], "force": [sign * couple, 0]} for y, sign in ((50, 1), (450, -1))
    ]
    case = {
        "panel": {"length": 1400, "height": 500, "thickness": 250},
        "region": ends,
        "bar": [{"from": [0, to_bars], "to": [1400, to_bars], "diameter": diameter, "count": 4}],
        "support": [{"edge": "left", "fix": ["x"]}, {"point": [0, 500], "fix": ["y"]}],
        "stage": [{"load": pulls}],
    }
    return case, area / (250 * min(2.5 * to_bars, (500 - zone) / 3))


@pytest.mark.parametrize(("cover", "diameter", "stress"), CASES)
def test_a_beam(cover, diameter, stress):
    case, ratio = beam(cover, diameter, stress)
    check(widths(case, 70), eurocode(cover, diameter, stress, ratio, 0.5))


@pytest.mark.parametrize(("cover", "diameter", "stress"), CASES)
def test_a_wall_that_bends_out_of_its_plane(cover, diameter, stress):
    area, to_bars = 3 * math.pi * diameter**2 / 4, cover + diameter / 2
    zone = cracked(area, 300, 250 - to_bars)
    couple = area * stress * (250 - to_bars - zone / 3) / 200e3
    case = {
        "panel": {"length": 300, "height": 600, "thickness": 250, "imperfection": 0},
        "grid": [{"direction": "vertical", "diameter": diameter, "spacing": 100, "z": 125 - to_bars}],
        "support": [{"edge": "bottom", "fix": ["y", "z", "rx"]}, {"point": [0, 0], "fix": ["x"]}],
        "stage": [
            {"load": [{"edge": "top", "force": [0, sign * couple], "z": sign * 100} for sign in (1, -1)]}
        ],
    }
    ratio = area / (300 * min(2.5 * to_bars, (250 - zone) / 3))
    check(widths(case, 150), eurocode(cover, diameter, stress, ratio, 0.5))


def test_the_widest_crack_in_a_bare_web_hardly_hangs_on_the_mesh():
    coarse, fine = (rcpanel.run(MATERIALS | beam(30, 20, 400)[0] | {"mesh": {"size": h}}) for h in (70, 35))
    assert fine.crack_width_mm == approx(coarse.crack_width_mm, rel=0.1)


@pytest.mark.parametrize("size", [50, 100])
def test_a_lone_crack_whose_few_bars_yield_is_as_wide_as_the_wall_is_pulled(size):
    case = {
        "panel": {"length": 200, "height": 2000, "thickness": 200},
        "region": [{"from": [0, 1000], "to": [200, 1000 + size], "concrete": {"fc": 38, "ft": 0.3}}],
        "grid": [{"direction": "vertical", "ratio": 0.001}],
        "support": [{"edge": "bottom", "fix": ["y"]}, {"point": [0, 0], "fix": ["x"]}],
        "stage": [{"load": [{"edge": "top", "displacement": {"y": 15}}]}],
        "mesh": {"size": size},
    }
    assert rcpanel.run(MATERIALS | case).crack_width_mm == approx(15, rel=0.4)


SHORT_WALL = {"panel.length": 4000, "panel.height": 1200, "mesh.size": 300}


def test_a_last_stage_of_shrinkage_leads_with_its_crack_width(tmp_path):
    result = rcpanel.run("restrained-wall", tmp_path / "out", overrides=SHORT_WALL)
    width = result.characteristic_crack_width_mm
    assert verdict(result).load == f"Characteristic crack width {width:.2f} mm"
    assert result.curve["widest_crack_mm"][[0, -1]] == approx([0, width])
    assert curve_chart(result).figure.axes[-1].get_ylabel() == "Widest crack (mm)"
    assert not any("cover" in text for text in result.warnings)


def test_bars_with_no_place_in_the_thickness_warn_of_their_cover():
    result = rcpanel.run(
        "restrained-wall", overrides=SHORT_WALL | {"grid": [{"diameter": 16, "spacing": 150}]}
    )
    assert any("counts 142 mm of cover" in text for text in result.warnings)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_beams_bars_at_the_face_of_a_thinner_column_keep_a_tension_zone():
    zones = Problem(load_case("kyoto-n1")).bar_zones
    assert np.isfinite(zones.steel).all()
    assert zones.mean.sum(axis=1) == approx(1)
