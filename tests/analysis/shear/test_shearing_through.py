"""What counts of the load that a wall carries once it has sheared through its thickness."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rcpanel
from rcpanel.checks.combinations import Combination
from rcpanel.checks.runs import Run
from rcpanel.checks.strength import Strength
from rcpanel.model.codes import factors_of
from rcpanel.results.wording import displacement_axis, step_caption, verdict, verdict_lines
from rcpanel.studies.plan.rows import Row
from rcpanel.studies.plan.safety import add_resistances, companions
from rcpanel.studies.plan.schema import Safety

THICK = Path(__file__).with_name("thick-wall-in-shear.toml")
EDGES = ["top", "bottom", "left", "right"]
PLATE = {
    "panel": {"length": 4000, "height": 3000, "thickness": 150},
    "concrete": {"fc": 30},
    "steel": {"fy": 500},
    "grid": [{"diameter": 12, "spacing": 150, "z": [-40, 40]}],
    "mesh": {"size": 250},
    "support": [{"edge": "bottom", "fix": ["x", "y"]}, {"edge": EDGES, "fix": "z"}],
    "stage": [{"until": "failure", "load": [{"face": "front", "pressure": 0.001}]}],
}
WINDOW = {"shape": "rectangle", "centre": [2800, 900], "width": 1200, "height": 600}


@pytest.fixture(scope="module")
def plate():
    return rcpanel.run(PLATE | {"opening": [WINDOW]})


def test_twisting_along_the_supports_does_not_shear_a_lightly_reinforced_slab_through():
    slab = {"panel.length": 3000, "panel.thickness": 200, "grid.0.diameter": 8, "grid.0.z": 0}
    result = rcpanel.run(PLATE, overrides=slab | {"stage.0.drift_limit": 0.01})
    # A square slab's highest shear is 0.338 q L (Timoshenko); EN 1992-1-1 gives v_min d, with k = 2.
    assert 0.338 * result.peak_load_kn / 3 < 0.035 * 2**1.5 * 30**0.5 * 100
    assert result.sheared_through_kn is None
    assert result.failure_kind in (
        "cracking",
        "flexural yield",
    )  # on its diagonals, which is no shear failure


RING = pytest.mark.xfail(reason="the ring of thrust makes some twisting count, so it can shear 8% early")


@pytest.mark.parametrize("size", [250, pytest.param(167, marks=RING)])
def test_nor_does_the_compression_that_twisting_itself_brings(size):
    slab = {"panel.length": 6000, "concrete.fc": 20, "steel.fy": 550, "mesh.size": size}
    bars = {"grid.0.diameter": 10, "grid.0.spacing": 300}
    result = rcpanel.run(PLATE, overrides=slab | bars)
    # At sides of 2 to 1 the highest shear is 0.465 q a (Timoshenko). EN 1992-1-1, Eq. 6.2, at mean values:
    strength = 0.18 * 2 * (100 * 78.5 / 300 / 115 * 20) ** (1 / 3) * 115
    assert result.status == "peak_passed"
    assert result.sheared_through_kn is None or result.sheared_through_kn > strength / 0.465 * 6


def corner_forces(result):
    found = (
        re.search(r"lifting off: 4 of them, each with a pull of up to ([\d.]+) kN, under ([\d.]+) kN", text)
        for text in result.warnings
    )
    return [100 * float(match[1]) / float(match[2]) for match in found if match]


@pytest.mark.parametrize("face", ["front", "back"])
def test_the_force_that_holds_a_slabs_corner_back_is_told(face):
    square = {"panel.length": 3000, "panel.thickness": 60, "grid.0.z": 0, "mesh.size": 100}
    stage = [{"load": [{"face": face, "pressure": 0.001}]}]
    # Timoshenko: 0.065 q a² at a Poisson's ratio of 0.3, which goes with 1 - ν. Shear strain lowers it.
    (force,) = corner_forces(rcpanel.run(PLATE | {"stage": stage}, overrides=square))
    assert force == approx(100 * 0.065 * 0.8 / 0.7, rel=0.25)


@pytest.mark.parametrize(
    "supports",
    [
        [{"edge": EDGES, "spring": {"z": 1e5}}],
        [
            {"edge": ["top", "bottom"], "span": [50, 3950], "fix": "z"},
            {"edge": ["left", "right"], "span": [50, 2950], "fix": "z"},
        ],
    ],
)
def test_springs_hold_corners_back_too_and_so_do_supports_that_end_just_short(supports):
    stage = [{"load": [{"face": "front", "pressure": 0.001}]}]
    assert corner_forces(rcpanel.run(PLATE | {"stage": stage, "support": [PLATE["support"][0], *supports]}))


def test_a_pressure_lifts_the_corners_as_much_before_a_thrust_as_after_it():
    wind = {"load": [{"face": "front", "pressure": 0.001}]}
    thrust = {"load": [{"edge": "top", "force": [0, -300], "z": 25}]}  # which pulls on the corners too
    alone, first, last = (
        corner_forces(rcpanel.run(PLATE | {"stage": stage}))
        for stage in ([wind], [wind, thrust], [thrust, wind])
    )
    assert alone and first == approx(alone, abs=0.1) and last == approx(alone, rel=0.1)


def test_supports_that_end_well_short_of_the_corners_or_span_one_way_hold_no_corner():
    stage, held = [{"load": [{"face": "front", "pressure": 0.001}]}], PLATE["support"][0]
    short = [
        {"edge": ["top", "bottom"], "span": [900, 3100], "fix": "z"},
        {"edge": ["left", "right"], "span": [900, 2100], "fix": "z"},
    ]
    for supports in (short, [{"edge": ["top", "bottom"], "fix": "z"}]):
        assert not corner_forces(rcpanel.run(PLATE | {"stage": stage, "support": [held, *supports]}))


def test_a_wall_has_failed_once_a_whole_sides_length_has_sheared_through():
    result = rcpanel.run(PLATE, overrides={"grid.0.diameter": 16})
    assert (result.status, result.failure_kind) == ("peak_passed", "shear across the thickness")
    assert any("over more than the length of its shorter side" in text for text in result.warnings)
    assert result.fields(result.steps).sheared.sum() * 250 >= 3000
    assert result.peak_load_kn < 1.1 * result.sheared_through_kn


def test_a_load_that_comes_on_long_after_is_warned_of_and_lowers_the_range(plate):
    (event,) = (one for one in plate.details.events if one.name == "sheared through the thickness")
    assert np.hypot(event.x - 2200, event.y - 1200) < 250  # the shear is highest at the window's inner corner
    load = max(step.load_kn for step in plate.history[: event.step + 1])
    assert plate.sheared_through_kn == load < 0.9 * plate.peak_load_kn
    assert any("long after the wall has sheared through" in text for text in plate.warnings)
    said = f"shears through its thickness at {load:.4g} kN, or {load / (12 - 1.2 * 0.6):.3g} kPa"
    assert any(said in line for line in verdict_lines(plate))
    assert plate.peak_low_kn < load < plate.peak_load_kn < plate.peak_high_kn


def test_a_pressure_tells_the_largest_deflection_beside_the_mean():
    stage = [{"load": [{"face": "front", "pressure": 0.001}]}]
    result = rcpanel.run(PLATE | {"stage": stage}, overrides={"panel.length": 3000})
    line = verdict_lines(result)[0]
    mean, largest = map(float, re.findall(r"([\d.]+) mm", line))
    assert "mean displacement" in line
    assert "at a mean displacement of" in step_caption(result, result.details.peak_step)
    assert displacement_axis(result) == "Mean displacement (mm)"
    assert mean / largest == approx(0.00170 / 0.00406, rel=0.03)  # Navier's series for a square plate


def test_a_second_direction_hides_no_doubt_of_the_first():
    def run(way, both=False):
        overrides = {"mesh.size": 375, "grid.0.diameter": 16, "grid.0.z": [-30, 45]}
        stage = {"stage.0.load.0.face": way, "stage.0.both_directions": both}
        return rcpanel.run(PLATE, overrides=overrides | stage)

    front, back, both = run("front"), run("back"), run("front", both=True)
    assert front.sheared_through_kn != approx(back.sheared_through_kn, rel=0.01)
    lower = min(front.sheared_through_kn, back.sheared_through_kn)
    assert both.sheared_through_kn == approx(lower, rel=0.005)
    turned = run("back", both=True)
    assert turned.sheared_through_kn == approx(lower, rel=0.005)
    weaker = min(front, back, key=lambda one: one.peak_load_kn)
    assert weaker is front  # which pulls the bars that lie deeper in
    assert "The load as typed governs; reversed, it reached" in verdict(both).besides
    said = re.search(r"The load reversed governs; as typed, it reached (\d+) kN", verdict(turned).besides)
    assert float(said[1]) == approx(back.peak_load_kn, rel=0.005)
    assert front.first_yield_kn != approx(back.first_yield_kn, rel=0.05)
    assert [both.first_yield_kn, turned.first_yield_kn] == approx([weaker.first_yield_kn] * 2, rel=0.02)


def test_a_design_resistance_counts_little_of_that_load(plate):
    values = {name: factor.value for name, factor in factors_of("EN", plate.case.exposure, {}).items()}

    def design(sheared):
        run = Run(plate.summary | {"sheared_through_kn": sheared})
        return Strength(Combination("", "ultimate", "", {}), PLATE, values, run).design()

    assert design(0.45 * plate.peak_load_kn) == approx(design(None) / 2)
    assert design(0.95 * plate.peak_load_kn) == design(None)
    assert design(0.0) == 0


@pytest.mark.parametrize("given", [None, 1.5])
def test_a_studys_design_resistance_counts_as_little(plate, given):
    options = Safety(model_uncertainty=given)

    def designs(share):
        row = Row({}, status="peak_passed")
        row.results = plate.summary | {"sheared_through_kn": share * plate.peak_load_kn}
        others = companions(row, options)
        for other in others:
            other.results = {"peak_load_kn": 0.6 * plate.peak_load_kn}
        add_resistances(row, others, plate.case, options)
        return np.array([row.results["ecov_design_kn"], row.results["global_factor_design_kn"]])

    assert designs(0.45) == approx(designs(1.0) / 2)
    assert not designs(0.0).any()


def test_the_scatter_of_the_peaks_does_not_stand_for_that_of_shearing_through(plate):
    values = {name: factor.value for name, factor in factors_of("EN", plate.case.exposure, {}).items()}
    mean = Run(plate.summary, first_mesh_kn=plate.peak_load_kn)
    strength = Strength(Combination("", "ultimate", "", {}), PLATE, values, mean, low=mean)
    assert strength.scatter == approx(np.log(1 / 0.7) / 1.65, rel=0.01)


def test_a_wall_that_fails_as_it_shears_through_draws_no_such_warning():
    result = rcpanel.run(THICK)
    assert result.sheared_through_kn == result.peak_load_kn
    assert not any("sheared through" in text or "shears through" in text for text in result.warnings)
    assert not any("shears through" in line for line in verdict_lines(result))


def test_a_wall_that_shears_off_its_base_is_not_followed_up_a_second_peak():
    result = rcpanel.run(
        {
            "panel": {"length": 4500, "height": 3000, "thickness": 350},
            "concrete": {"grade": "C25/30"},
            "steel": {"grade": "B500B"},
            "grid": [{"diameter": 20, "spacing": 150, "z": [-125, 125]}],
            "mesh": {"size": 250},
            "support": [{"edge": "bottom", "fix": "all"}, {"edge": ["top", "left", "right"], "fix": "z"}],
            "stage": [{"until": "failure", "load": [{"face": "front", "pressure": 0.01}]}],
        }
    )
    loads = result.curve["load_kn"]
    assert (result.status, result.failure_kind) == ("peak_passed", "shear across the thickness")
    assert np.flatnonzero(loads < 0.79 * np.maximum.accumulate(loads)).tolist() == [len(loads) - 1]
    assert result.ductility < 2
