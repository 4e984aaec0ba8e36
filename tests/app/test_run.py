import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest

import rcpanel
from rcpanel.commands.new import TEMPLATES

FILES = {"summary.json", "curve.csv", "curve.png", "cracks.png", "report.html", "case.toml"}
RING = [([900, 300], 800, 50), ([900, 900], 800, 50), ([525, 600], 50, 650), ([1275, 600], 50, 650)]
ISLAND = ", ".join(f'{{shape="rectangle", centre={at}, width={w}, height={h}}}' for at, w, h in RING)


def summary(folder):
    return json.loads((folder / "summary.json").read_bytes())


def test_each_run_without_out_gets_a_new_folder(rcpanel_says, folder):
    for name in ("elastic-plates-results", "elastic-plates-results-2"):
        status, text = rcpanel_says("run", "elastic-plates")
        assert (status, "Highest load 250 kN" in text, name in text) == (0, True, True)
        assert {path.name for path in (folder / name).iterdir()} >= FILES


def test_the_verdict_is_in_the_units_of_the_case(rcpanel_says, folder):
    _, text = rcpanel_says(
        "run", "round-opening", "--out", "résultat 1", "--set", "stage.1.until={displacement=0.01}"
    )
    kips = summary(folder / "résultat 1")["peak_load_kn"] / 4.448222
    assert f"{kips:.4g} kip, at a displacement of 0.01 in" in text
    assert 'stage "gravity"' in text


def test_a_measured_peak_stands_beside_the_prediction_until_the_wall_is_changed(rcpanel_says, folder):
    _, text = rcpanel_says("run", "elastic-plates", "--out", "tested", "--set", "test.peak=[200, 500]")
    said = "The tests reached 200 kN and 500 kN. Analysis over test: 1.25 and 0.50."
    assert said in text and said in (folder / "tested" / "report.html").read_text("utf-8")
    for setting, shown in (("solver.step_scale=0.5", True), ("panel.thickness=90", False)):
        text = rcpanel_says("run", "tested/case.toml", "--set", setting)[1]
        assert ("The tests" in text, "[test] is left out" in text) == (shown, not shown)


def test_a_measured_peak_in_the_wrong_unit_is_doubted(rcpanel_says):
    coarse = "run", "door-wall", "--set", "mesh.size=225", "--set"
    text = rcpanel_says(*coarse, "test.peak=[1400, 1500, 1500000]")[1]
    assert "test.peak: 1500000 kN is far from" in text and "1400 kN, 1500 kN and 1500000 kN" in text
    assert "is far from" not in rcpanel_says(*coarse, "test.peak=1500")[1]


def test_the_mesh_check_is_reported(rcpanel_says):
    status, text = rcpanel_says("run", "elastic-plates", "--mesh-check")
    assert status == 0 and re.search(r"Mesh check: \d+ elements of", text)


def test_a_run_to_failure_says_if_its_mesh_was_not_checked(rcpanel_says):
    for more, said in (((), True), (("--mesh-check",), False)):
        text = rcpanel_says("run", "door-wall", "--set", "mesh.size=300", *more)[1]
        assert ("The mesh was not checked" in text) == said


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("panel.lenght=1800", "did you mean `length`"),
        ("panel.thickness=-60", "panel.thickness: must be greater than 0"),
        ("concrete.fc=30 mm", "not a unit of stress"),
        (f"opening=[{ISLAND}]", "piece"),
        ('support.2.fix=["y"]', "support"),
        ("stage=[]", "nothing loads the wall"),
        ("mesh.size=0.1", "limit"),
    ],
    ids=["key", "size", "unit", "floating", "supports", "stage", "elements"],
)
def test_bad_input_names_its_cause_and_writes_nothing(rcpanel_says, folder, command, setting, cause):
    status, text = rcpanel_says(command, "door-wall", "--set", setting)
    assert status == 2
    assert cause in text
    assert not list(folder.iterdir())


def test_out_spares_files_that_are_not_ours(rcpanel_says, folder):
    (folder / "report.html").write_text("mine")
    assert rcpanel_says("run", "elastic-plates", "--out", ".")[0] == 2
    assert [path.read_text() for path in folder.iterdir()] == ["mine"]


def test_a_run_that_does_not_converge_gives_3_and_a_lower_bound(rcpanel_says, folder):
    status, text = rcpanel_says("run", "door-wall", "--out", "out", "--set", "solver.max_iterations=2")
    assert (status, "lower bound" in text) == (3, True)
    assert summary(folder / "out")["status"] == "not_converged"


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process on Windows")
def test_ctrl_c_gives_130_and_keeps_the_steps(folder):
    command = [
        sys.executable,
        "-m",
        "rcpanel",
        "run",
        "door-wall",
        "--out",
        "out",
        "--set",
        "solver.step_scale=0.01",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        next(line for line in process.stdout if line.startswith(b"Stage"))
        while process.poll() is None and rcpanel.open_result("out").steps < 3:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        text = process.stdout.read()
    assert (process.returncode, b"lower bound" in text) == (130, True)
    result = rcpanel.open_result("out")
    assert (result.status, result.peak_load_kn > 0) == ("interrupted", True)
    assert {path.name for path in (folder / "out").iterdir()} >= FILES


@pytest.mark.parametrize("template", [name for name in TEMPLATES if name != "new-door"])  # that is verified
def test_templates_run_to_their_verdict(folder, template):
    result = rcpanel.run(template)
    assert isinstance(result, rcpanel.Result)
    assert result.status == ("peak_passed" if result.case.stage[-1].until else "target_reached")
    assert result.case.stage[-1].until or result.characteristic_crack_width_mm
    assert not list(folder.iterdir())


def test_python_gives_what_the_folder_holds(folder):
    result = rcpanel.run("elastic-plates", "out", overrides={"stage.0.load.0.force": [0, -100]})
    assert result.peak_load_kn == pytest.approx(100)
    assert {key: getattr(result, key) for key in summary(folder / "out")} == summary(folder / "out")
    assert rcpanel.run(folder / "out" / "case.toml").displacement_at_peak_mm == result.displacement_at_peak_mm
