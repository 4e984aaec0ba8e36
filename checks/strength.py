"""The strength under each combination, from runs at mean and at characteristic values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..model.files.case_file import parse_case
from ..model.schema.case import Case
from ..results.likeness import backed_share, rupture_share
from . import safety
from .combinations import ACCIDENTAL, ULTIMATE, Combination, Values
from .findings import Check
from .runs import Run, Solver, on_first_mesh

_BY_TENSION = "cracking", "diagonal tension", "shear across the thickness", "punching"
AS_TYPED = Combination("the loads as typed", ULTIMATE, "", {})


def margins_of(values: Values) -> safety.Margins:
    return safety.Margins(values["concrete_margin"], values["steel_ratio"])


@dataclass
class Strength:
    """One combination, and what is known of it so far. Loads are in terms of its first."""

    combination: Combination
    data: dict[str, Any]
    values: Values
    mean: Run
    low: Run | None = None  # at characteristic values, on the first mesh
    checked: bool = False  # whether the mean run has checked its mesh
    borrowed: float = 1.0  # what the meshes of other combinations lost, where it has not
    records: list[dict[str, Any]] | None = None  # in place of the installed ones

    @cached_property
    def case(self) -> Case:
        return parse_case(self.data)

    @property
    def index(self) -> float:
        return self.values["reliability_index" + "_accidental" * (self.combination.kind == ACCIDENTAL)]

    @property
    def evidence(self) -> safety.Evidence:
        return safety.evidence(self.case, self.mean.summary.get("failure_kind"), self.records)

    @property
    def has_result(self) -> bool:
        return self.mean.finished and (self.low is None or self.low.finished)

    @property
    def converged(self) -> float:
        """The peak on a very fine mesh."""
        said = self.mean.summary
        return safety.without_mesh_error(said["peak_load_kn"], said["mesh_error"]) * self.borrowed

    @property
    def peak(self) -> float:
        """As much of that as tests back."""
        return self.converged * backed_share(self.mean.summary)

    @property
    def scatter(self) -> float:
        """Of the materials. With no run to tell it, that of the one which scatters the most.

        The peaks do not tell it where the wall shears through, or its bars break, before them.
        """
        earlier, most = (
            self.mean.demands.earlier_kn,
            safety.widest_scatter(self.case, margins_of(self.values)),
        )
        if not (self.low and self.mean.first_mesh_kn):
            return most
        low = self.low.summary["peak_load_kn"]
        own = safety.material_scatter(self.mean.first_mesh_kn + earlier, low + earlier) if low else math.inf
        return max(own, most) if backed_share(self.mean.summary) < 1 else own

    def design(self, scatter: float | None = None) -> float:
        """The design resistance. The whole load scatters, with what earlier stages have put on."""
        scatter, earlier = self.scatter if scatter is None else scatter, self.mean.demands.earlier_kn
        if not (self.peak and math.isfinite(scatter)):
            return 0.0
        return max(
            (self.peak + earlier) / safety.resistance_factor(scatter, self.evidence, self.index) - earlier,
            0.0,
        )

    @property
    def typed(self) -> float:
        """The size of the first load."""
        said = self.mean.summary
        return float(said["peak_load_kn"] / said["load_factor"]) if said["load_factor"] else 0.0

    def reserve(self, scatter: float | None = None) -> float:
        """The factor on the combination that the design resistance allows."""
        return self.design(scatter) / self.typed if self.typed else 0.0

    def check(self) -> Check:
        name, clause, said = self.combination.name, self.combination.clause, self.mean.summary
        if not self.has_result:
            run = self.low if self.low and self.mean.finished else self.mean
            return Check("strength", name, None, None, "kN", clause, run.why_not, run.cracks)
        load = self.case.stage[-1].load[0]
        if load.displacement:
            return Check("strength", name, None, None, "kN", clause, "A displacement is no design load.")
        if not self.typed:
            return Check("strength", name, 1.0, 0.0, "", clause, self.mean.why_not, self.mean.cracks)
        axis = "xyz"[max(range(3), key=lambda i: abs(load.vector[i]))]
        alone = len(self.case.standing_stages) == 0
        total = max(abs(said[f"total_{axis}_kn"]) / said["load_factor"] * alone, self.typed)
        note = said["failure_mode"] if said["failure_kind"] != "none" else "the drift limit"
        if (share := backed_share(said)) < 1:
            note = "shearing through the thickness" + ", in an earlier stage" * (not share)
            note = "bar rupture before the peak" if share == rupture_share(said) else note
        return Check("strength", name, total, total * self.reserve(), "kN", clause, note, self.mean.cracks)

    def cautions(self) -> Iterator[str]:
        yield from filter(None, [self.evidence.caution])
        yield from (text for text in self.mean.warnings if "No tests cover" not in text or "outside" in text)
        if self.mean.summary.get("failure_kind") in _BY_TENSION and self._needs_tension():
            yield (
                "The wall stands on the tensile strength of its concrete: it fails by "
                f"{self.mean.summary['failure_mode']}, with no reserve in its bars. It would give no "
                "warning, and a crack or joint that is already there may take that strength away."
            )

    def _needs_tension(self) -> bool:
        said = self.mean.summary
        yielded = said["first_yield_kn"]
        return said["failure_kind"] == "cracking" or yielded is None or yielded >= 0.98 * said["peak_load_kn"]


def characteristic(one: Strength) -> dict[str, Any]:
    return on_first_mesh(safety.with_strengths(one.data, margins_of(one.values)))


def refine(found: Sequence[Strength], solve: Solver) -> None:
    """Run at characteristic values all that may govern, and check the mesh of the one that does."""
    while usable := [one for one in found if one.has_result and one.reserve(0.0)]:
        worst = min(usable, key=lambda one: one.reserve())
        most = min(one.reserve(None if one.low else 0.0) for one in usable)
        due = [one for one in usable if one.low is None and one.reserve() <= most]
        meshed = [worst] * (
            not worst.checked and worst.case.can_check_its_mesh and worst.case.mesh.check is not False
        )
        if not (due or meshed):
            return
        runs = solve("Governing combinations", [*(one.data for one in meshed), *map(characteristic, due)])
        for one, run in zip(due, runs[len(meshed) :], strict=True):
            one.low = run
        if meshed:
            worst.mean, worst.checked, worst.borrowed = runs[0], True, 1.0
            first = runs[0].finished and runs[0].first_mesh_kn
            lost = worst.converged / first if first else 1.0
            for other in (one for one in found if not one.checked):
                other.borrowed = min(other.borrowed, lost)
