"""A peak that comes after bars have broken, or before they take over."""

from types import SimpleNamespace

import pytest
from pytest import approx

import rcpanel
from rcpanel.analysis.outcome.summary import before_rupture
from rcpanel.analysis.outcome.warnings import held_share
from rcpanel.analysis.readings.journal import Record
from rcpanel.benchmarks.specimens.shipped import full_size
from rcpanel.checks.combinations import Combination
from rcpanel.checks.runs import Run
from rcpanel.checks.strength import Strength
from rcpanel.model.codes import factors_of
from rcpanel.results.records import Event, Step
from rcpanel.results.wording import event_row

BRITTLE = {"fy": 500, "fu": 500, "ultimate_strain": 0.004}
STRONG = {"fy": 1500, "fu": 1500, "ultimate_strain": 0.02}
TIE = {
    "panel": {"length": 200, "height": 100, "thickness": 100},
    "concrete": {"fc": 30},
    "steel": {"fy": 500},
    "grid": [{"ratio": 0.02, "direction": "vertical", "steel": steel} for steel in (BRITTLE, STRONG)],
    "mesh": {"size": 100},
    "support": [{"edge": "bottom", "fix": "y"}, {"point": [0, 0], "fix": "x"}],
    "stage": [{"until": "failure", "load": [{"edge": "top", "force": [0, 1], "platen": "rigid"}]}],
}


@pytest.fixture(scope="module")
def tie():
    return rcpanel.run(TIE)


def steps_of(loads):
    return [Step("1", i, load, float(i), 0.0, 0.0, 1) for i, load in enumerate(loads)]


def load_before(loads, breaks_at):
    steps = steps_of(loads)
    peak = max(steps, key=lambda step: abs(step.load_kn))
    return before_rupture(Record("1", {"bar rupture": Event("bar rupture", breaks_at)}, steps, peak, start=0))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_drop_at_rupture_before_the_peak_gives_the_load_before_it(sign):
    assert load_before([sign * load for load in (50, 90, 70, 100, 60)], breaks_at=2) == 90


@pytest.mark.parametrize(
    ("loads", "breaks_at"),
    [([50, 90, 100, 70, 80], 3), ([50, 90, 88, 100, 60], 2), ([50, 30, 90, 95, 100], 3)],
    ids=["after the peak", "with a slight drop", "with a drop from cracking only"],
)
def test_other_ruptures_give_none(loads, breaks_at):
    assert load_before(loads, breaks_at) is None


def test_a_tie_of_two_steels_tells_the_load_at_which_the_first_breaks(tie):
    # 400 mm² of each: at a strain of 0.004 they carry 500 and 800 MPa, and in the end 1500 MPa of one.
    assert (tie.before_rupture_kn, tie.peak_load_kn) == approx((520, 600), rel=0.04)
    assert any(text.startswith("Bars break at 8") for text in tie.warnings)


@pytest.mark.parametrize(
    ("name", "step", "shown"), [("bar rupture", 2, 90), ("bar rupture", 1, 90), ("first crack", 2, 70)]
)
def test_a_rupture_is_shown_before_its_drop(name, step, shown):
    result = SimpleNamespace(at=steps_of([50, 90, 70]).__getitem__)
    assert event_row(result, Event(name, step)).load_kn == shown


def test_a_design_resistance_starts_from_that_load(tie):
    values = {name: factor.value for name, factor in factors_of("EN", tie.case.exposure, {}).items()}

    def strength(load):
        run = Run(tie.summary | {"before_rupture_kn": load})
        return Strength(Combination("", "ultimate", "", {}), TIE, values, run)

    assert strength(tie.peak_load_kn / 2).design() == approx(strength(None).design() / 2)


@pytest.mark.parametrize(("after", "held"), [([90, 98, 70, 80, 20], 0.8), ([90, 60], 0.6)])
def test_what_a_cracked_wall_holds_leaves_out_the_next_cracks_peak(after, held):
    steps = steps_of([0, 30, 60, 100, *after])  # the displacement is the step's number
    assert held_share(Record("1", steps=steps, peak=steps[3])) == held


def test_a_wall_that_cracks_under_a_small_shear_is_not_said_to_shear():
    # Half its 52 kN on 2.4 m of support is 0.14 MPa, a quarter of the least strength by EN 1992-1-1, 6.2.2.
    (wall,) = full_size.specimens(range(373, 374))
    assert rcpanel.run(wall.case).failure_kind in ("cracking", "flexural yield")
