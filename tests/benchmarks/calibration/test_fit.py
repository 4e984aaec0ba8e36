"""Folds and the fit, on a made-up solver whose answers are known."""

import math

import pytest
from pytest import approx

from rcpanel.benchmarks.calibration import folds
from rcpanel.benchmarks.calibration.fit import Observation, fit
from rcpanel.benchmarks.calibration.procedure import ACTS_ON, calibrate, held_out
from rcpanel.benchmarks.prediction import Prediction
from rcpanel.benchmarks.specimens.specimen import Specimen
from rcpanel.materials import calibrated

START = dict(calibrated.shipped())


def beams(peaks, kind="frp-beam"):
    return [
        Specimen(series, str(i), kind, {"title": series}, measured_kn=peak, table="beams")
        for series, peak in peaks.items()
        for i in range(4)
    ]


class Exponential:
    """Stands in for the runs: a peak of 100 kN at a `peeling` of 0.2."""

    def of(self, specimens):
        peaks = [100 * math.exp(30 * (one.constants["peeling"] - 0.2)) for one in specimens]
        return [
            Prediction({"status": "peak_passed", "peak_load_kn": peak, "displacement_at_peak_mm": 1})
            for peak in peaks
        ]


def test_every_constant_is_fitted_to_some_tests_and_lies_in_its_range():
    assert set(ACTS_ON) == set(calibrated.CONSTANTS) == set(START)
    assert all(one.low <= START[name] <= one.high for name, one in calibrated.CONSTANTS.items())


def test_other_values_hold_only_while_they_are_tried():
    with calibrated.trying({"peeling": 0.25}):
        assert (calibrated.value("peeling"), calibrated.value("ratchet")) == (0.25, START["ratchet"])
    assert calibrated.value("peeling") == START["peeling"]


def test_a_laboratory_lies_in_one_fold_and_the_folds_are_even():
    specimens = beams(dict.fromkeys(["Doh 2002 one-way", "Lee", "doh 2005", "Ng & Doh", "Oh"], 1.0))
    found = folds.assign(specimens, 2)
    assert len({*found[:4], *found[8:12]}) == 1
    assert sorted(map(found.count, (0, 1))) == [8, 12]


def test_series_that_are_only_numbered_count_each_for_itself():
    assert len(set(folds.laboratories(beams({f"Group {i}": 1.0 for i in range(8)})))) == 8


@pytest.mark.parametrize(("error", "value"), [(-0.6, 0.22), (0.3, 0.19), (-9.0, 0.29)])
def test_the_fit_removes_an_error_within_the_range(error, value):
    rows = [Observation(f"table {i}", True, error, {"peeling": 30.0}) for i in range(4)]
    assert fit(rows, START | {"peeling": 0.2}) == approx(START | {"peeling": value}, abs=0.001)


def test_a_series_has_no_say_in_the_constants_that_it_is_run_with():
    def constants(last):
        specimens = beams({"Abe": 100.0, "Bo": 100.0, "Cho": last}) + beams({"Popescu": 500.0}, "popescu")
        fits = calibrate(specimens, 3, 12, Exponential())
        return [one.constants["peeling"] for one in held_out(specimens, fits)[0][::4]]

    even, high = constants(100.0), constants(150.0)
    assert even == approx([0.2] * 4, abs=0.001)
    assert high[2] == even[2]
    assert all(high[i] > even[i] for i in (0, 1, 3))
