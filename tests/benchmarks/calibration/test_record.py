"""The shipped record still describes this solver. If not: `rcpanel calibrate`, in docs/calibration.md."""

from pathlib import Path

import pytest
from pytest import approx

from rcpanel.benchmarks.calibration import fingerprint
from rcpanel.benchmarks.prediction import BASE, predict
from rcpanel.materials import calibrated
from rcpanel.results import validation

MADE_WITH = validation.stored()["fingerprint"]
ROOT = Path(__file__).parents[3]


def test_the_defaults_are_those_that_made_the_record():
    assert fingerprint.material_defaults(calibrated.shipped()) == MADE_WITH["defaults"]


@pytest.mark.parametrize("probe", fingerprint.probes({}), ids=lambda probe: probe.label)
def test_a_probe_has_not_drifted_from_the_record(probe):
    peak = predict((probe, BASE, None, False)).summary["peak_load_kn"]
    assert peak == approx(MADE_WITH["probes_kn"][probe.label], rel=fingerprint.DRIFT)


def test_the_manual_quotes_the_record():
    page, readme = ((ROOT / name).read_text("utf-8") for name in ("docs/validation.md", "README.md"))
    for record in validation.records():
        figures = f"| {record['count']} | {record['mean']:.2f} | {record['cov']:.3f} | {record['max']:.2f} |"
        assert record["kind"] in ("tube-wall", "measured-history") or figures in page
        assert record["count"] < 20 or not record.get("held_out") or figures in readme
