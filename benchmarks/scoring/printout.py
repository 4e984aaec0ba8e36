"""What a benchmark says on the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

from ..prediction import BASE, HALF_SIZE, HALF_STEP
from .comparison import ANALYSIS, FINISHED, Cells, Entry, Line, quotient
from .scores import failure_modes, grouped, scores, spread

_LISTED = 20  # a kind with more rows shows only its outliers
_OUTLIERS = 5
_GAIN_MISS = 0.15  # of the control specimen's peak
_TOLERANCES = {HALF_SIZE: ("element size", 0.05), HALF_STEP: ("step", 0.01)}
ROW_COLUMNS = ("series", "specimen", "predicted_kn", "measured_kn", "ratio", "status", "failure_kind")
SCORE_COLUMNS = (
    "method",
    "subset",
    "rows",
    "finished",
    "count",
    "mean",
    "cov",
    "cov_within_series",
    "min",
    "max",
)
_MESH_COLUMNS = (
    "specimen",
    "group",
    "predicted_kn",
    "fine_mesh_kn",
    "mesh_excess",
    "mesh_error",
    "failure_kind",
)
CHECK_COLUMNS = ("specimen", "quantity", "unit", "predicted", "reference", "ratio", "source")


def table(rows: Sequence[Cells], columns: Sequence[str]) -> str:
    """Aligned text, without the columns that are blank throughout."""
    shown = []
    for column in columns:
        values = [row.get(column) for row in rows]
        texts = [column, *map(cell_text, values)]
        align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        if any(texts[1:]):
            shown.append([align(text, max(map(len, texts))) for text in texts])
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*shown, strict=True))


def progress(entry: Entry, variant: str) -> str:
    run, load = entry.runs[variant], entry.predicted(1, variant)[0]
    name = cell_text(entry.specimen.label) + ("" if variant == BASE else f" ({variant.replace('_', ' ')})")
    if run.error:
        return f"{name}: {run.error}"
    ratio = quotient(load, entry.specimen.measured_kn)
    compared = "" if ratio is None else f", {ratio:.2f} of the test"
    return f"{name}: {run.status}, {cell_text(load)} kN{compared}, {run.summary['solve_seconds']:.1f} s"


def summary(lines: Sequence[Line], checks: Sequence[Cells]) -> str:
    of_kind = grouped(lines, lambda line: line.specimen.kind)
    checks_of_kind = grouped(checks, lambda row: row["kind"])
    parts = []
    for kind in {**of_kind, **checks_of_kind}:
        members = of_kind.get(kind, [])
        parts += [
            f"== {kind} ==",
            *_rows(members),
            *_statistics(members),
            *_convergence([line.cells for line in members if line.cells.get("mesh_excess") is not None]),
            *_checks(checks_of_kind.get(kind, [])),
        ]
    return "\n\n".join(filter(None, parts))


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return (
            f"{value:.0f}" if abs(value) >= 100 else f"{value:.3f}" if abs(value) >= 0.1 else f"{value:.3g}"
        )
    return "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))


def _rows(lines: Sequence[Line]) -> Iterator[str]:
    if len(lines) <= _LISTED:
        yield table([line.cells for line in lines], (*ROW_COLUMNS, "predicted_gain", "measured_gain"))
        return
    ranked = sorted(
        (line for line in lines if line.ratio() is not None), key=lambda line: line.ratio() or 0.0
    )
    if len(ranked) > 2 * _OUTLIERS:
        outliers = [line.cells for line in ranked[:_OUTLIERS] + ranked[-_OUTLIERS:]]
        yield "The lowest and highest ratios:\n" + table(outliers, ROW_COLUMNS)


def main_scores(lines: Sequence[Line]) -> list[Cells]:
    """Of every method over all rows, and of the analysis by group."""
    found = [row for row in scores(lines) if row["count"] > 1]
    return [row for row in found if row["by"] == "all" or (row["by"], row["method"]) == ("group", ANALYSIS)]


def _statistics(lines: Sequence[Line]) -> Iterator[str]:
    if shown := main_scores(lines):
        yield "Predicted over measured:\n" + table(shown, SCORE_COLUMNS)
    yield "\n".join(remarks(lines))


def remarks(lines: Sequence[Line]) -> Iterator[str]:
    statuses = Counter(line.cells["status"] for line in lines)
    if set(statuses) - {*FINISHED, "not_run"}:
        yield "Statuses: " + ", ".join(f"{count} {status}" for status, count in statuses.items()) + "."
    if {"not_converged", "interrupted"} & set(statuses):
        yield "The load of a run that stopped early is a lower bound, and is counted as it stands."
    if len(seconds := [line.cells["seconds"] for line in lines if line.cells["seconds"]]) > _LISTED:
        yield f"A run takes {median(seconds):.1f} s in the median, and {max(seconds):.0f} s at most."
    if uncounted := [line.cells["specimen"] for line in lines if not line.specimen.counted]:
        yield f"Left out of the statistics, for a fault in the test: {', '.join(uncounted)}."
    yield from _gains(lines)
    if (moved := spread(line.cells["displacement_ratio"] for line in lines))["count"]:
        yield f"Displacement at the peak: median ratio {moved['median']:.2f} over {moved['count']} rows."
    if modes := failure_modes([line for line in lines if line.specimen.counted]):
        agreeing = sum(row["count"] for row in modes if row["failure_agrees"])
        yield f"The failure is of the observed kind in {agreeing} of {sum(row['count'] for row in modes)}."
    for variant, (what, limit) in _TOLERANCES.items():
        changes = [line.cells[key] for line in lines if (key := f"{variant}_change") in line.cells]
        if changes:
            steady = sum(change is not None and abs(change) < limit for change in changes)
            yield f"Half the {what} moves the peak by under {limit:.0%} in {steady} of {len(changes)}."


def _gains(lines: Sequence[Line]) -> Iterator[str]:
    """What strengthening adds to each control specimen. A design rests on that more than on the ratios."""
    controls: dict[str, list[Cells]] = {}
    for line in lines:
        known = None not in (line.cells.get("predicted_gain"), line.cells.get("measured_gain"))
        if known and line.specimen.control and line.specimen.counted:
            controls.setdefault(line.specimen.control, []).append(line.cells)
    for control, rows in controls.items():
        predicted, measured = (
            " to ".join(dict.fromkeys(f"{end(row[key] for row in rows):.0%}" for end in (min, max)))
            for key in ("predicted_gain", "measured_gain")
        )
        missed = any(abs(row["predicted_gain"] - row["measured_gain"]) > _GAIN_MISS for row in rows)
        yield f"The gain in peak load over {control} is {predicted} predicted, and {measured} measured" + (
            ": the analysis misses it." if missed else "."
        )


def _convergence(rows: Sequence[Cells]) -> Iterator[str]:
    """The default runs beside those on a fine mesh."""
    if not rows:
        return
    ranked = sorted(rows, key=lambda row: -abs(row["mesh_excess"]))
    yield "Furthest from the fine mesh:\n" + table(ranked[: 2 * _OUTLIERS], _MESH_COLUMNS)
    excess = [row["mesh_excess"] for row in rows]
    near = sum(abs(share) <= 0.04 for share in excess)
    covered = sum(row["mesh_excess"] <= 2 * (row["mesh_error"] or 0.0) + 0.03 for row in rows)
    yield (
        f"The peak is within 4% of the fine mesh's in {near} of {len(rows)}, and from {min(excess):+.1%} to "
        f"{max(excess):+.1%} in all.\nIts excess is at most twice mesh_error plus 3% in {covered}."
    )


def _checks(rows: Sequence[Cells]) -> Iterator[str]:
    by_quantity = grouped(rows, lambda row: row["quantity"])
    stopped = any(row.get("status", FINISHED[0]) not in FINISHED for row in rows)
    ordered = [row for members in by_quantity.values() for row in members]
    yield table(ordered, (*CHECK_COLUMNS, "status") if stopped else CHECK_COLUMNS)
    spreads = [
        {"quantity": name, **spread(row["ratio"] for row in members)} for name, members in by_quantity.items()
    ]
    columns = ("quantity", "count", "mean", "cov", "within_10_pct", "within_15_pct", "within_25_pct")
    yield table([found for found in spreads if found["count"] > 4], columns)
