"""Studies that run the analysis, on a prism that carries 20 kN for each MPa of fc."""

import csv
import signal
import subprocess
import sys
import time

import pytest

import rcpanel
from rcpanel.cli import main
from rcpanel.model.errors import InputError
from rcpanel.studies.plan.rows import SUMMARY_KEYS
from rcpanel.studies.running.cluster import Outcome

PRISM = 'case = "prism.toml"\n'


def sweep(*strengths):
    return f'{PRISM}[vary]\n"concrete.fc" = {list(strengths)}\n'


def loads(rows):
    return [float(row["peak_load_kn"]) for row in rows]


def test_each_row_has_every_scalar_and_opens_as_a_result(run, tmp_path, in_process):
    rows = run(sweep(20, 30))[1]
    assert loads(rows) == pytest.approx([400, 600], rel=0.03)
    result = rcpanel.open_result(tmp_path / "out" / rows[1]["folder"])
    assert (result.case.concrete.fc, result.peak_load_kn) == (30, loads(rows)[1])
    assert len(result.stored_steps) > 2
    assert set(result.summary) - {"warnings"} == set(SUMMARY_KEYS) <= set(rows[0])


def test_any_count_of_workers_anywhere_gives_the_same_numbers(run, scheduler):
    text = sweep(20, 25, 30) + "[set]\nconcrete.scatter = { cov = 0.1, correlation_length = 100 }"
    ways = [{"jobs": 1}, {"jobs": 2}, {"jobs": None, "scheduler": scheduler}]
    one, two, remote = (
        [{**row, "solve_seconds": 0} for row in run(text, out=f"out{n}", **way)[1]]
        for n, way in enumerate(ways)
    )
    assert [row["status"] for row in one] == ["peak_passed"] * 3
    assert one == two == remote


def test_an_edited_study_reruns_only_what_changed(run, tmp_path, in_process):
    first = run(sweep(20, 30))[1]
    conclusion, rows = run(sweep(25, 30.0, 20, 25))
    assert (conclusion.ran, conclusion.reused) == (1, 2)
    assert rows[2]["solve_seconds"] == first[0]["solve_seconds"]
    (tmp_path / "out" / first[0]["folder"] / "row.json").write_text('{"format": 1, "res')
    assert run(sweep(20, 30))[0].ran == 1
    assert run(sweep(20, 30) + '[set]\n"panel.thickness" = 110')[0].ran == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize(("stop", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_after_a_kill_the_same_command_goes_on(write, run, tmp_path, in_process, stop, status):
    text, out = sweep(*range(20, 32)), tmp_path / "out"
    code = "import sys, rcpanel.cli as c; sys.exit(c.main())"
    command = [sys.executable, "-c", code, "study", write(text), "--out", out]
    with subprocess.Popen([*command, "--jobs", "1"], stderr=subprocess.PIPE, text=True) as process:
        while not list(out.glob("runs/*/row.json")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(getattr(signal, stop))
        assert "Traceback" not in process.communicate()[1]  # this also waits for the run's own process
    assert process.returncode == status
    stored = len(list(out.glob("runs/*/row.json")))
    assert (out / "results.csv").exists() == (stop == "SIGINT")
    conclusion, rows = run(text)
    assert (conclusion.reused, conclusion.ran) == (stored, 12 - stored)
    assert {row["status"] for row in rows} == {"peak_passed"}


BAD_ROWS = """
[[variant]]
name = "sound"
[[variant]]
"concrete.fc" = -1
[[variant]]
"concrete.fc" = 90
"solver.max_steps" = 3
[column]
twice = "2 * peak_load_kn"
[optimum]
minimise = ["peak_load_kn"]
"""


def test_bad_rows_have_reasons_and_win_nothing(run, in_process):
    rows = run(PRISM + BAD_ROWS)[1]
    assert [row["status"] for row in rows] == ["peak_passed", "invalid", "not_converged"]
    assert "concrete.fc" in rows[1]["reason"]
    assert "lower bound" in rows[2]["reason"]
    assert [(row["rank"], bool(row["twice"])) for row in rows] == [("1", True), ("", False), ("", False)]


def test_a_wall_that_cannot_stand_is_a_row_unless_all_are_such(run, tmp_path, in_process):
    loose = '[[variant]]\nsupport = [{ point = [0, 0], fix = ["x"] }]\n'
    with pytest.raises(InputError, match=r"no row gives a valid case.*support"):
        run(PRISM + loose)
    assert not (tmp_path / "out").exists()
    assert [row["status"] for row in run(PRISM + loose + "[[variant]]")[1]] == ["invalid", "peak_passed"]


def test_an_overlong_run_is_a_row_and_a_longer_limit_repeats_it(run, in_process):
    conclusion, (row,) = run("time_limit = 1e-9\n" + sweep(30))
    assert (row["status"], conclusion.settled) == ("interrupted", False)
    assert "time limit" in row["reason"]
    assert run("time_limit = 1e-9\n" + sweep(30))[0].ran == 0
    assert run(sweep(30))[1][0]["status"] == "peak_passed"


def test_a_crash_is_a_row_and_is_tried_again(write, tmp_path, monkeypatch, capsys):
    def crash(function, tasks, *_):
        yield from (Outcome(key, None, "the run's process crashed", 0.0) for key, _ in tasks)

    monkeypatch.setattr("rcpanel.studies.running.batch.run_all", crash)
    for _ in range(2):
        assert main(["study", str(write(sweep(30))), "--out", str(tmp_path / "out")]) == 3
        assert "1 failed. 1 run now" in capsys.readouterr().out
    assert "crashed" in (tmp_path / "out/results.csv").read_text()


def test_the_least_thickness_that_makes_up_for_weaker_concrete(run, in_process):
    search = '[search]\nkey = "panel.thickness"\nfrom = 100\nto = 160\nstep = 20\n'
    conclusion = run(sweep(20) + search + 'reference = { "concrete.fc" = 26 }')[0]
    assert conclusion.findings[0].records[0]["panel.thickness"] == 140  # 100 × 26 / 20 = 130


MESH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 {x} 0 0
3 200 0 0
4 0 200 0
5 {x} 200 0
6 200 200 0
$EndNodes
$Elements
2
1 3 2 1 1 1 2 5 4
2 3 2 1 1 2 3 6 5
$EndElements
"""


def test_a_mesh_file_travels_with_its_run_and_counts_by_its_content(run, tmp_path, monkeypatch):
    def without_the_file(function, tasks, *_):
        ((key, task),) = tasks
        (tmp_path / "own.msh").unlink()
        yield Outcome(key, function(task), None, 0.0)

    monkeypatch.setattr("rcpanel.studies.running.batch.run_all", without_the_file)
    for x, ran in [(100, 1), (80, 1), (100, 0)]:
        (tmp_path / "own.msh").write_text(MESH.format(x=x))
        conclusion, (row,) = run(PRISM + '[set]\nmesh = { file = "own.msh" }')
        assert (conclusion.ran, row["elements"]) == (ran, "2")
        assert x in rcpanel.open_result(tmp_path / "out" / row["folder"]).geometry.nodes[:, 0]


def test_gauges_and_cuts_are_outputs(run, in_process):
    text = (
        'outputs = ["peak.mid.normal_kn"]\n[set]\ncut = [{ name = "mid", from = [0, 100], to = [200, 100] }]'
    )
    (row,) = run(PRISM + text)[1]
    assert float(row["peak.mid.normal_kn"]) == pytest.approx(-float(row["peak_load_kn"]), rel=0.01)
    with pytest.raises(InputError, match="no such gauge or cut"):
        run(PRISM + text.replace("peak.mid", "peak.top"))


def test_the_report_has_its_pictures_and_keeps_names_as_text(write, tmp_path, in_process, capsys):
    name = "=<script>alert(1)</script> $x$"
    text = f'title = "{name}"\n{sweep(20, 30)}"panel.thickness" = [100, 120]\n[[variant]]\nname = "{name}"'
    out = tmp_path / "étude 1"
    assert main(["study", str(write(text)), "--out", str(out)]) == 0
    assert "0 of 4 runs done" in capsys.readouterr().err
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    pictures = {"curves.png", "cracks.png", "trend-peak_load_kn.png", "contour-peak_load_kn.png"}
    assert {path.name for path in (out / "pictures").iterdir()} == pictures
    assert page.count("data:image/png") == len(pictures)
    assert next(csv.DictReader((out / "results.csv").read_text().splitlines()))["name"] == "'" + name


def test_workers_draw_the_pictures_that_the_study_would(run, tmp_path, monkeypatch):
    text = f'{sweep(20, 30)}"panel.thickness" = [100, 120]\n[optimum]\nmaximise = ["peak_load_kn"]'

    def pictures():
        return {path.name: path.read_bytes() for path in (tmp_path / "out/pictures").iterdir()}

    with monkeypatch.context() as patch:
        patch.setattr("rcpanel.pictures.canvas.matplotlib_page.encode", None)  # this process cannot draw
        run(text, jobs=2, report=True)
    by_workers = pictures()
    assert run(text, report=True)[0].ran == 0
    assert len(by_workers) >= 4
    assert pictures() == by_workers


def test_each_warning_is_told_once_with_the_number_of_its_runs(write, tmp_path, in_process, capsys):
    study = write(f'{sweep(20, 30)}"panel.height" = [200, 220]\n"concrete.E" = [28000, 90000]')
    assert main(["study", str(study), "--out", str(tmp_path / "out")]) == 0
    told = capsys.readouterr().err
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert (
        told.count("run 1 and 7 more: This wall lies outside")
        == told.count("run 2 and 3 more: concrete.E")
        == 1
    )
    assert page.count("This wall lies outside") == page.count("(run 2 and 3 more)") == 1


def test_ctrl_c_during_the_report_keeps_the_rows_and_says_so(
    write, tmp_path, in_process, monkeypatch, capsys
):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("rcpanel.studies.study.draw", interrupt)
    assert main(["study", str(write(sweep(20, 30))), "--out", str(tmp_path / "out")]) == 130
    assert "Interrupted. The rows so far are in" in capsys.readouterr().out
    assert (tmp_path / "out/results.csv").read_text().count("peak_passed") == 2


TABLE = 'table = "table.csv"\n[optimum]\nmaximise = ["a", "b"]', "a,b\n1,2\n2,1\n"


@pytest.mark.parametrize("name", ["results.csv", "report.html", "study.json", "runs"])
def test_a_folder_with_another_file_of_our_name_is_refused(run, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        run(*TABLE)
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


def test_other_files_stay_and_only_our_stale_pictures_go(run, tmp_path):
    run(*TABLE, out=".", report=True)
    assert (tmp_path / "pictures/pareto.png").exists()
    (tmp_path / "pictures/mine.png").write_text("mine")
    run('table = "table.csv"', TABLE[1], out=".", report=True)
    assert [path.name for path in (tmp_path / "pictures").iterdir()] == ["mine.png"]
    with pytest.raises(InputError, match=r"results\.csv"):
        run('table = "results.csv"', out=".")
