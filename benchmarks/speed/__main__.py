"""The speed benchmarks: `python -m rcpanel.benchmarks.speed --help`. Run them on a quiet machine."""

import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from cyclopts import App, Parameter

from ...model.files.case_file import parse_case
from ...model.files.overrides import with_overrides
from ..scoring.plots import STYLES, panels, plain_ticks, save
from ..scoring.printout import table
from ..specimens.specimen import CaseData
from . import earlier, opensees_run
from .opensees_model import PeerSettings, peer_model
from .timing import exchanged, timed, watched
from .walls import cantilever, door_wall, facade, meshed, smeared

app = App(
    name="python -m rcpanel.benchmarks.speed",
    version_flags=[],
    default_parameter=Parameter(negative=(), consume_multiple=True),
)

#: With longer steps IMPL-EX overshoots the peak; `--ladder` shows by how much.
_PEER = {
    "I-C": PeerSettings(0.025, 4),
    "I-S": PeerSettings(0.0125, 4),
    "I-L": PeerSettings(0.0125, 4),
    "in-plane": PeerSettings(0.5),
}
_DOORS = {"I-C": 0, "I-S": 450, "I-L": 900}
_COUNTS = (1000, 2000, 5000, 10_000)
_SMALLEST = 50  # elements of the model whose memory stands for that of the libraries
_STEPS = 6  # enough to crack a wall, so that iterations are of the usual kind


@app.command
def against(commit: str, *, jobs: tuple[str, ...] = earlier.USUAL, repository: Path = Path()) -> None:
    """Install an earlier commit, and run it in turn with this installation, on one thread.

    Parameters
    ----------
    commit
        Such as 19d3edc.
    jobs
        Any of walls-150, walls-default, door-wall, facade, tube-wall and command. hundred-walls runs
        only if it is named.
    repository
        A clone of rcpanel.
    """
    if set(jobs) - {*earlier.JOBS, earlier.COMMAND}:
        sys.exit(f"Give jobs among {', '.join(earlier.JOBS)} and {earlier.COMMAND}.")
    with earlier.installed(commit, repository) as package:
        rows = [earlier.compare(job, package) for job in jobs]
    print(table(rows, ("job", "earlier_s", "now_s", "speed_up", "median", "iterations", "verdicts")))


@app.command
def peer(python: Path, *, walls: tuple[str, ...] = tuple(_PEER), ladder: bool = False) -> None:
    """rcpanel and OpenSeesPy on the same meshes, one thread each.

    Parameters
    ----------
    python
        An interpreter that can import openseespy 3.8.
    walls
        Any of I-C, I-S, I-L and in-plane.
    ladder
        Also run the peer with twice and half its step, and without IMPL-EX.
    """
    if not python.is_file() or set(walls) - set(_PEER):
        sys.exit(f"Give the path of a Python with openseespy, and walls among {', '.join(_PEER)}.")
    rows = []
    for name in walls:
        wall = door_wall(_DOORS[name]) if name in _DOORS else cantilever()
        ours, best = timed(wall, repeats=3), _PEER[name]
        rows.append({"wall": name, "program": "rcpanel", **ours})
        others = [replace(best, step=factor * best.step) for factor in (2, 0.5)]
        others.append(
            replace(best, step=best.stride * best.step, implex=False, algorithm="KrylovNewton", iterations=30)
        )
        for settings in [best, *others] if ladder else [best]:
            theirs = exchanged(
                [python, "-P", opensees_run.__file__], peer_model(parse_case(smeared(wall)), settings)
            )
            scheme = "IMPL-EX" if settings.implex else "implicit"
            program = f"OpenSees {theirs['version']}, {scheme}, {settings.step:g} mm"
            ratio = theirs["solve_seconds"] / ours["solve_seconds"]
            rows.append(
                {"wall": name, "program": program, "elements": ours["elements"], "ratio": ratio, **theirs}
            )
    print(
        table(
            rows,
            ("wall", "program", "elements", "peak_load_kn", "status", "iterations", "solve_seconds", "ratio"),
        )
    )


@app.command
def scaling(*, plot: Path | None = None, counts: tuple[int, ...] = _COUNTS) -> None:
    """The time of an iteration and the memory, against the number of elements.

    Parameters
    ----------
    plot
        A new PNG or SVG file to draw them in.
    counts
        About how many elements.
    """
    _require_spread(counts)
    if plot and plot.exists():
        sys.exit(f"{plot} exists; give a new name.")
    figure, axes = panels(2, 2)
    for (kind, wall), (colour, marker) in zip(
        {"membrane": cantilever(), "shell": door_wall(0)}.items(), STYLES, strict=False
    ):
        base = _idle_memory(wall)
        rows = [timed(_first_steps(wall, count)) for count in counts]
        for row in rows:
            row |= {"kind": kind, "model_mb": max(row["memory_mb"] - base, 1.0)}
        print(
            table(
                rows,
                (
                    "kind",
                    "elements",
                    "iterations",
                    "iteration_ms",
                    "element_seconds",
                    "solve_seconds",
                    "memory_mb",
                    "model_mb",
                ),
            )
        )
        elements = [row["elements"] for row in rows]
        for key, panel in zip(("iteration_ms", "model_mb"), axes, strict=True):
            values = [row[key] for row in rows]
            power = growth(elements, values)
            print(f"{key} grows as n^{power:.2f}")
            panel.loglog(elements, values, color=colour, marker=marker, label=f"{kind}: $n^{{{power:.2f}}}$")
    for panel, label in zip(
        axes, ("One iteration, ms", "Memory above the smallest model's, MB"), strict=True
    ):
        panel.set(xlabel="Elements, n", ylabel=label)
        panel.set_xticks(counts, [f"{count:,}" for count in counts])
        panel.set_xticks([], minor=True)
        plain_ticks(panel.yaxis)
        panel.legend()
    if plot:
        save(figure, plot)


@app.command
def to_failure(*, counts: tuple[int, ...] = _COUNTS) -> None:
    """The time of a whole run of a shear wall, against the number of elements.

    Parameters
    ----------
    counts
        About how many elements.
    """
    _require_spread(counts)
    rows = [timed(meshed(cantilever(), count)) for count in counts]
    print(table(rows, ("elements", "steps", "iterations", "solve_seconds", "peak_load_kn", "status")))
    for key in ("iterations", "solve_seconds"):
        print(f"{key}: n^{growth([row['elements'] for row in rows], [row[key] for row in rows]):.2f}")


@app.command
def threads(*, elements: int = 5000, count: int = 2, whole: bool = False) -> None:
    """A run with one thread and with several, and whether the results are the same.

    Parameters
    ----------
    elements
        Of a shell, whose first steps are timed.
    count
        How many threads.
    whole
        Time the whole run of the facade instead.
    """
    wall = facade() if whole else _first_steps(door_wall(0), elements)
    one, many = (timed(wall, threads=n, repeats=1 if whole else 2) for n in (1, count))
    rows = [{"threads": 1, **one}, {"threads": count, **many}]
    print(
        table(rows, ("threads", "elements", "iterations", "element_seconds", "solve_seconds", "peak_load_kn"))
    )
    print(f"Element work is {one['element_seconds'] / many['element_seconds']:.2f} times faster.")
    print(f"The run is {one['solve_seconds'] / many['solve_seconds']:.2f} times faster.")
    print(f"The loads differ by {abs(many['peak_load_kn'] / one['peak_load_kn'] - 1):.1e} of their size.")


@app.command
def memory(*, elements: int = 50_000) -> None:
    """The memory of a large membrane, and of a small one over few and many stored steps."""
    print(f"The smallest model takes {_idle_memory(cantilever()):.0f} MB.")
    runs = [_first_steps(cantilever(), elements)]
    for steps in (20, 200):
        runs.append(
            with_overrides(meshed(cantilever(), 2000), {"solver.max_steps": steps, "solver.step_scale": 0.02})
        )
    print(
        table([timed(run, store=True) for run in runs], ("elements", "steps", "solve_seconds", "memory_mb"))
    )


@app.command
def startup() -> None:
    """The whole command: its help, a first run that has to compile, and a run with pictures after that."""
    command = [sys.executable, "-m", "rcpanel"]
    with tempfile.TemporaryDirectory() as folder:
        run, cache = (
            [*command, "run", "door-wall", "--out", str(Path(folder, "out"))],
            str(Path(folder, "cache")),
        )
        times = {
            "rcpanel --help": min(watched([*command, "--help"])[0] for _ in range(5)),
            "rcpanel run door-wall, with an empty cache": watched(run, RCPANEL_CACHE=cache)[0],
            "rcpanel run door-wall": min(watched(run, RCPANEL_CACHE=cache)[0] for _ in range(3)),
        }
    print(
        table(
            [{"command": name, "seconds": seconds} for name, seconds in times.items()], ("command", "seconds")
        )
    )


def growth(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The power of the size that the values follow, by least squares on their logarithms."""
    return float(np.polyfit(np.log(sizes), np.log(values), 1)[0])


def _require_spread(counts: Sequence[int]) -> None:
    if min(counts, default=0) < 10 or max(counts) < 2 * min(counts):
        sys.exit("Give counts of 10 or more, the largest at least twice the smallest.")


def _idle_memory(wall: CaseData) -> float:
    """The memory of the smallest model, in a second run: the first may have had to compile."""
    return float(min(timed(_first_steps(wall, _SMALLEST))["memory_mb"] for _ in range(2)))


def _first_steps(wall: CaseData, elements: int) -> CaseData:
    return with_overrides(meshed(wall, elements), {"solver.max_steps": _STEPS})


if __name__ == "__main__":
    app()
