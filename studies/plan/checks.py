"""What is refused before anything runs."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ...model.errors import InputError, suggestion
from ...model.files.overrides import with_overrides
from ...model.schema.case import Case
from ...results.records import CUT_FORCES
from .formulas import formula_values
from .keys import case_key, is_case_key, is_number
from .rows import AT_PEAK, INVALID, REFERENCE, SUMMARY_KEYS, WORDS, Row
from .safety import check_safety, safety_columns
from .variants import Plan, spelt

_OWN_COLUMNS = ("run", "role", "reason", "warnings", "folder", "pareto", "criterion", "rank", REFERENCE)
_FORMULA_TRIES = 200


def check_names(plan: Plan) -> None:
    """Every key must exist, and every name must be known where it is used."""
    study, search = plan.study, plan.study.search
    _check_keys(plan)
    known = [*plan.variant_names, *plan.varied]
    for name, expression in study.derive.items():
        _known(plan, expression.names, known, f"[derive] {name}")
        known.append(name)
    for constraint in study.constraints:
        _known(plan, constraint.names, known, "constraints")
    if study.case:
        known += [*SUMMARY_KEYS, *safety_columns(study.safety)]
    for name, column in study.column.items():
        _known(plan, getattr(column, "names", ()), known, f"[column] {name}", results=True)
        known += [name, f"{name}_in_range"] if name in study.formulas else [name]
    numbers = {"outputs": study.outputs or []}
    others = {"inputs": study.inputs or []}
    if study.optimum:
        numbers["[optimum]"] = study.optimum.objectives
        others["[optimum] constraints"] = [name for c in study.optimum.constraints for name in c.names]
    for i, fit in enumerate(study.fit):
        numbers[f"fit.{i}"] = [
            fit.observed,
            fit.formula,
            *(n for n in fit.factor.names if n not in fit.start),
        ]
        if taken := fit.start.keys() & set(known):
            raise InputError(f"{min(taken)} is a column already; give the unknown another name", f"fit.{i}")
    if search:
        numbers["[search]"] = [search.output, *(name for name in search.target.names if name != REFERENCE)]
    for place, names in (numbers | others).items():
        _known(plan, names, known, place, results=True)
        if place in numbers and (words := WORDS.intersection(names)):
            raise InputError(f"{min(words)} is text, and a number is needed here", place)


def _check_keys(plan: Plan) -> None:
    study = plan.study
    feeding = {name for expression in study.derive.values() for name in expression.names}
    tables: dict[str, Iterable[str]] = {
        "vary": study.vary,
        "variant": [] if study.table else [name for name in plan.variant_names if name != "name"],
        "derive": study.derive,
        "search": [*plan.varied[len(study.vary) :], *((study.search and study.search.reference) or ())],
    }
    for table, keys in tables.items():
        for key in keys:
            # A plain name is a parameter of the study, as long as a derived key draws on it.
            if study.case and ("." in key or key not in feeding):
                spelt(key, table)
    given = Counter([*plan.input_names, *study.column, *study.fixed])
    if twice := [name for name, count in given.items() if count > 1]:
        raise InputError("is given in two places; keep one", twice[0])
    taken = {*_OWN_COLUMNS, *SUMMARY_KEYS, *safety_columns(study.safety)} - {"title"}
    # A table may be an earlier results.csv, or hold a `criterion` of its own, unless a run would hide it.
    for name in given:
        listed = study.table and name in plan.variant_names
        if name in taken and not (listed and (not study.case or name in _OWN_COLUMNS)):
            raise InputError("is a column that the study writes itself; choose another name", name)
    if keys := [name for name in study.column if is_case_key(name)]:
        raise InputError("is a key of the case; set it under [derive]", f"[column] {keys[0]}")


def _known(plan: Plan, names: Iterable[str], known: list[str], place: str, *, results: bool = False) -> None:
    for name in names:
        if name in known or (plan.study.table and name.lower() in plan.variant_names):
            continue
        if plan.study.case and (is_case_key(name) or (results and name.startswith(AT_PEAK))):
            continue
        hint = suggestion(name, known)
        if plan.study.case and not results and (name in SUMMARY_KEYS or name in plan.study.column):
            hint = "limits on results belong in `constraints` under [optimum]"
        elif plan.study.case and name.lower().partition(".")[0] in Case.model_fields:
            try:
                hint = f"did you mean {case_key(name)}?"
            except ValueError as error:
                hint = str(error)
        raise InputError(f"`{name}` is not known here; {hint}", place)


def check_rows(plan: Plan) -> None:
    """Each key must apply to some row, and some row must be a valid case."""
    study = plan.study
    for constraint in study.constraints:
        for name in constraint.names:
            if all(plan.value(row, name) is None for row in plan.rows):
                raise InputError(f"{name} has no value in any row; give it in the case", "constraints")
    for name in plan.outputs:
        values = [plan.value(row, name) for row in plan.rows]
        if not (plan.is_from_analysis(name) or name in study.column or any(map(is_number, values))):
            raise InputError("has no number in any row", name)
    if not study.case:
        return
    _check_places(plan, plan.rows)
    first = _first_sound(plan, plan.rows)
    if study.search and study.search.reference is not None:
        _first_sound(plan, (plan.reference(row) for row in plan.rows))
    if study.safety:
        check_safety(plan.case(first), study.safety)
    _check_formulas(plan)
    _check_readings(plan, first)


def _check_places(plan: Plan, rows: list[Row]) -> None:
    """Refuse a key such as `opening.3.width` where no row has such an opening."""
    applied: set[str] = set()
    refused: dict[str, InputError] = {}
    for row in rows:
        if not row.inputs.keys() <= applied:
            try:
                with_overrides(plan.base, plan.overrides(row))
                applied.update(row.inputs)
            except InputError as error:
                refused |= dict.fromkeys(row.inputs, error)
    for key in refused.keys() - applied:
        raise refused[key]


def _first_sound(plan: Plan, rows: Iterable[Row]) -> Row:
    faults = []
    for row in rows:
        try:
            if row.status == INVALID:
                raise InputError(row.reason)
            plan.case(row)
            return row
        except InputError as error:
            faults.append((row, error))
    raise nothing_valid(plan, *faults[0])


def nothing_valid(plan: Plan, row: Row, fault: object) -> InputError:
    return InputError(f"no row gives a valid case. With {plan.label(row)}: {fault}", source=str(plan.path))


def _check_formulas(plan: Plan) -> None:
    missing: dict[str, Any] = dict(plan.study.formulas)
    faults: dict[str, str] = {}
    for row in plan.rows[:: 1 + len(plan.rows) // _FORMULA_TRIES]:
        if not missing:
            return
        try:
            case = plan.case(row)
        except InputError:
            continue
        _, faults = formula_values(case, missing)
        missing = {name: missing[name] for name in faults}
    for name, fault in faults.items():
        raise InputError(fault, f"[column] {name}")


def _check_readings(plan: Plan, row: Row) -> None:
    """A name under `peak.` must be that of a gauge, a storey's drift or a cut's force."""
    case = plan.case(row)
    readings = ["out_of_plane_mm", *(g.name + "_mm" * (g.measure in "xyz") for g in case.gauge)]
    readings += [f"storey_{number}_drift" for number, _ in enumerate(case.panel.storeys, 1)]
    readings += [f"{cut.name}.{force}" for cut in case.cut for force in CUT_FORCES]
    known = [AT_PEAK + reading for reading in readings]
    for name in plan.study.names_read:
        if name.startswith(AT_PEAK) and name not in (*known, *plan.input_names, *plan.study.column):
            raise InputError(f"the case has no such gauge or cut; {suggestion(name, known)}", name)
