"""How far a peak lies from its value on a very fine mesh, and whether to refine.

A hinge or a band is one element wide, so the error goes with the element size. Two meshes then give it by
Richardson's extrapolation.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from ..results.likeness import failure_class
from ..results.records import WILD_MESH_ERROR

REFINE_ABOVE, WARN_ABOVE = 0.04, 0.05
MESH_WARNING = "The peak may be"
COARSER, FINER, HALVED = 0.5, 1.5, 2.0  # the fineness of a companion run, a refinement and --mesh-check
_DISTINCT = 1.15  # the least ratio of element sizes from which two meshes say anything
_FINEST = FINER**2
#: Failures in a single crack. Where that falls is chance.
IN_ONE_CRACK = ("bar rupture", "bar pull-out")
#: Of all meshes together, as `Tally.work` counts it: about a minute on one core. It is not a time, so that a
#: case gives the same result on any computer.
MOST_WORK = 5e8


@dataclass(frozen=True)
class Trial:
    """The outcome on one mesh."""

    fineness: float
    size_mm: float
    elements: int
    peak_load_kn: float
    status: str
    work: float
    erratic: bool = False  # it fails in a way on which two meshes may agree by chance
    failure_kind: str = "none"  # not read on the companion, which is too coarse to tell

    @property
    def usable(self) -> bool:
        return self.status in ("peak_passed", "target_reached") and self.peak_load_kn > 0

    @property
    def record(self) -> dict[str, Any]:
        keys = "size_mm", "elements", "peak_load_kn", "status", "failure_kind"
        return {key: getattr(self, key) for key in keys}


def estimate(run: Trial, other: Trial) -> float | None:
    """The share by which the peak of `run` is too high; None if the two cannot tell."""
    ratio = math.sqrt(run.elements / other.elements)  # the other's element size over this one's
    if not (run.usable and other.usable) or 1 / _DISTINCT < ratio < _DISTINCT:
        return None
    excess = (other.peak_load_kn - run.peak_load_kn) / (ratio - 1)
    return excess / max(run.peak_load_kn - excess, run.peak_load_kn / 2)


@dataclass
class MeshCheck:
    """What other meshes have shown of the `run` that is reported."""

    run: Trial
    thickness: float = 0.0  # of the wall
    step_scale: float = 1.0  # shorter steps may take more work, so that they do not change the mesh
    given_coarse: bool = False  # the user has given a size that is no finer than the default
    others: list[Trial] = field(default_factory=list)
    error: float | None = None
    halved: dict[str, Any] | None = None  # the run that --mesh-check asks for
    stopped: str = ""  # why the check could not go on

    def compare(self, other: Trial) -> None:
        self.others.append(other)
        if (error := estimate(self.run, other)) is not None:
            self.error = error

    def compare_halved(self, other: Trial) -> None:
        self.compare(other)
        change = other.peak_load_kn / self.run.peak_load_kn - 1 if self.run.peak_load_kn else 0.0
        self.halved = other.record | {"change": change}

    def move_to(self, finer: Trial) -> None:
        before, self.run = self.run, finer
        self.compare(before)
        least = min(trial.peak_load_kn for trial in self.others if trial.usable)
        if least < finer.peak_load_kn and any(
            t.usable and t.peak_load_kn > before.peak_load_kn for t in self.others
        ):
            self.error = finer.peak_load_kn / least - 1  # peaks that fall and rise show no trend to follow

    @property
    def wants_finer(self) -> bool:
        """Whether the error is too large or unknown, and a finer mesh would not take too long.

        A hinge or band is as wide as the wall is thick, so elements below that are refined only once. The
        forecast of the work is the least that is likely, since a run that outgrows the limit is given up.
        """
        run, doubtful = self.run, self.error is None or abs(self.error) > REFINE_ABOVE
        doubtful |= run.fineness == 1 and run.erratic
        coarse = run.fineness == 1 or (run.fineness < _FINEST and run.size_mm >= self.thickness)
        return doubtful and coarse and run.work * FINER**2 <= self.work_left

    @property
    def work_left(self) -> float:
        return MOST_WORK / self.step_scale - sum(trial.work for trial in (self.run, *self.others))

    @property
    def meshes(self) -> list[dict[str, Any]]:
        """Every run, from the coarsest on; none if there was only one."""
        trials = sorted([self.run, *self.others], key=lambda trial: trial.fineness)
        return [trial.record | {"first": trial.fineness == 1} for trial in trials if self.others]

    @property
    def warnings(self) -> list[str]:
        found = [f"The mesh check did not finish: {self.stopped}."] * bool(self.stopped)
        if self.error is None and self.others and self.run.usable and not self.stopped:
            found.append("The mesh check gave no estimate: the other meshes found no peak, or hardly differ.")
        if self.error is not None and abs(self.error) > WARN_ABOVE:
            wild = abs(self.error) >= WILD_MESH_ERROR
            share = f"over {WILD_MESH_ERROR:.0%}" if wild else f"roughly {abs(self.error):.0%}"
            then = ", and use the lowest peak of any mesh" if self.error > 0 else " before you count on more"
            advice = f'Repeat it with mesh.size = "{self.run.size_mm / 3:.0f} mm"{then}.'
            if self.given_coarse:
                advice = "Leave mesh.size out, so that the run sizes and checks its own mesh."
            side = "high" if self.error > 0 else "low"
            found.append(f"{MESH_WARNING} {share} too {side} on this mesh. {advice}")
        return found + self._other_failures

    @property
    def _other_failures(self) -> list[str]:
        own = self.run.failure_kind
        others = [
            f"{trial.failure_kind} on {trial.elements}"
            for trial in self.others
            if trial.usable and not _alike(own, trial.failure_kind)
        ]
        return [
            f"The failure mode changes with the mesh: {own} on these {self.run.elements} elements, but "
            f"{' and '.join(others)}. Allow for each."
        ] * bool(others)


def _alike(*kinds: str) -> bool:
    """Whether failures are of one class, or one of them is not known."""
    near = any(set(kinds) <= set(pair) for pair in (IN_ONE_CRACK, ("crushing", "web crushing")))
    return near or "none" in kinds or len(set(map(failure_class, kinds))) == 1
