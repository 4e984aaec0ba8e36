"""EN 1992-1-1, 6.2, against hand calculation."""

import math

import pytest
import tomli_w
from pytest import approx

from rcpanel.cli import main
from rcpanel.design.spans import en1992

EN, SHEAR = "EN 1992-1-1", "shear strength"
# The beam: b d = 200 × 450, k = 1.6667 and ρ = 2%. The strip: 1000 × 350, k = 1.7559 and ρ = 1.122%.
BEAM_V = 0.18 * (5 / 3) * 60 ** (1 / 3) * 90
STRIP_V = 0.18 * 1.75593 * (1.122 * 30) ** (1 / 3) * 350
CRACKED = 0.6 * 0.88 * 30  # ν fc


def on_top(x, force=-1, width=100):
    return {"edge": "top", "span": [x - width / 2, x + width / 2], "force": [0, force]}


def across(y, force=-1):
    return {"line": [[0, y], [1000, y]], "force": [0, 0, force]}


def stirrups(ratio, **keys):
    return {"grid": [{"direction": "vertical", "ratio": ratio, **keys}]}


@pytest.fixture
def beam():
    """A span of 3000 mm between the centres of bearings of 100 mm, loaded in the middle."""
    return {
        "panel": {"length": 3400, "height": 500, "thickness": 200},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "bar": [{"from": [25, 50], "to": [3375, 50], "area": 1800}],
        "support": [
            {"edge": "bottom", "span": [150, 250], "platen": "rigid", "fix": ["x", "y"]},
            {"edge": "bottom", "span": [3150, 3250], "fix": ["y"]},
        ],
        "stage": [{"until": "failure", "load": [on_top(1700)]}],
    }


@pytest.fixture
def wall():
    return {
        "panel": {"length": 1000, "height": 3000, "thickness": 400},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "grid": [{"diameter": 25, "spacing": 125, "z": [-150, 150]}],
        "support": [
            {"edge": "bottom", "fix": ["y", "z"]},
            {"edge": "top", "fix": ["z"]},
            {"point": [0, 0], "fix": ["x"]},
        ],
        "stage": [{"until": "failure", "load": [across(1500)]}],
    }


@pytest.fixture
def shear(design):
    return lambda *case, **options: design(*case, **options)[EN, SHEAR]


@pytest.fixture
def capacity(shear):
    return lambda *case, **options: shear(*case, **options)["capacity_kn"]


def test_the_bounds_of_the_concrete_term():
    assert en1992.concrete_shear(25, 100, 0.05) == approx(0.18 * 2 * 50 ** (1 / 3))
    assert en1992.concrete_shear(25, 100, 0.001, factors=en1992.DESIGN) == approx(0.035 * 2**1.5 * 5)
    assert en1992.concrete_shear(25, 100, 0, axial=20) == approx(0.035 * 2**1.5 * 5 + 0.15 * 5)
    assert en1992.concrete_shear(25, 100, 0.01, axial=-20) == 0


def test_a_beam_without_stirrups(shear, beam):
    row = shear(beam)
    assert (row["value"], row["capacity_kn"], row["in_range"]) == (approx(BEAM_V), approx(2 * BEAM_V), True)
    assert shear(beam, factored=True)["value"] == approx(BEAM_V / 1.5)


def test_the_command_prints_the_load_beside_the_shear(beam, tmp_path, capsys):
    (path := tmp_path / "beam.toml").write_text(tomli_w.dumps(beam), "utf-8")
    assert main(["design", str(path)]) == 0
    assert f"{EN}: {2 * BEAM_V:.1f} kN" in capsys.readouterr().out.split("first load at failure:")[1]


@pytest.mark.parametrize(
    "change",
    [
        {"support": [{"point": [200, 0], "fix": ["x", "y"]}, {"point": [3200, 0], "fix": ["y"]}]},
        {"stage.0.load": [{"point": [1700, 500], "force": [0, -1e4]}]},
        {"stage.0.load": [on_top(1700) | {"platen": "rigid"}]},
        {"stage.0.load": [{"point": [1700, 500], "displacement": {"y": -1}}]},
        {"grid": [{"direction": "horizontal", "ratio": 0.003}]},
        {"region": [{"from": [0, 400], "to": [3400, 500], "thickness": 600}]},
        {"bar": [{"from": [3400, y], "to": [0, y], "area": 900} for y in (30, 70, 460)]},
        {"panel.model": "solid"},
    ],
)
def test_other_descriptions_of_that_beam(capacity, beam, change):
    assert capacity(beam, change) == approx(2 * BEAM_V)


@pytest.mark.parametrize("x", [1200, 1700])
def test_the_load_of_a_half_model_is_the_shear(shear, beam, x):
    half = {
        "panel.length": 1750,
        "bar.0.to": [1750, 50],
        "support": [{"edge": "bottom", "span": [150, 250], "fix": ["y"]}, {"edge": "right", "fix": ["x"]}],
        "stage.0.load": [on_top(x)],
    }
    row = shear(beam, half)
    assert (row["capacity_kn"], row["in_range"]) == (approx(BEAM_V), True)


def test_capacity_is_that_of_the_first_load(capacity, beam):
    assert capacity(beam, {"stage.0.load": [on_top(1200)]}) == approx(1.5 * BEAM_V)
    assert capacity(beam, {"stage.0.load": [on_top(1200), on_top(2200, -2)]}) == approx(0.6 * BEAM_V)
    earlier = {"load": [on_top(1700, -50)]}
    assert capacity(beam, {"stage": [earlier, *beam["stage"]]}) == approx(2 * BEAM_V - 50)
    assert capacity(beam, {"stage.0.self_weight": True}) == approx(2 * (BEAM_V - 2.4 * 1.0))


@pytest.mark.parametrize(("clear", "factor"), [(900, 1), (450, 0.5), (100, 0.25)])
def test_a_load_near_a_support_is_reduced(capacity, beam, clear, factor):
    loads = [on_top(300 + clear), on_top(3100 - clear)]
    assert capacity(beam, {"stage.0.load": loads}) == approx(BEAM_V / factor)


def test_a_load_that_reaches_over_the_bearing_shears_the_beam_by_the_rest(capacity, beam):
    loads = [on_top(300, width=200), on_top(3100, width=200)]
    assert capacity(beam, {"stage.0.load": loads}) == approx(BEAM_V / 0.25 / 0.75, rel=0.01)


def test_a_half_model_reduces_its_loads_as_the_whole_beam_does(capacity, beam):
    half = {
        "panel.length": 1700,
        "bar.0.to": [1700, 50],
        "support.1": {"edge": "right", "fix": ["x"]},
        "support.0.fix": ["y"],
        "stage.0.load": [on_top(525), on_top(975)],
    }
    whole = {"stage.0.load": [on_top(x) for x in (525, 975, 2425, 2875)]}
    assert [capacity(beam, half), capacity(beam, whole)] == approx([BEAM_V / (0.25 + 0.75)] * 2)


def test_the_far_span_and_a_far_load_are_not_reduced(capacity, beam):
    near = on_top(750)  # β = 0.5, and 49/60 of it goes left
    assert capacity(beam, {"stage.0.load": [near]}) == approx(BEAM_V / (0.5 * 49 / 60))
    assert capacity(beam, {"stage.0.load": [near, on_top(1700)]}) == approx(BEAM_V / (0.5 * 49 / 60 + 0.5))


def test_the_unreduced_shear_may_crush_the_web(shear, beam):
    row = shear(beam, {"concrete.fc": 8, "stage.0.load": [on_top(400), on_top(3000)]})
    assert row["capacity_kn"] == approx(0.5 * 0.6 * 0.968 * 8 * 90)
    assert "crushing" in row["note"]


def test_an_even_load_is_checked_at_d_from_the_support(shear, beam):
    row = shear(beam, {"stage.0.load": [{"edge": "top", "force": [0, -1]}]})
    assert (row["value"], row["capacity_kn"]) == approx((BEAM_V, BEAM_V * 3400 / 1000))


def test_the_section_where_bars_stop_governs(capacity, beam):
    bars = [{"from": [x, 50], "to": [3400 - x, 50], "area": 900} for x in (0, 1000)]
    assert capacity(beam, {"bar": bars}) == approx(2 * BEAM_V / 2 ** (1 / 3))


def test_a_cantilever_takes_its_top_bars(capacity, beam):
    bracket = {
        "support": [{"edge": "left", "fix": ["x", "y"]}],
        "bar": [{"from": [0, 450], "to": [3375, 450], "area": 1800}],
        "stage.0.load": [{"point": [3400, 500], "force": [0, -1]}],
    }
    assert capacity(beam, bracket) == approx(BEAM_V)


@pytest.mark.parametrize(
    ("ratio", "stress"),
    [
        (0.0005, BEAM_V / 90),  # the concrete alone is stronger
        (0.002, 0.9 * 1 * 2.5),
        (0.008, 0.9 * 4 * math.sqrt(CRACKED / 4 - 1)),
        (0.03, 0.9 * CRACKED / 2),
    ],
)
def test_stirrups_take_the_best_angle(capacity, beam, ratio, stress):
    assert capacity(beam, stirrups(ratio)) == approx(2 * stress * 90)


def test_stirrups_as_bars_and_with_design_factors(capacity, beam):
    by_hand = 2 * 32 * math.pi / 250 * 500 * 405 * 2.5 / 1e3
    grid = {"grid": [{"direction": "vertical", "diameter": 8, "spacing": 250, "z": [-70, 70]}]}
    typed = [{"from": [x, 30], "to": [x, 470], "diameter": 8, "count": 2} for x in range(75, 3400, 250)]
    assert capacity(beam, grid) == approx(by_hand)
    assert capacity(beam, {"bar": beam["bar"] + typed}) == approx(by_hand)
    assert capacity(beam, grid, factored=True) == approx(by_hand / 1.15)


def test_stirrups_count_only_where_they_are(capacity, beam):
    left = stirrups(0.002, **{"from": [0, 0], "to": [1200, 500]})
    assert capacity(beam, left) == approx(2 * BEAM_V)
    assert capacity(beam, left | {"stage.0.load": [on_top(1200)]}) == approx(1.5 * 2.25 * 90)


def test_stirrups_between_a_support_and_a_load_near_it(shear, beam):
    row = shear(beam, stirrups(0.009) | {"stage.0.load": [on_top(750), on_top(2650)]})
    assert row["capacity_kn"] == approx(0.75 * 4.5 * 90 / 0.5)
    assert "near the support" in row["note"]


def test_struts_are_sized_at_the_support_and_stirrups_at_d_from_it(capacity, beam):
    # The shear at the face is 1.45 times that at d.
    cotangent = math.sqrt(CRACKED / (1.45 * 3) - 1)
    even = {"stage.0.load": [{"edge": "top", "force": [0, -1]}]}
    assert capacity(beam, stirrups(0.006) | even) == approx(0.9 * 3 * cotangent * 90 * 3.4)


@pytest.mark.parametrize("model", ["shell", "solid"])
@pytest.mark.parametrize("force", [-1, 1])
def test_a_thick_wall_under_a_line_load(shear, wall, model, force):
    row = shear(wall, {"panel.model": model, "stage.0.load": [across(1500, force)]})
    assert (row["capacity_kn"], row["in_range"]) == (approx(2 * STRIP_V, rel=1e-4), True)
    assert row["capacity_kn"] == approx(715, abs=1)


def test_that_wall_on_its_side(capacity, wall):
    turned = {
        "panel": {"length": 3000, "height": 1000, "thickness": 400},
        "support.0": {"edge": "left", "fix": ["x", "z"]},
        "support.1.edge": "right",
        "support.2.fix": ["y"],
        "stage.0.load.0.line": [[1500, 0], [1500, 1000]],
    }
    assert capacity(wall, turned) == approx(2 * STRIP_V, rel=1e-4)


PRESSURE = {"stage.0.load": [{"face": "front", "pressure": 0.01}]}
HALF = {"support.0.fix": ["z"], "support.1.fix": ["y", "rx"]}
CANTILEVER = {"support": [{"edge": "bottom", "fix": "all"}]}


@pytest.mark.parametrize(
    ("change", "times"),
    [
        (PRESSURE, 3000 / 1150),
        (HALF, 1),
        (HALF | PRESSURE, 3000 / 2650),
        (CANTILEVER | {"stage.0.load": [across(3000)]}, 1),
        (CANTILEVER | PRESSURE, 3000 / 2650),
        (HALF | {"stage.0.load": [across(350)]}, 2),
        ({"stage.0.load": [{"face": "back", "pressure": 1, "from": [0, 950], "to": [1000, 1050]}]}, 1.5),
    ],
)
def test_strips(capacity, wall, change, times):
    assert capacity(wall, change) == approx(times * STRIP_V, rel=1e-4)


def test_a_slab_carries_its_weight(capacity, wall):
    lying = {"stage.0.self_weight": True, "stage.0.gravity": "-z"}
    assert capacity(wall, lying) == approx(2 * (STRIP_V - 9.6 * 1.15), rel=1e-4)


@pytest.mark.parametrize(("force", "stress"), [(-800, 2), (-4000, 6), (400, -1)])
def test_axial_force_from_an_earlier_stage(capacity, wall, force, stress):
    stages = [{"load": [{"edge": "top", "force": [0, force]}]}, *wall["stage"]]
    assert capacity(wall, {"stage": stages}) == approx(2 * (STRIP_V + 0.15 * stress * 350), rel=1e-4)


def test_axial_force_that_grows_with_the_load_or_is_eccentric(capacity, wall):
    growing = {"stage.0.load": [across(1500), {"edge": "top", "force": [0, -1]}]}
    assert capacity(wall, growing) == approx(STRIP_V / (0.5 - 0.15 * 350 / 400), rel=1e-4)
    stages = [{"load": [{"edge": "top", "force": [0, -800], "z": 150}]}, *wall["stage"]]
    assert capacity(wall, {"stage": stages}) == approx(2 * (STRIP_V + 105 - 800 * 150 / 3000), rel=1e-4)


def test_only_the_steel_in_tension_counts(shear, wall):
    one_face = {"grid.0.z": -150}
    assert shear(wall, one_face)["value"] == approx(STRIP_V, rel=1e-4)
    for change in ({"stage.0.load": [across(1500, 1)]}, {"stage.0.both_directions": True}):
        row = shear(wall, one_face | change)
        assert row["value"] == approx(0.035 * 1.75593**1.5 * 30**0.5 * 350, rel=1e-4)
        assert not row["in_range"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"steel.fy": 200}, "bending fails first"),
        ({"concrete.fc": 100}, "fc above 90"),
        ({"support.1.fix": ["x", "y"]}, "thrust"),
        ({"panel.height": 1200, "stage.0.load": [on_top(1700)]}, "deep beam"),
        ({"stage.0.load.0.edge": "bottom"}, "hangs"),
        ({"stage": [{"load": [on_top(1700, -500)]}, {"load": [on_top(1700)]}]}, "earlier stages"),
        ({"frp": [{"E": 2e5, "strength": 3000, "thickness": 0.2, "angle": 90}]}, "FRP"),
    ],
)
def test_what_puts_a_beam_out_of_range(shear, beam, change, reason):
    row = shear(beam, change)
    assert not row["in_range"]
    assert reason in row["note"]


def test_no_row_where_the_statics_are_not_clear(design, beam, wall):
    unclear = [
        (beam, {"support": [*beam["support"], {"point": [1500, 0], "fix": ["y"]}]}),
        (beam, {"support": [*beam["support"], {"point": [0, 500], "fix": ["x"]}]}),
        (beam, {"opening": [{"shape": "circle", "centre": [900, 250], "diameter": 200}]}),
        (beam, {"stage.0.load": [{"edge": "top", "force": [0, -1], "platen": "rigid"}]}),
        (beam, {"bar": []}),
        (wall, {"support.0.fix": "all"}),
        (wall, {"support.1.edge": ["top", "left"]}),
        (wall, {"support.1.span": [0, 300]}),
    ]
    assert [design(*case).methods for case in unclear] == [set()] * len(unclear)
