"""The runs, columns and statements of `[safety]`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...checks import safety
from ...model.errors import InputError
from ...model.schema.case import Case
from ...results.likeness import backed_share, has_frp
from ...results.wording import Units
from .rows import Finding, Row
from .schema import Safety

CHARACTERISTIC, GLOBAL_FACTOR = "characteristic values", "global-factor values"
_MATERIALS = {"ecov": CHARACTERISTIC, "global-factor": GLOBAL_FACTOR}
_COLUMNS = {
    "ecov": ("characteristic_kn", "resistance_cov", "ecov_factor", "ecov_design_kn"),
    "global-factor": ("global_factor_load_kn", "global_factor_design_kn"),
}
COLUMNS = ("model_uncertainty", *(name for names in _COLUMNS.values() for name in names))


def safety_columns(options: Safety | None) -> list[str]:
    formats = dict.fromkeys(options.formats) if options else {}
    return ["model_uncertainty"] * bool(formats) + [name for kind in formats for name in _COLUMNS[kind]]


def companions(row: Row, options: Safety) -> list[Row]:
    """The further runs that the formats need, beside the row's own at mean values."""
    return [replace(row, materials=_MATERIALS[kind], results={}) for kind in dict.fromkeys(options.formats)]


def with_materials(data: Mapping[str, Any], materials: str, options: Safety) -> dict[str, Any]:
    """A case whose strengths are means, with those of a safety format in their place."""
    margins = safety.Margins(options.margin(data.get("units", "SI")), options.steel_ratio)
    return safety.with_strengths(data, margins, *(() if materials == CHARACTERISTIC else (0.85, 1.1)))


def check_safety(case: Case, options: Safety) -> None:
    last = case.stage[-1]
    if case.concrete.model == "elastic" or not last.given("until", "cycles", "history"):
        raise InputError('needs a wall that is loaded to failure; set until = "failure"', "[safety]")
    with_materials(case.data, CHARACTERISTIC, options)


def _from_the_record(row: Row, case: Case, options: Safety, scatter: float) -> float:
    """γ_Rd, with the row's mesh error."""
    known = safety.evidence(case, row.results.get("failure_kind"))
    meshed = safety.without_mesh_error(1.0, row.results.get("mesh_error"))
    return known.factor(scatter, options.reliability_index) / meshed


def add_resistances(row: Row, others: list[Row], case: Case, options: Safety) -> None:
    """Give a usable row the columns of each format whose own run is usable too."""
    mean, index, loads = row.results["peak_load_kn"], options.reliability_index, {}
    for other in others:
        if other.usable and mean and other.results.get("peak_load_kn"):
            loads[other.materials] = other.results["peak_load_kn"]
        else:
            row.note(f"the run with {other.materials} has no result")
    # The scatter that each format allows for. The less that is, the more the model's adds.
    scatters = {
        materials: safety.material_scatter(mean, load)
        if materials == CHARACTERISTIC
        else safety.material_scatter(mean, load / safety.GLOBAL_FACTOR)
        * safety.FRACTILE
        / (safety.SENSITIVITY * index)
        for materials, load in loads.items()
    }
    if (backed := backed_share(row.results)) < 1 and CHARACTERISTIC in scatters:
        widest = safety.widest_scatter(case, safety.Margins(options.margin(case.units), options.steel_ratio))
        scatters[CHARACTERISTIC] = max(scatters[CHARACTERISTIC], widest)
    supported = _from_the_record(row, case, options, min(scatters.values(), default=0.0))
    uncertainty = row.results["model_uncertainty"] = options.model_uncertainty or supported
    for materials, load in loads.items():
        if materials == CHARACTERISTIC:
            factor = safety.material_factor(scatters[materials], index)
            values = (load, scatters[materials], factor, backed * mean / (factor * uncertainty))
            row.results |= dict(zip(_COLUMNS["ecov"], values, strict=True))
        else:
            design = backed * load / (safety.GLOBAL_FACTOR * uncertainty)
            row.results |= dict(zip(_COLUMNS["global-factor"], (load, design), strict=True))


def _uncertainties(solved: list[tuple[Row, Case]], options: Safety) -> tuple[list[str], list[str]]:
    """Statements of γ_Rd and its basis, and cautions."""
    found: dict[safety.Evidence, list[float]] = {}
    for row, case in solved:
        known = safety.evidence(case, row.results.get("failure_kind"))
        own = _from_the_record(row, case, options, row.results.get("resistance_cov") or 0.0)
        found.setdefault(known, []).append(
            own if options.model_uncertainty else row.results["model_uncertainty"]
        )
    cautions = [known.caution for known in found]
    if given := options.model_uncertainty:
        cautions += [
            f"γ_Rd = {given:g} is less than the {max(own):.2f} that follows from {known.basis}."
            for known, own in found.items()
            if given < round(max(own), 2)
        ]
        return [f"Model uncertainty γ_Rd = {given:.3g}, as given."], cautions
    spans = {
        known: " to ".join(dict.fromkeys(f"{f(own):.2f}" for f in (min, max))) for known, own in found.items()
    }
    return [
        f"Model uncertainty γ_Rd = {span}, from {known.basis}." for known, span in spans.items()
    ], cautions


def design_resistance(
    walls: list[tuple[str, Row]], every: list[Row], solved: list[tuple[Row, Case]], options: Safety
) -> Finding:
    """`walls` are the labelled rows at mean values, and `solved` those of them that are usable."""
    system = solved[0][1].units if solved else "SI"
    uncertainties, doubts = _uncertainties(solved, options)
    unit = Units(system)
    method = (
        f"The case's strengths are means: fck = fc − {unit.stress(options.margin(system))} and "
        f"fyk = fy / {options.steel_ratio:g}; ft falls to {safety.LOW_TENSION}. "
        f"ECOV: V = ln(Rm / Rk) / {safety.FRACTILE}, "
        f"Rd = Rm / (exp({safety.SENSITIVITY} × {options.reliability_index:g} V) γ_Rd). Global factor: R at "
        f"0.85 fck and 1.1 fyk, Rd = R / ({safety.GLOBAL_FACTOR} γ_Rd). R is the last stage's first load."
    )
    finding = Finding("safety", "Design resistance (fib Model Code 2010)", method=method)
    names = {"ecov": "ECOV", "global-factor": "the global factor"}
    for label, row in walls:
        designs = {names[kind]: row.results.get(_COLUMNS[kind][-1]) for kind in options.formats}
        spoken = [f"{'none' if kn is None else unit.force(kn)} by {name}" for name, kn in designs.items()]
        mean = row.results["peak_load_kn"] if row.usable else None
        if None in designs.values():
            finding.settled = False
            spoken.append(f"since {row.reason}" if row.usable else "since its run has no result")
        at_mean = f"; the mean is {unit.force(mean)}" if mean else ""
        finding.statements.append(f"Design resistance of {label}: {', '.join(spoken)}{at_mean}.")
        columns = {name: row.results.get(name) for name in safety_columns(options)}
        finding.records.append({"run": row.number, "wall": label, "mean_kn": mean, **columns})
    finding.statements += uncertainties
    covs = [
        record["resistance_cov"] for record in finding.records if record.get("resistance_cov") is not None
    ]
    cautions = {
        **dict.fromkeys(doubts, True),
        "The material strengths barely change the load, so the margin rests on γ_Rd alone: "
        "vary the geometry and the bow in a sample too.": min(covs, default=1) < 0.02,
        "FRP keeps the strength that the case gives it: type its design value.": any(
            has_frp(case) for _, case in solved
        ),
        "Loads of earlier stages are not factored: type their design values.": any(
            case.stage[1:] for _, case in solved
        ),
        f"The global factor of {safety.GLOBAL_FACTOR} stands for a reliability index of 3.8 only.": (
            "global-factor" in options.formats and options.reliability_index != 3.8
        ),
        "Some runs ended at their target and not past a peak; their highest load is taken.": any(
            row.status == "target_reached" for row in every
        ),
    }
    finding.notes += [text for text, applies in cautions.items() if text and applies]
    return finding
