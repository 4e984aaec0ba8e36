"""`rcpanel benchmark`, as a user calls it."""

import csv
import json
from pathlib import Path

import pytest

from rcpanel.analysis.run import run_case
from rcpanel.benchmarks.prediction import BASE, predict
from rcpanel.benchmarks.specimens.suites import SUITES
from rcpanel.cli import main
from rcpanel.model.files.case_file import load_case

SHEAR_WALLS = Path(__file__).parents[3] / "shared" / "data" / "shear-walls.csv"


def benchmark(*arguments):
    return main(["benchmark", *map(str, arguments)])


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_table_runs_past_its_bad_rows_and_its_cases_rerun_alike(table, tmp_path):
    cut_in_two = {"specimen": "cut", "openings": "500 100 0 0"}
    path = table(
        "axial", {}, {"specimen": "bad", "fc_mpa": "?"}, cut_in_two, {"specimen": "=1+1", "peak_kn": ""}
    )
    out = tmp_path / "résultats 1"
    assert benchmark(path, "--out", out, "--jobs", 1, "--set", "mesh.size=100", "--sensitivity") == 0
    good, bad, cut, untested = rows(out / "results.csv")
    assert list(good)[:7] == [
        "series",
        "specimen",
        "predicted_kn",
        "measured_kn",
        "ratio",
        "status",
        "seconds",
    ]
    assert [row["status"] for row in (good, bad, cut, untested)] == [
        "peak_passed",
        "error",
        "error",
        "peak_passed",
    ]
    assert "fc_mpa" in bad["message"] and cut["message"]
    load = float(good["predicted_kn"])
    block = 30 * 400 * (60 - 2 * 10) / 1e3  # the section's strength, with no steel and no deflection
    assert 0.6 * block < load < 1.1 * block
    assert float(good["ratio"]) == pytest.approx(load / 450.5, rel=1e-4)
    assert float(good["half_size_change"]) == pytest.approx(float(good["half_size_kn"]) / load - 1, abs=1e-4)
    assert (untested["specimen"], untested["predicted_kn"], untested["ratio"]) == (
        "'=1+1",
        good["predicted_kn"],
        "",
    )
    assert run_case(load_case(out / good["case"])).peak_load_kn == pytest.approx(load, rel=1e-4)
    assert {path.name for path in out.glob("*.png")} == {
        "parity-axial.png",
        "formulas-axial.png",
        "ratios-axial.png",
        "curves-axial-1.png",
    }


def test_the_report_shows_each_crack_map_beside_its_account(table, tmp_path):
    path = table("axial", {"account": "It split <b>twice</b>."}, {"specimen": "bad", "fc_mpa": "?"})
    assert benchmark(path, "--out", tmp_path / "out", "--jobs", 1, "--set", "mesh.size=100") == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    good, bad = page.split('<div class="specimen">')[1:]
    assert 'alt="Cracks of Lab A A1" src="data:image/png' in good and "450.5 kN measured" in good
    assert "It split &lt;b&gt;twice" in good and "fc_mpa" in bad
    assert all(text in page for text in ('alt="parity-axial"', "Predicted curves", "--set mesh.size=100"))
    assert 'src="http' not in page


def test_no_run_converging_is_exit_3(table, tmp_path):
    arguments = ("--set", "solver.max_steps=2", "--set", "mesh.size=200", "--jobs", 1)
    assert benchmark(table("axial"), "--out", tmp_path / "out", *arguments) == 3
    assert rows(tmp_path / "out" / "results.csv")[0]["status"] == "not_converged"


def test_pier_forces_balance_and_the_slender_wall_takes_more_than_by_hand():
    (walls,) = SUITES["pier-forces"].specimens()
    first, second, *piers, _ = predict((walls, BASE, None, False)).checks
    assert first + second == pytest.approx(30, rel=1e-3)
    assert sum(piers) == pytest.approx(second, rel=1e-3)
    assert first == pytest.approx(1.27 * 4.97, rel=0.15)


@pytest.mark.parametrize(
    ("source", "method", "mean", "cov"),
    [("axial-walls", "Doh-Fragomeni", 0.83, 0.29), (SHEAR_WALLS, "ACI 318", 0.705, 0.256)],
)
def test_formulas_alone(tmp_path, source, method, mean, cov):
    if isinstance(source, Path) and not source.exists():
        pytest.skip("the table of in-plane walls is not distributed with rcpanel")
    assert benchmark(source, "--formulas-only", "--out", tmp_path) == 0
    found = next(r for r in rows(tmp_path / "statistics.csv") if (r["method"], r["by"]) == (method, "all"))
    assert (float(found["mean"]), float(found["cov"])) == pytest.approx((mean, cov), abs=0.02)
    assert {row["status"] for row in rows(tmp_path / "results.csv")} == {"not_run"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["popesku"], "try popescu"),
        (["missing.csv"], "no such file"),
        (["--only", "IV-*"], "IV-*"),
        (["--sample", "0"], "--sample"),
        (["--jobs", "0"], "--jobs"),
        (["--time-limit", "0"], "--time-limit"),
        (["--set", "mesh.sise=50"], "sise"),
        (["--curves", "nowhere"], "--curves"),
        (["--record", "--sample", "3"], "--record"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, capsys, arguments, cause):
    assert benchmark(*arguments, "--out", tmp_path / "out") == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_only_our_own_files_are_replaced(tmp_path):
    out, outside = tmp_path / "out", tmp_path / "thesis.txt"
    out.mkdir()
    for path in (outside, out / "results.csv"):
        path.write_text("mine")
    arguments = ("pier-forces", "--formulas-only", "--out", out)
    assert benchmark(*arguments) == 2
    assert [path.read_text() for path in out.iterdir()] == ["mine"]
    (out / "notes.txt").write_text("mine")
    (out / "old.png").write_text("ours")
    stored = {"format": 1, "settings": {}, "files": ["results.csv", "old.png", "../thesis.txt", str(outside)]}
    (out / "benchmark.json").write_text(json.dumps(stored))
    assert benchmark(*arguments) == 0
    assert rows(out / "results.csv")[0]["specimen"] == "two walls"
    assert outside.exists() and (out / "notes.txt").exists() and not (out / "old.png").exists()


def test_list(capsys):
    assert benchmark("--list") == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(SUITES)


def test_full_size_walls_are_compared_with_a_fine_mesh(tmp_path, capsys):
    assert benchmark("full-size", "--only", "32", "--sensitivity", "--out", tmp_path, "--jobs", 1) == 0
    (row,) = rows(tmp_path / "results.csv")
    excess = float(row["predicted_kn"]) / float(row["fine_mesh_kn"]) - 1
    assert float(row["mesh_excess"]) == pytest.approx(excess, abs=1e-4) and abs(excess) < 0.04
    assert abs(float(row["half_step_change"])) < 0.02 and abs(float(row["mesh_error"])) < 0.05
    assert "within 4% of the fine mesh's in 1 of 1" in capsys.readouterr().out
