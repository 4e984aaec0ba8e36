"""A table of tests becomes specimens; its columns tell its kind."""

from dataclasses import replace
from pathlib import Path

from ...model.errors import InputError
from ...model.files.case_file import parse_case
from ...model.files.headings import slips
from ...model.files.tables import read_table
from . import axial_walls, frp_beams, shear_beams, shear_panels, shear_walls, slabs
from .rows import Row
from .specimen import Kind, Specimen

_KINDS = (
    *(axial_walls.KIND, shear_walls.KIND, frp_beams.KIND),
    *(shear_beams.SLENDER, shear_beams.DEEP, shear_beams.WITH_FRP, slabs.SLABS, shear_panels.PANELS),
)
COLUMNS = frozenset(column for kind in _KINDS for column in kind.columns)


def read_specimens(path: str | Path, as_shells: bool = False) -> list[Specimen]:
    """A specimen for each row. A row that cannot be used keeps its place, with the reason in `error`."""
    table = read_table(path, COLUMNS)
    # The kind that most of the columns belong to; one that lacks some counts for less.
    kind = max(
        _KINDS, key=lambda k: len({*k.columns} & {*table.named(k.columns).columns}) ** 2 / len(k.columns)
    )
    kind = shear_beams.AS_SHELLS if as_shells and kind is shear_beams.SLENDER else kind
    known = {*kind.columns, *kind.optional, "series", "specimen", "peak_kn", "account"}
    table = table.named(known)
    if missing := [column for column in kind.columns if column not in table.columns]:
        message = f"is nearest to a table of {kind.name} tests, but lacks the columns {', '.join(missing)}"
        raise InputError(message, source=str(path))
    for column in sorted(set(table.columns) - known):
        for meant in slips(column, known - set(table.columns)):
            message = f"would be ignored; name it {meant}, in that unit, or add an empty column {meant}"
            raise InputError(message, f"column {column}", str(path))
    rows = [row for index in range(len(table.rows)) if not _is_total(row := Row(table, index))]
    if not rows:
        raise InputError("has no rows; add one for each specimen", source=str(path))
    return [replace(_specimen(kind, row), table=Path(path).stem) for row in rows]


def _is_total(row: Row) -> bool:
    """Whether it is a spreadsheet's sum or mean of the rows above."""
    return f"{row.text('series')}{row.text('specimen')}".lower() in ("total", "sum", "mean", "average")


def _specimen(kind: Kind, row: Row) -> Specimen:
    line = f"line {row.table.lines[row.index]}"
    specimen = Specimen(
        row.text("series"), row.text("specimen") or line, kind.name, None, account=row.text("account")
    )
    try:
        specimen = replace(specimen, measured_kn=row.optional("peak_kn") or None)
        tables = {key: value for key, value in kind.to_case(row).items() if value}
        case = {"title": specimen.label, **tables}
        parse_case(case)
        return replace(specimen, case=case, **kind.describe(row))
    except InputError as error:
        key = error.key if line in error.key else ", ".join(filter(None, (line, error.key)))
        return replace(specimen, error=f"{key}: {error.message}")
