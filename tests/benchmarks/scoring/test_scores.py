"""Rows and statistics, from made-up predictions."""

import json
import math

import pytest

from rcpanel.benchmarks.prediction import BASE, HALF_SIZE, Prediction
from rcpanel.benchmarks.scoring.comparison import Entry, lines, modes_agree
from rcpanel.benchmarks.scoring.printout import remarks
from rcpanel.benchmarks.scoring.record import summarised, update_record
from rcpanel.benchmarks.scoring.scores import scores
from rcpanel.benchmarks.specimens.specimen import Specimen


def entry(load, name="1", series="A", status="peak_passed", **fields):
    specimen = Specimen(series, name, "axial", {}, **{"measured_kn": 100.0, **fields})
    run = Prediction({"status": status, "peak_load_kn": load}) if load else Prediction(error="crashed")
    return Entry(specimen, "", {BASE: run})


def overall(entries):
    return next(row for row in scores(lines(entries, [BASE])) if row["by"] == "all")


def test_every_row_is_counted_but_a_faulty_test():
    found = overall(
        [entry(80), entry(100), entry(120, status="not_converged"), entry(None), entry(5, counted=False)]
    )
    assert (found["rows"], found["count"], found["finished"]) == (4, 3, 2)
    assert (found["mean"], found["cov"], found["mean_error"]) == pytest.approx((1.0, 0.2, 0.4 / 3))


def test_scatter_within_series_leaves_out_each_laboratorys_bias():
    found = overall(
        [entry(45), entry(55), entry(180, series="B"), entry(220, series="B"), entry(7, series="C")]
    )
    assert found["cov_within_series"] == pytest.approx(0.1 * math.sqrt(2))


def test_a_cyclic_specimen_has_a_positive_row_for_each_direction():
    cycled = entry(1, "S1", cyclic=True, measured_negative_kn=50.0)
    cycled.runs[BASE].summary.update(peak_positive_kn=90.0, peak_negative_kn=-60.0)
    rows = [(x.cells["specimen"], x.cells["predicted_kn"], x.cells["ratio"]) for x in lines([cycled], [BASE])]
    assert rows == [("S1+", 90, 0.9), ("S1-", 60, 1.2)]


def test_gains_halves_and_sensitivity():
    wrapped = entry(75, "wrapped", measured_kn=140.0, control="bare", copies=2)
    wrapped.runs[HALF_SIZE] = Prediction({"status": "peak_passed", "peak_load_kn": 72.0})
    cells = lines([entry(120, "bare"), wrapped], [BASE, HALF_SIZE])[1].cells
    found = [cells[key] for key in ("predicted_kn", "predicted_gain", "measured_gain", "half_size_change")]
    assert found == pytest.approx([150, 0.25, 0.4, -0.04])


@pytest.mark.parametrize(
    ("measured", "said"), [(130.0, "30% measured."), (150.0, "50% measured: the analysis misses it.")]
)
def test_a_gain_is_told_in_words(measured, said):
    wrapped = [entry(load, str(load), measured_kn=measured, control="bare") for load in (120, 125)]
    found = list(remarks(lines([entry(100, "bare"), *wrapped], [BASE])))
    assert f"The gain in peak load over bare is 20% to 25% predicted, and {said}" in found


@pytest.mark.parametrize(
    ("observed", "predicted", "agrees"),
    [
        ("shear damage", "web crushing", True),
        ("shear damage", "flexural yield", False),
        ("no shear damage", "sliding", False),
        ("no shear damage", "crushing", True),
        ("debonding", "FRP debonding", True),
        ("rupture", "bar rupture", False),
        ("", "crushing", None),
    ],
)
def test_failure_modes(observed, predicted, agrees):
    assert modes_agree(observed, predicted) is agrees


def test_the_record_replaces_only_the_kinds_that_were_run(tmp_path):
    path = tmp_path / "record.json"
    path.write_text(
        '{"format": 1, "records": [{"kind": "axial", "count": 9}, {"kind": "kyoto", "count": 8}]}'
    )
    assert update_record(lines([entry(80), entry(100), entry(120)], [BASE]), path) == ["axial"]
    axial, kyoto = json.loads(path.read_text())["records"]
    assert [axial[key] for key in ("count", "mean", "cov", "min", "max")] == [3, 1.0, 0.2, 0.8, 1.2]
    assert kyoto == {"kind": "kyoto", "count": 8}


def test_a_record_gives_students_interval_for_a_further_test():
    ratios = [math.exp(x) for x in (-0.2, -0.1, 0.0, 0.1, 0.2)]
    (record,) = summarised(lines([entry(100 * r, series=str(r)) for r in ratios], [BASE]))
    half = 2.132 * math.sqrt(0.025) * math.sqrt(1.2)  # t of 95% for four degrees of freedom
    assert record["range"] == pytest.approx([math.exp(-half), math.exp(half)], abs=0.001)
    assert (record["within_range"], record["held_out"]) == (1.0, False)
