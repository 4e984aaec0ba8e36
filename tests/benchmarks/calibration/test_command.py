"""`rcpanel calibrate`, on made-up walls."""

import json

import pytest

from rcpanel.benchmarks.calibration import fingerprint, runs
from rcpanel.cli import main
from rcpanel.materials import calibrated
from rcpanel.results import validation


def test_it_lists_the_constants(capsys):
    assert main(["calibrate", "--list"]) == 0
    said = capsys.readouterr().out
    assert all(name in said for name in calibrated.CONSTANTS)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "name the suites"),
        (["popescu"], "have 0 that may be fitted"),
        (["axial-walls", "--folds", "1"], "--folds"),
    ],
)
def test_it_refuses_what_cannot_be_fitted(arguments, words, tmp_path, capsys):
    assert main(["calibrate", *arguments, "--out", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_it_writes_a_record_and_goes_on_from_its_runs(table, tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "probes", lambda constants: [])
    path = table("axial", *({"series": name, "peak_kn": peak} for name, peak in (("Abe", 400), ("Bo", 500))))
    installed, out = validation.RECORD.read_text("utf-8"), tmp_path / "out"
    command = ["calibrate", str(path), "--folds", "2", "--out", str(out), "--jobs", "1"]
    assert main(command) == 0
    made = json.loads((out / validation.RECORD.name).read_text("utf-8"))
    (axial,) = (record for record in made["records"] if record["kind"] == "axial")
    assert (axial["count"], axial["held_out"], len(made["folds"])) == (2, True, 2)
    assert axial["max"] / axial["min"] == pytest.approx(500 / 400, rel=0.02)
    assert validation.RECORD.read_text("utf-8") == installed

    monkeypatch.setattr(runs, "predict_all", None)
    assert main(command) == 0
    assert json.loads((out / validation.RECORD.name).read_text("utf-8")) == made
