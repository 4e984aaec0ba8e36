"""The folder of a verification: its report, its figures, and a case file for each run."""

import json
import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from ..model.errors import InputError
from ..model.files.safe_text import safe_name
from ..pictures.model_drawing import model_page
from ..pictures.report.html import fill
from ..pictures.report.tables import Table, assumption_tables
from ..results import folder as files
from ..results import validation
from ..results.storage import case_data, plain, to_json, to_toml
from ..results.wording import Unit, Units, figure
from . import safety
from .findings import MOST, Check, Verification, governing, worst_of_each
from .strength import Strength
from .verification import Verifier

FORMAT, SUMMARY, REPORT, CASES = 1, "verification.json", "verification.html", "combinations"


def _written(folder: Path) -> list[str]:
    """The files of an earlier verification."""
    try:
        stored = json.loads((folder / SUMMARY).read_text("utf-8"))
        names = [f"{CASES}/{Path(name).name}" for name in stored["cases"]]
        return [SUMMARY, REPORT, *names] if stored["written_by"] == "rcpanel verify" else []
    except (OSError, ValueError, KeyError, TypeError):
        return []


def check_out(folder: Path) -> None:
    files.check_writable(folder)
    ours = _written(folder)
    inside = [f"{CASES}/{path.name}" for path in (folder / CASES).glob("*.toml")]
    there = [name for name in (SUMMARY, REPORT, *inside) if (folder / name).exists()] + [CASES] * (
        folder / CASES
    ).is_file()
    if foreign := [name for name in there if name not in ours]:
        message = f"holds {foreign[0]}, which no verification wrote; choose an empty or new folder"
        raise InputError(message, source=str(folder))


def write(verifier: Verifier, found: Verification, folder: Path) -> None:
    runs = [(one.combination, one.data) for one in verifier.strengths] + [run[:2] for run in verifier.served]
    cases = {
        f"{i:02}-{safe_name(f'{one.kind} {one.name}')[:80]}.toml": data
        for i, (one, data) in enumerate(runs, 1)
    }
    report, stale = report_html(verifier, found), _written(folder)[2:]
    (folder / CASES).mkdir(parents=True, exist_ok=True)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
    about = {"format": FORMAT, "written_by": "rcpanel verify", **found.as_dict(), "cases": list(cases)}
    files.write_text(folder / SUMMARY, to_json(about, 2))
    files.write_text(folder / REPORT, report)
    for name, data in cases.items():
        files.write_text(folder / CASES / name, to_toml(plain(data)))


def headline(found: Verification) -> str:
    if found.passes:
        return f"The wall passes, at a utilisation of {found.utilisation:.2f}"
    if (found.utilisation or 0.0) > 1:
        return f"The wall fails, at a utilisation of {_above_one(found.utilisation or 0.0)}"
    return "The wall is not verified: a check has no result"


def _above_one(utilisation: float) -> str:
    if utilisation >= MOST:
        return f"over {MOST:.0f}"
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def check_table(checks: list[Check], units: Units) -> Table:
    known = {"kN": units.force, "mm": units.length, "MPa": units.stress}
    rows = []
    for one in checks:
        unit = known.get(one.unit, Unit(one.unit, 1.0))
        sizes = [
            "–" if size is None or not (one.unit or one.value != 1) else unit(size, 3)
            for size in (one.value, one.limit)
        ]
        used = "no result" if one.utilisation is None else _above_one(one.utilisation)
        rows.append([one.name, one.combination, *sizes, used, one.note, one.clause])
    failed = {i for i, one in enumerate(checks) if one.utilisation is None or one.utilisation > 1}
    return Table(
        ["Check", "Combination", "Value", "Limit", "Utilisation", "Note", "Clause"], "llrrrll", rows, failed
    )


def _strength_rows(strengths: list[Strength]) -> Iterator[list[str]]:
    for one in (one for one in strengths if one.has_result and one.reserve()):
        factors = safety.material_factor(one.scatter, one.index), one.evidence.factor(one.scatter, one.index)
        yield [
            one.combination.name,
            figure(one.mean.first_mesh_kn / one.typed, 3),
            figure(one.peak / one.typed, 3),
            f"{one.scatter:.3f}" if one.low else f"≤ {one.scatter:.3f}",
            *(f"{factor:.2f}" for factor in (*factors, one.reserve())),
            one.evidence.basis,
        ]


def _formulas(verifier: Verifier) -> Table:
    """The codes' design formulas, at characteristic strengths, under the combination that governs."""
    one = verifier.decisive
    rows = [
        [
            row["method"],
            "–" if row["utilisation"] is None else f"{row['utilisation']:.2f}",
            "; ".join(filter(None, ["outside its range" * (not row["in_range"]), row["note"]])),
        ]
        for row in verifier.formulas
    ]
    own = [["This analysis", f"{1 / one.reserve():.2f}", ""]] if one and rows and one.reserve() else []
    return Table(["Method", "Utilisation", "Note"], "lrl", own + rows, set(range(len(own))))


def report_html(verifier: Verifier, found: Verification) -> str:
    case, units = verifier.case, Units(verifier.case.units)
    worst, strength = (
        governing(verifier.checks),
        governing([one for one in verifier.checks if one.name == "strength"]),
    )
    pictured = {id(one): one for one in (worst, strength) if one and one.cracks}
    factors = [[name, figure(one.value), one.meaning, one.clause] for name, one in verifier.table.items()]
    head = ["Combination", "First mesh", "Mean", "V", "γR", "γRd", "Design", "γRd comes from"]
    versions = {name: version(name) for name in ("rcpanel", "numpy", "scipy", "numba")}
    versions |= {
        "Python": platform.python_version(),
        "record": validation.stored().get("fingerprint", {}).get("source"),
    }
    return fill(
        "verification.html",
        title=case.title or "Wall",
        signature=files.SIGNATURE,
        case=case,
        found=found,
        headline=headline(found),
        worst=worst,
        resistance=None if found.design_resistance_kn is None else units.force(found.design_resistance_kn),
        summary=check_table(worst_of_each(verifier.checks), units),
        every=check_table(verifier.checks, units),
        pictured=pictured.values(),
        strengths=Table(head, "lrrrrrrl", list(_strength_rows(verifier.strengths))),
        decisive=verifier.decisive,
        formulas=_formulas(verifier),
        actions=Table(
            ["Action", "Kind"],
            "ll",
            [[one.name, one.kind + ", with the wall's weight" * one.self_weight] for one in case.action],
        ),
        combinations=Table(
            ["Combination", "Kind", "Clause"],
            "lll",
            [[one.name, one.kind, one.clause] for one in verifier.combinations],
        ),
        factors=Table(
            ["Factor", "Value", "Meaning", "From"],
            "lrll",
            factors,
            {i for i, row in enumerate(factors) if row[3] == "given"},
        ),
        model=model_page(verifier.preview, verifier.geometry, heading=False).svg("The model"),
        assumptions=assumption_tables(verifier.assumptions, case.units).values(),
        case_text=to_toml(case_data(case)),
        versions=versions,
    )
