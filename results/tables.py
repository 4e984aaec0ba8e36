"""The CSV files of a result. Units are those in the column names."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from ..model.files.safe_text import csv_text
from . import measures
from .records import CURVE_COLUMNS, CUT_FORCES, Step, reading_names
from .solution import Solution

_CUT_COLUMNS = ("name", "x1_mm", "y1_mm", "x2_mm", "y2_mm", *CUT_FORCES)
_CYCLE_COLUMNS = (
    *("stage", "cycle", "displacement_positive_mm", "load_positive_kn", "displacement_negative_mm"),
    *("load_negative_kn", "secant_stiffness_kn_per_mm", "energy_knm", "equivalent_damping"),
)


def csv_lines(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([csv_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue()


def curve_row(step: Step, readings: Sequence[str]) -> list[Any]:
    return [getattr(step, name) for name in CURVE_COLUMNS] + [step.readings.get(name) for name in readings]


def tables(result: Solution) -> dict[str, str]:
    """The text of each CSV file that applies to the result, by file name."""
    readings = reading_names(result.history)
    cuts = [
        [c.name, *c.start, *c.end, *(getattr(c, name) for name in CUT_FORCES)] for c in result.details.cuts
    ]
    loops, backbones = [], []
    for stage in result.cyclic_stages:
        x, y = result.stage_curve(stage)
        for number, c in enumerate(measures.cycles(x, y), 1):
            tips = [c.displacement_positive, c.load_positive, c.displacement_negative, c.load_negative]
            loops.append([stage, number, *tips, c.secant_stiffness, c.energy / 1e3, c.damping])
        for direction, word in ((1, "positive"), (-1, "negative")):
            points = zip(*measures.envelope(x, y, direction), strict=True)
            backbones += [[stage, word, float(d), float(load)] for d, load in points]
    found = {
        "curve.csv": ((*CURVE_COLUMNS, *readings), [curve_row(step, readings) for step in result.history]),
        "cuts.csv": (_CUT_COLUMNS, cuts),
        "cycles.csv": (_CYCLE_COLUMNS, loops),
        "envelope.csv": (("stage", "direction", "displacement_mm", "load_kn"), backbones),
    }
    return {name: csv_lines([head, *rows]) for name, (head, rows) in found.items() if rows}
