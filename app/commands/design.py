"""`rcpanel design`."""

import json
import math
from typing import Annotated, Any

from cyclopts import Parameter

from rcpanel.model.files.case_file import load_case
from rcpanel.model.files.overrides import parse_overrides
from rcpanel.model.units import INCH, KIP, KSI
from rcpanel.results.wording import Units

from ..terminal import Settings, warn

#: The US unit for each unit of the rows, and its size in that unit.
_US_UNITS = {
    "kN": ("kip", KIP / 1e3),
    "kN m": ("kip ft", KIP * 12 * INCH / 1e6),
    "kN/mm": ("kip/in", KIP / 1e3 / INCH),
    "mm": ("in", INCH),
    "mm4": ("in4", INCH**4),
    "MPa": ("ksi", KSI),
}
_NONE = (
    "no formula applies to this case. They cover a wall that stands on its base with a last stage that "
    "pushes it down or along its length, a wall with tubes, a reinforced beam or strip whose forces follow "
    "from statics alone, and a pressure on a patch; see docs/design.md"
)


def design(
    case: str,
    /,
    *,
    as_json: Annotated[bool, Parameter(name="--json")] = False,
    factored: bool = False,
    set_: Settings = None,
) -> int:
    """Evaluate the code and research formulas for a case.

    Parameters
    ----------
    case
        A TOML file, or the name of a shipped case such as door-wall.
    as_json
        Print a list of rows as JSON, in kN and mm.
    factored
        Apply each method's design factors. Left out: nominal values.
    set_
        KEY=VALUE to change in the case, such as opening.0.width=600. May be repeated.
    """
    wall = load_case(case, parse_overrides(set_ or []))

    from rcpanel.design.evaluate import evaluate

    rows = evaluate(wall, factored)
    if as_json:
        print(json.dumps(rows, indent=2, allow_nan=False))
    elif rows:
        print(wall.title or case)
        if factored:
            print("Design values. fc and fy count as typed: give specified strengths, not means.\n")
        else:
            print("Nominal values, with no safety factor. Add --factored for design values.\n")
        print(_table(rows, wall.units), *_loads(rows, wall.units), sep="\n")
    if not rows:
        warn([_NONE])
    return 0


def _table(rows: list[dict[str, Any]], units: str) -> str:
    """Aligned columns, with each note once beneath them."""
    notes: dict[str, int] = {}
    lines = [("Method", "Quantity", "Value", "Unit", "In range", "Notes")]
    for before, row in zip([{}, *rows], rows, strict=False):
        unit, size = (_US_UNITS if units == "US" else {}).get(row["unit"], (row["unit"], 1.0))
        value = row["value"] / size
        marks = sorted(notes.setdefault(note, len(notes) + 1) for note in row["note"].split("; ") if note)
        method = "" if before.get("method") == row["method"] else row["method"]
        figure = f"{value:.0f}" if 1e3 <= value < 1e6 else f"{value:.4g}"
        in_range = "yes" if row["in_range"] else "NO"
        lines.append((method, row["quantity"], figure, unit, in_range, ", ".join(map(str, marks))))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    table = [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, "<<><<<", widths, strict=True))
        for line in lines
    ]
    footnotes = [f"{number:>2}  {note}" for note, number in notes.items()]
    return "\n".join(line.rstrip() for line in [*table, "", *footnotes]).rstrip()


def _loads(rows: list[dict[str, Any]], units: str) -> list[str]:
    """The peak load that each method predicts, where its row shows another force, such as a shear."""
    force = Units(units).force
    lines = [
        f"  {row['method']}: {force(row['capacity_kn'])}"
        for row in rows
        if row["capacity_kn"] is not None and not math.isclose(row["capacity_kn"], row["value"], rel_tol=0.01)
    ]
    return ["", "The last stage's first load at failure:", *lines] * bool(lines)
