"""A report's pictures, as drawings that need nothing of each other, so that workers can share them.

Matplotlib is loaded only by the process that draws.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...model.errors import InputError
from ..plan.rows import Finding, Row
from ..plan.variants import Plan

if TYPE_CHECKING:
    from .canvas import Chart
    from .charts import Curves
    from .crack_sheet import CrackSheet

_MOST_CURVES, _MOST_MAPS, _MOST_OUTPUTS = 120, 24, 12


class Picture(NamedTuple):
    name: str  # of its file, less the suffix
    caption: str
    png: bytes


Drawing = Callable[[], Iterator["Chart"]]


def draw(drawing: Drawing) -> list[Picture]:
    from ...pictures.canvas.matplotlib_page import encode, settings

    with settings():
        return [Picture(chart.name, chart.caption, encode(chart.figure, dpi=130)) for chart in drawing()]


def of_findings(plan: Plan, rows: list[Row], findings: list[Finding]) -> list[Drawing]:
    """One for each finding."""
    kinds = [finding.kind for finding in findings]
    return [
        partial(_finding, plan, rows, finding, kinds[:place].count(finding.kind))
        for place, finding in enumerate(findings)
    ]


def of_trends(plan: Plan, rows: list[Row], findings: list[Finding]) -> list[Drawing]:
    search = plan.study.search
    targets = {record["target"] for f in findings if f.kind == "search" for record in f.records} - {None}
    return [
        partial(_trends, plan, rows, name, sorted(targets) if search and name == search.output else [])
        for name in plan.outputs[:_MOST_OUTPUTS]
    ]


def of_runs(plan: Plan, rows: list[Row], folder: Path) -> list[Drawing]:
    stored = [row for row in rows if row.folder]
    return [
        partial(function, plan, _spread(stored, most), len(stored), folder)
        for function, most in ((_curves, _MOST_CURVES), (_cracks, _MOST_MAPS))
    ]


def _spread(rows: list[Row], most: int) -> list[Row]:
    """At most this many rows, evenly from first to last."""
    return rows if len(rows) <= most else [rows[i * (len(rows) - 1) // (most - 1)] for i in range(most)]


def _finding(plan: Plan, rows: list[Row], finding: Finding, place: int) -> Iterator[Chart]:
    from .finding_charts import charts_of

    return charts_of(plan, rows, finding, place)


def _trends(plan: Plan, rows: list[Row], name: str, targets: list[float]) -> Iterator[Chart]:
    from .charts import contours, trends

    yield from trends(plan, rows, name, targets)
    yield from contours(plan, rows, name)


def _curves(plan: Plan, rows: list[Row], total: int, folder: Path) -> Iterator[Chart]:
    from .charts import Curves

    return _collected(Curves(plan), rows, total, folder)


def _cracks(plan: Plan, rows: list[Row], total: int, folder: Path) -> Iterator[Chart]:
    from .crack_sheet import CrackSheet

    return _collected(CrackSheet(plan), rows, total, folder)


def _collected(
    collector: Curves | CrackSheet, rows: Sequence[Row], total: int, folder: Path
) -> Iterator[Chart]:
    from ...results.solution import open_result

    for row in rows:
        with suppress(InputError):  # a run whose files were removed keeps its row
            collector.add(row, open_result(folder / row.folder))
    return collector.chart(total)
