"""From a case to its checks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..analysis.run import check_case
from ..design.evaluate import evaluate
from ..design.rows import BENDING_UNCHECKED
from ..model.checks.findings import tables
from ..model.checks.validate import warnings as doubts
from ..model.codes import factors_of
from ..model.errors import InputError
from ..model.files.case_file import parse_case
from ..model.schema.case import Case
from ..model.schema.materials import Steel
from ..results.likeness import has_frp
from . import safety
from .combinations import ACCIDENTAL, CHARACTERISTIC, LASTING, ULTIMATE, Combination, combinations, left_out
from .detailing import anchorage, minimum_steel
from .findings import Check, Verification, governing
from .loading import Data, Loading, with_design_frp
from .runs import Run, Solver, on_first_mesh
from .service import service_checks
from .strength import AS_TYPED, Strength, characteristic, margins_of, refine

_NEAR = 0.85  # of the highest utilisation, from which the warnings of a combination's run are passed on


@dataclass
class Verifier:
    """Refuses a case that cannot be verified as it is made, before anything is solved."""

    case: Case
    checks: list[Check] = field(default_factory=list)
    strengths: list[Strength] = field(default_factory=list)
    served: list[tuple[Combination, Data, Run]] = field(default_factory=list)

    def __post_init__(self) -> None:
        case = self.case
        self.table = factors_of(case.code, case.exposure, case.factors)
        self.values = {name: factor.value for name, factor in self.table.items()}
        if case.concrete.model in ("elastic", "masonry"):
            raise InputError(
                "cannot fail, so it has no strength to verify; remove it", "concrete.model", case.source
            )
        for key, table in tables(case):
            if isinstance(table, Steel) and table.model == "elastic":
                raise InputError(
                    "never yields, so it has no strength to verify; remove it", f"{key}.model", case.source
                )
        if self.values["steel_ratio"] < 1:
            raise InputError(
                "is the mean over the characteristic strength; give 1 or more",
                "factors.steel_ratio",
                case.source,
            )
        try:
            safety.with_strengths(case.data, margins_of(self.values))
        except InputError as error:
            raise InputError(error.message, error.key, case.source) from None
        if case.action:
            self._loading = loading = Loading(case, self.values)
            self.combinations = combinations(case, self.values)
            self.preview, self.geometry, self.assumptions = (
                loading.preview,
                loading.geometry,
                loading.assumptions,
            )
            self.doubts = loading.warnings + [t for t in doubts(case) if t.startswith("factors.")]
            self.doubts += [
                f"combination: no ultimate one has the action {name}, so its strength is not checked"
                for name in left_out(case, self.combinations)
            ]
        elif case.stage and case.stage[-1].until == "failure":
            self.combinations, self.preview = [AS_TYPED], case
            self.geometry, self.assumptions, self.doubts = check_case(case)
        else:
            fix = 'add an [[action]] for each load case, or let the last stage run until = "failure"'
            raise InputError(f"there is nothing to verify; {fix}", "action", case.source)

    def run(self, solve: Solver) -> Verification:
        (self._with_actions if self.case.action else self._as_typed)(solve)
        worst = governing(self.checks)
        complete = all(one.utilisation is not None for one in self.checks)
        alone = self.strengths[0] if not self.case.action and self.strengths[0].has_result else None
        return Verification(
            passes=bool(worst and complete and (worst.utilisation or 0.0) <= 1),
            utilisation=worst.utilisation if worst else None,
            checks=[one.as_dict() for one in self.checks],
            design_resistance_kn=alone.design() if alone else None,
            warnings=list(dict.fromkeys([*self.doubts, *self._warnings()])),
            not_checked=list(self._not_checked()),
        )

    @cached_property
    def decisive(self) -> Strength | None:
        """The combination with the least reserve of strength."""
        return min((one for one in self.strengths if one.has_result), key=Strength.reserve, default=None)

    @cached_property
    def formulas(self) -> list[dict[str, Any]]:
        """The rows of `rcpanel design` under the decisive combination, each with its `utilisation`."""
        if not (self.decisive and (typed := self.decisive.typed)):
            return []
        data = characteristic(self.decisive)
        if self.case.action:  # the formulas allow for creep in their own way
            data["stage"] = [
                {key: v for key, v in stage.items() if key != "creep"} for stage in data["stage"]
            ]
        rows = (row for row in evaluate(parse_case(data), factored=True) if row["capacity_kn"] is not None)
        return [
            row | {"utilisation": typed / row["capacity_kn"] if row["capacity_kn"] else None} for row in rows
        ]

    def _of(self, *kinds: str) -> list[Combination]:
        return [one for one in self.combinations if one.kind in kinds]

    def _as_typed(self, solve: Solver) -> None:
        data = with_design_frp(self.case, self.values)
        one = Strength(AS_TYPED, data, self.values, Run(), checked=True)
        one.mean, one.low = solve("Mean and characteristic strengths", [data, characteristic(one)])
        self.strengths, self.checks = [one], [one.check()]

    def _with_actions(self, solve: Solver) -> None:
        loading, lasting, rare = self._loading, self._of(LASTING), self._of(CHARACTERISTIC)
        sustained = lasting[0].factors if lasting else {}
        ultimate = [(one, loading.ultimate(one, sustained)) for one in self._of(ULTIMATE, ACCIDENTAL)]
        # The wall creeps as the fullest of the rare combinations have cracked it.
        fullest = [
            one for one in rare if not any(one.factors.keys() < other.factors.keys() for other in rare)
        ]
        service = [(one, loading.service(one)) for one in rare]
        for last, first in [(one, other) for one in lasting for other in fullest or [one]]:
            name = last.name + f", after {first.name}" * (first.factors != last.factors)
            service.append(
                (Combination(name, LASTING, last.clause, last.factors), loading.service(first, last))
            )
        runs = solve(
            "Combinations", [*(on_first_mesh(data) for _, data in ultimate), *(data for _, data in service)]
        )
        self.strengths = [
            Strength(one, data, self.values, run) for (one, data), run in zip(ultimate, runs, strict=False)
        ]
        self.served = [
            (one, data, run) for (one, data), run in zip(service, runs[len(ultimate) :], strict=True)
        ]
        refine(self.strengths, solve)
        self.checks = [
            *(one.check() for one in self.strengths),
            *(
                check
                for one, _, run in self.served
                for check in service_checks(self.case, self.table, one, run)
            ),
            *anchorage(self.case, self.table, self.strengths),
            *minimum_steel(self.case, self.table),
        ]

    def _warnings(self) -> Iterator[str]:
        least = self.decisive.reserve() if self.decisive else 0.0
        near = [one for one in self.strengths if one.has_result and _NEAR * one.reserve() <= least]
        said = {text[:24]: text for text in self.doubts}
        for one in sorted(near, key=Strength.reserve):
            for text in one.cautions():
                # Warnings that differ only in their figures or place are told once.
                said.setdefault(text[:24], f"{one.combination.name}: {text}" if self.case.action else text)
        for combination, _, run in self.served:
            for text in run.warnings:
                said.setdefault(text[:24], f"{combination.name}: {text}")
        yield from said.values()
        worst = max(self._code_formulas, key=lambda row: row["utilisation"], default=None)
        if worst and self.decisive and worst["utilisation"] > 1 and least >= 1:
            yield (
                f"The analysis finds the wall strong enough, but the code's formula does not: "
                f"{worst['method']} "
                f"gives a utilisation of {worst['utilisation']:.2f} under {self.decisive.combination.name}"
                + ", outside its range" * (not worst["in_range"])
                + ". See the report before you rely on the analysis."
            )

    @property
    def _code_formulas(self) -> list[dict[str, Any]]:
        code = {"EN": "EN 1992", "ACI": "ACI 318"}[self.case.code]
        return [row for row in self.formulas if row["method"].startswith(code) and row["utilisation"]]

    def _not_checked(self) -> Iterator[str]:
        case, kinds = self.case, {one.kind for one in self.case.action}
        membrane = self.preview.element_kind == "membrane"
        meshed = self.strengths[0].case.can_check_its_mesh if self.strengths else True
        strained = any(stage.shrinkage or stage.temperature for stage in case.stage)
        cut = any(opening.stage for opening in case.opening)
        unmatched = self.decisive and not self._code_formulas
        only_shear = not unmatched and any(BENDING_UNCHECKED in row["note"] for row in self._code_formulas)
        dropped = ", ".join(left_out(case, self.combinations))
        omissions = {
            f"the strength under {dropped}, which no ultimate combination has": dropped,
            "anything but strength: the case has no actions, and its loads count as design values": not kinds,
            "the wall without its FRP": not kinds and has_frp(case),
            "buckling out of the plane, which a membrane cannot show; give the loads a `z`": membrane,
            "the mesh, since the case sets it or turns its check off": not meshed or case.mesh.check is False,
            "the analysis against a formula of the code, since none here covers this wall": unmatched,
            "the analysis against a formula for bending, since those here cover only shear": only_shear,
            "the deflection while the wind acts": "wind" in kinds,
            "wind from any side but those typed": "wind" in kinds,
            "ductility, capacity design and the vertical part of an earthquake": "seismic" in kinds,
            "shrinkage and temperature, since no stage imposes them": kinds and not strained,
            "the stress and losses of tendons, and decompression": any(bar.prestress for bar in case.bar),
            "design loads on the cut wall before its FRP has cured": kinds and cut and has_frp(case),
            "laps and anchorage of grids, and of bars beyond the panel's edges": kinds,
            "supports, joints, foundations, sliding, sway, fire, fatigue, cover and bar spacing": True,
        }
        yield from (text for text, applies in omissions.items() if applies)
