"""The peer gets the same wall, and the measuring tools measure."""

import math
import sys

import numpy as np
import pytest

from rcpanel.benchmarks.speed import earlier
from rcpanel.benchmarks.speed.__main__ import growth
from rcpanel.benchmarks.speed.opensees_model import PeerSettings, peer_model
from rcpanel.benchmarks.speed.timing import timed, watched
from rcpanel.benchmarks.speed.walls import cantilever, door_wall, meshed, smeared
from rcpanel.model.files.case_file import parse_case


def steel_volume(commands):
    nodes = {c[1]: np.array(c[2:]) for c in commands if c[0] == "node"}
    trusses = [c for c in commands if c[0] == "element" and c[1].lower().endswith("truss")]
    return sum(area * np.linalg.norm(nodes[a] - nodes[b]) for _, _, _, a, b, area, _ in trusses)


def test_the_peers_door_wall_has_the_mesh_and_the_steel():
    commands = peer_model(parse_case(smeared(door_wall(450))), PeerSettings(0.1))["commands"]
    net_area = 1800 * 1350 - 450 * 1050
    assert steel_volume(commands) == pytest.approx(2 * net_area * math.pi * 2.5**2 / 100)
    assert {c[-1] for c in commands if c[0] == "node"} == {0, 10}


def test_the_peers_cantilever_has_the_loads_and_the_steel():
    commands = peer_model(parse_case(cantilever()), PeerSettings(0.1))["commands"]
    assert sum(c[1] == "quad" for c in commands if c[0] == "element") == 20 * 22
    assert sum(c[-1] for c in commands if c[0] == "load") == pytest.approx(-1e6)
    assert steel_volume(commands) == pytest.approx(150 * 2200 * (2 * 0.004 * 2000 + 0.02 * 600))


def test_growth_is_the_exponent():
    assert growth([1, 4, 9], [2, 16, 54]) == pytest.approx(1.5)


def test_memory_is_the_commands_own_and_a_failure_shows_its_output():
    assert 100 < watched([sys.executable, "-c", "import time; held = b'x' * 10**8; time.sleep(0.3)"])[1] < 150
    with pytest.raises(RuntimeError, match="no_such_module"):
        watched([sys.executable, "-c", "import no_such_module"])


def test_a_timed_run_splits_its_time():
    found = timed({**meshed(cantilever(), 100), "solver": {"max_steps": 4}})
    assert found["steps"] == 4
    assert 0 < found["element_seconds"] < found["solve_seconds"]


def test_a_comparison_runs_the_earlier_package_and_this_one(tmp_path, monkeypatch):
    (tmp_path / "rcpanel").mkdir()
    (tmp_path / "rcpanel" / "__init__.py").write_text(
        "class run:\n"
        "    solve_seconds = 1e6\n"
        "    summary = {'solve_seconds': 1e6, 'iterations': 7, 'status': 'not_converged'}\n"
        "    def __init__(self, *case, **keys): pass\n"
    )
    monkeypatch.setitem(earlier.JOBS, "small", (lambda: [meshed(cantilever(), 30)], 1))
    row = earlier.compare("small", tmp_path)
    assert (row["earlier_s"], row["verdicts"], row["iterations"][:4]) == (1e6, "0 / 1", "7 / ")
    assert row["speed_up"] == pytest.approx(1e6 / row["now_s"])


def test_an_unknown_commit_is_named(tmp_path):
    with pytest.raises(SystemExit, match="Could not install no-such"), earlier.installed("no-such", tmp_path):
        pass


def test_an_earlier_commit_gets_the_libraries_that_have_since_been_dropped(tmp_path):
    project = tmp_path / "pyproject.toml"
    project.write_text('[project]\ndependencies = ["NumPy>=1", "typing.extensions", "long-gone>=0.3"]')
    assert earlier._missing(project) == ["long-gone>=0.3"]
