import csv
import errno
import itertools
import json
import pickle
import shutil
import tracemalloc
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np
import pytest
import pyvista as pv

from rcpanel.model.errors import InputError
from rcpanel.model.files.case_file import load_case
from rcpanel.results.folder import check_out
from rcpanel.results.recorder import Recorder
from rcpanel.results.records import Step
from rcpanel.results.solution import open_result


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_result_is_whole_after_a_move_and_leaves_nothing_elsewhere(wall, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    shell = wall("shell")
    made = shell.run(tmp_path / "mur étroit")
    moved = shutil.move(tmp_path / "mur étroit", tmp_path / "väggar 2")
    result = open_result(moved)
    assert list(Path().iterdir()) == []
    assert (result.format, result.peak_load_kn, result.summary) == (2, 120.0, made.summary)
    assert (result.details, result.history) == (made.details, made.history)
    assert result.case.model_dump() == shell.case.model_dump() == load_case(moved / "case.toml").model_dump()
    for name, values in vars(shell.fields(2)).items():
        np.testing.assert_allclose(getattr(result.fields(2), name), values, rtol=1e-6)
    assert not any(
        b"np." in data for path, data in contents(moved).items() if path.suffix in (".csv", ".json", ".pvd")
    )
    lines = (moved / "curve.csv").read_text().splitlines()
    assert lines[0] == "stage,step,load_kn,displacement_mm,out_of_plane_mm,tip_mm"
    assert lines[3] == "push,2,100.0,2.0,-0.2,4.0"
    assert rows(moved / "cuts.csv")[0]["moment_knm"] == "96.0"


def test_paraview_reads_a_time_series(wall, tmp_path):
    wall("shell").run(tmp_path)
    reader = pv.get_reader(tmp_path / "fields.pvd")
    assert reader.time_values == [0, 1, 2, 3, 4]
    reader.set_active_time_value(2)
    concrete, bars, frp = reader.read()
    assert concrete["front_crack_width_mm"] == pytest.approx(0.2)
    assert concrete["back_crack_width_mm"] == pytest.approx(0.1)
    assert concrete["front_stress_mpa"][0].tolist() == [1, -2, 4, 3, 6, 5]  # xx, yy, zz, xy, yz, xz
    assert bars["displacement_mm"][:, 0] == pytest.approx(2 * bars.points[:, 1] / 800, abs=1e-5)
    assert frp["utilisation"] == pytest.approx([0.2, 0.4, 0.1])


def test_bricks_keep_their_volume_in_paraview(wall, tmp_path):
    wall("solid").run(tmp_path)
    grid = pv.from_meshio(meshio.read(tmp_path / "fields" / "concrete-00003.vtu"))
    assert grid.volume == pytest.approx(1200 * 800 * 100)


def test_without_a_folder_the_peak_and_the_last_step_are_kept(wall, tmp_path):
    result = pickle.loads(pickle.dumps(wall().run()))
    assert result.stored_steps == [3, 4]
    assert result.curve["load_kn"].tolist() == [0, 60, 100, 120, 90]
    with pytest.raises(InputError, match="nearest is 3"):
        result.fields(1)
    result.save(tmp_path, pictures=False)
    assert open_result(tmp_path).fields().crack_width == pytest.approx(0.3)


def test_memory_does_not_grow_with_the_fields(wall, tmp_path):
    fine = wall(size=20)
    recorder = fine.start(tmp_path)
    tracemalloc.start()
    for step in range(5, 55):
        recorder.add(Step("push", step, 1.0, 1.0, 0.0, 0.0, 1), fine.fields(step))
    # pathlib interns each file's name, which now and then makes Python move its whole table of names.
    traces = tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(False, "*pathlib*")]).traces
    held = sum(trace.size for trace in traces)
    tracemalloc.stop()
    assert held < (tmp_path / "steps" / "step-00054.npy").stat().st_size


def test_a_killed_run_is_readable_and_a_lower_bound(wall, tmp_path):
    wall().start(tmp_path, [0.0, 60.0, 100.0])
    with (tmp_path / "steps" / "log.jsonl").open("a") as log:
        log.write('{"stage": "push", "st')
    result = open_result(tmp_path)
    assert (result.status, result.peak_load_kn, result.lower_bound) == ("interrupted", 100.0, True)
    assert result.fields().crack_width == pytest.approx(0.2)
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == "interrupted"
    assert len(rows(tmp_path / "curve.csv")) == 3


def test_a_rerun_that_fails_at_any_write_leaves_one_whole_result(wall, tmp_path, monkeypatch):
    small = wall(size=400)
    small.run(tmp_path / "first")
    peaks = set()
    for failing in itertools.count():
        folder = shutil.copytree(tmp_path / "first", tmp_path / str(failing))
        calls, rename = itertools.count(), Path.replace

        def replace_or_fail(path, target, calls=calls, failing=failing, rename=rename):
            if next(calls) == failing:
                raise OSError(errno.ENOSPC, "No space left on device")
            return rename(path, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", replace_or_fail)
            try:
                small.run(folder, [0.0, 70.0, 50.0])
                break
            except OSError:
                pass
        result = open_result(folder)
        assert (result.peak_load_kn, result.stored_steps) in [(120, [0, 1, 2, 3, 4]), (70, [0, 1, 2])]
        assert result.fields(result.stored_steps[-1]).crack_width.max() > 0
        assert len(rows(folder / "curve.csv")) == len(result.history)
        check_out(folder)
        peaks.add(result.peak_load_kn)
    assert peaks == {120, 70}


def test_a_rerun_replaces_only_our_files(wall, tmp_path):
    wall().run(tmp_path)
    theirs = [tmp_path / "notes.txt", tmp_path / "fields" / "view.pvsm", tmp_path / "steps" / "mine.npy"]
    for path in theirs:
        path.write_text("mine")
    wall().run(tmp_path, [0.0, 70.0])
    assert [path.read_text() for path in theirs] == ["mine"] * 3
    assert [path.name for path in sorted(tmp_path.glob("steps/step-*"))] == [
        "step-00000.npy",
        "step-00001.npy",
    ]
    assert not (tmp_path / "fields" / "concrete-00004.vtu").exists()
    assert not (tmp_path / "unfinished-run").exists()


@pytest.mark.parametrize("name", ["summary.json", "case.toml", "report.html", "steps/a.txt", "cycles.csv"])
def test_a_file_that_is_not_ours_is_never_replaced(wall, tmp_path, name):
    if name == "cycles.csv":
        wall().run(tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=name.split("/")[0]):
        wall().run(tmp_path)
    assert contents(tmp_path) == before


def test_out_must_be_a_folder(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        check_out(tmp_path / "file")
    with pytest.raises(InputError, match="under the file"):
        check_out(tmp_path / "file" / "out")


def test_nothing_is_written_before_the_first_step(wall, tmp_path):
    made = wall()
    Recorder(made.case, made.geometry, tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_a_mesh_file_travels_with_the_result(wall, tmp_path):
    (tmp_path / "own.msh").write_text("$MeshFormat")
    wall(mesh={"file": str(tmp_path / "own.msh")}).run(tmp_path / "out")
    (tmp_path / "own.msh").unlink()
    moved = shutil.move(tmp_path / "out", tmp_path / "moved")
    for case in (load_case(moved / "case.toml"), open_result(moved).case):
        assert Path(case.mesh.file).read_text() == "$MeshFormat"


def test_names_stay_text_in_a_spreadsheet(wall, tmp_path):
    made = wall()
    recorder = Recorder(made.case, made.geometry, tmp_path)
    recorder.add(Step("=1+1", 0, -5.0, 0.0, 0.0, 0.0, 0, {"@a,b": 1.0}), None)
    assert rows(tmp_path / "curve.csv")[0].items() >= {
        ("stage", "'=1+1"),
        ("load_kn", "-5.0"),
        ("'@a,b", "1.0"),
    }


def test_cycles_and_envelopes_are_written(wall, tmp_path):
    stage = {"name": "quake", "cycles": [{"displacement": 6}], "load": [{"edge": "top", "force": [1, 0]}]}
    wall(stage=[stage]).run(tmp_path, [0.0, 100, 100, -100, -100, 100, 100], [0, 2, 6, 2, -6, -2, 0])
    (cycle,) = rows(tmp_path / "cycles.csv")
    assert float(cycle["energy_knm"]) == pytest.approx(1.5)  # 100 + 400 + 800 + 200 kN·mm
    assert float(cycle["secant_stiffness_kn_per_mm"]) == pytest.approx(100 / 6)
    assert [float(row["displacement_mm"]) for row in rows(tmp_path / "envelope.csv")] == [0, 2, 6, 0, -6]


def test_elements_cut_away_are_left_out_of_paraview(wall, tmp_path):
    made = wall()
    cut = replace(made.fields(), active=made.centres[:, 0] < 600)
    made.fields = lambda step: cut
    made.run(tmp_path)
    assert pv.read(tmp_path / "fields" / "concrete-00001.vtu").n_cells == 48


def test_a_folder_that_cannot_be_read_says_why(wall, tmp_path):
    with pytest.raises(InputError, match="holds no result"):
        open_result(tmp_path)
    wall().run(tmp_path)
    np.save(tmp_path / "steps" / "step-00003.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(InputError, match=r"damaged.*allow_pickle"):
        open_result(tmp_path).fields()
    (tmp_path / "summary.json").write_text('{"format": 3}')
    with pytest.raises(InputError, match=r"format 3.*upgrade"):
        open_result(tmp_path)
    (tmp_path / "summary.json").write_text("{")
    with pytest.raises(InputError, match="damaged"):
        open_result(tmp_path)
