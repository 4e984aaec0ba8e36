"""This installation beside an earlier commit, on the same cases and with the same libraries."""

import io
import re
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path
from statistics import median
from typing import Any

from ...model.files.case_file import read_case
from ...model.files.overrides import with_overrides
from ..specimens.shipped import full_size
from ..specimens.specimen import CaseData
from . import public_run
from .timing import exchanged, watched
from .walls import facade

_AT_A_TIME = 5  # cases, before the other side has its turn: a shared machine's speed drifts


def _walls(size: float | None, count: int = 20) -> list[CaseData]:
    return [
        with_overrides(one.case or {}, {"mesh.size": size} if size else {})
        for one in full_size.specimens(range(count))
    ]


#: The cases of each job, and how often each is run.
JOBS: dict[str, tuple[Callable[[], list[CaseData]], int]] = {
    "walls-150": (lambda: _walls(150), 1),
    "walls-default": (lambda: _walls(None), 1),
    "hundred-walls": (lambda: _walls(None, 100), 1),
    "door-wall": (lambda: [with_overrides(read_case("door-wall"), {"test": None})], 5),
    "facade": (lambda: [facade()], 1),
    "tube-wall": (lambda: [with_overrides(read_case("tube-wall-bending"), {"test": None})], 1),
}
COMMAND = "command"
USUAL = (*(job for job in JOBS if job != "hundred-walls"), COMMAND)


@contextmanager
def installed(commit: str, repository: Path) -> Iterator[Path]:
    """A folder for PYTHONPATH that holds the package at a commit."""

    def call(*command: str | Path) -> bytes:
        done = subprocess.run(command, capture_output=True)
        if done.returncode:
            sys.exit(
                f"Could not install {commit} of {repository}: {done.stderr.decode(errors='replace')[-500:]}"
            )
        return done.stdout

    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "source"), Path(folder, "installed")
        with tarfile.open(
            fileobj=io.BytesIO(call("git", "-C", repository, "archive", "--", commit))
        ) as archive:
            archive.extractall(source, filter="data")
        wanted = [str(source), *_missing(source / "pyproject.toml")]
        call(sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, *wanted)
        yield target


def _missing(project: Path) -> list[str]:
    """What a project needs and this environment lacks, such as a library that has since been dropped."""

    def name(text: str) -> str:
        return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", text)[0]).lower()

    present = {name(one.name) for one in distributions()}
    needs = tomllib.loads(project.read_text("utf-8"))["project"].get("dependencies", [])
    return [need for need in needs if name(need) not in present]


def compare(job: str, earlier: Path) -> dict[str, Any]:
    """A row of seconds, in total, and of the ratios of earlier over present."""
    sides = {"PYTHONPATH": str(earlier)}, dict[str, str]()
    if job == COMMAND:
        then, now = _commands(sides)
        return {"job": job, "earlier_s": then, "now_s": now, "speed_up": then / now}
    make, repeats = JOBS[job]
    cases, runs = make(), (list[dict[str, Any]](), list[dict[str, Any]]())
    for first in range(0, len(cases), _AT_A_TIME):
        for variables, own in zip(sides, runs, strict=True):
            request = {"cases": cases[first : first + _AT_A_TIME], "repeats": repeats}
            reply = exchanged(
                [sys.executable, "-P", public_run.__file__], request, RCPANEL_THREADS="1", **variables
            )
            assert Path(reply["package"]).is_relative_to(earlier) == bool(variables)
            own += reply["runs"]
    then, now = (sum(run["solve_seconds"] for run in own) for own in runs)
    return {
        "job": job,
        "earlier_s": then,
        "now_s": now,
        "speed_up": then / now,
        "median": median(a["solve_seconds"] / b["solve_seconds"] for a, b in zip(*runs, strict=True)),
        "iterations": " / ".join(str(sum(run["iterations"] for run in own)) for own in runs),
        "verdicts": " / ".join(str(sum(run["status"] != "not_converged" for run in own)) for own in runs),
    }


def _commands(sides: Sequence[dict[str, str]]) -> list[float]:
    """The best of four whole runs each; the first may have to compile."""
    with tempfile.TemporaryDirectory() as folder:
        # pip gave the earlier side its bytecode; a checkout has none where Python is told to write none.
        shared = {"RCPANEL_THREADS": "1", "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        command = [sys.executable, "-P", "-m", "rcpanel", "run", "door-wall", "--out"]
        rounds = [
            [
                watched([*command, Path(folder, f"{turn}-{i}")], **shared, **own)[0]
                for i, own in enumerate(sides)
            ]
            for turn in range(4)
        ]
    return [min(times) for times in zip(*rounds, strict=True)]
