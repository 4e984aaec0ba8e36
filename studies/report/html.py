"""A study's report: one HTML file that works offline."""

import base64
from collections.abc import Callable, Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from ...model.files.safe_text import safe_name
from ..plan.rows import LOWER_BOUND, Finding, Row, figure
from ..plan.variants import Plan
from . import csv_files, drawings
from .run_warnings import run_warnings
from .scale import Scale

_MOST_ROWS, _MOST_WARNINGS = 500, 30

#: Gives the pictures of each drawing.
Painter = Callable[[Sequence[drawings.Drawing]], list[list[drawings.Picture]]]


def build_report(
    plan: Plan, rows: list[Row], findings: list[Finding], folder: Path, painter: Painter
) -> tuple[str, dict[str, bytes]]:
    """The page, and its pictures as PNG files by name."""
    pictures: dict[str, bytes] = {}

    def embedded(count: int) -> list[dict[str, str]]:
        """The pictures of the next `count` drawings."""
        shown = []
        for picture in (picture for _ in range(count) for picture in next(drawn)):
            name = safe_name(picture.name)
            name += f"-{len(pictures)}" * (f"{name}.png".lower() in map(str.lower, pictures))
            pictures[f"{name}.png"] = picture.png
            shown.append({"caption": picture.caption, "data": base64.b64encode(picture.png).decode()})
        return shown

    ordinary = [row for row in rows if row.ordinary]
    of_trends, of_runs = drawings.of_trends(plan, ordinary, findings), drawings.of_runs(plan, rows, folder)
    drawn = iter(painter([*drawings.of_findings(plan, ordinary, findings), *of_trends, *of_runs]))
    sections = [(finding, embedded(1)) for finding in findings]
    trends, runs = embedded(len(of_trends)), embedded(len(of_runs))
    template = (files(__package__) / "report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters["figure"] = figure
    environment.globals["columns"] = lambda records: list(dict.fromkeys(n for r in records for n in r))
    page = environment.from_string(template).render(
        plan=plan,
        statuses=csv_files.statuses(rows),
        unusable=sum(not row.usable for row in rows),
        sections=sections,
        trends=trends,
        runs=runs,
        rows=[_record(plan, row) for row in rows[:_MOST_ROWS]],
        total=len(rows),
        most=_MOST_ROWS,
        dropped=[{**row.inputs, "breaks": row.reason} for row in plan.dropped[:_MOST_ROWS]],
        warnings=run_warnings(rows, folder)[:_MOST_WARNINGS],
        source=plan.text,
        version=version("rcpanel"),
    )
    return page, pictures


def _record(plan: Plan, row: Row) -> dict[str, Any]:
    record: dict[str, Any] = {"run": row.number}
    record |= {"role": csv_files.role(row)} if plan.study.search or plan.study.safety else {}
    names = [*(plan.axes or plan.input_names[:6]), *plan.outputs, *["peak_load_kn"] * plan.needs_analysis]
    for scale in (Scale(plan, name) for name in names):
        value = scale(row)
        if row.status in LOWER_BOUND and plan.is_from_analysis(scale.name):
            value = f"≥ {figure(value)}" if scale.name == "peak_load_kn" else None
        record[scale.label] = value
    record |= {"criterion": row.results.get("criterion")} if plan.study.optimum else {}
    record["status"] = row.status.replace("_", " ")
    if plan.needs_analysis:
        record |= {"mode, or reason": row.reason or row.results.get("failure_mode"), "folder": row.folder}
    elif row.reason:
        record["reason"] = row.reason
    return record
