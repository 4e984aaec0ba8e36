"""Trends, contours and overlaid curves."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation

from ...pictures.canvas.styles import BLUE, COLOUR_MAP, VERMILION
from ...results.solution import Solution
from ...results.wording import Units
from ..plan.keys import is_number
from ..plan.rows import LOWER_BOUND, Row, figure
from ..plan.variants import Plan
from .canvas import PENS, Chart, panels, shading
from .scale import Scale, short

_MOST_PANELS = 9
_MOST_CATEGORIES = 30


def _moving(plan: Plan, rows: list[Row]) -> list[Scale]:
    """The inputs that take more than one value. A seed has no trend."""
    scales = [Scale(plan, name) for name in plan.axes if not name.endswith(".seed")]
    return [scale for scale in scales if len({repr(scale(row)) for row in rows} - {"None"}) > 1]


def _plotted(plan: Plan, rows: list[Row], output: Scale) -> tuple[list[Row], list[Row]]:
    """The rows with a result, and those with a lower bound of it."""
    known = [row for row in rows if is_number(output(row))]
    exact = not plan.is_from_analysis(output.name) and bool(plan.study.case)
    bounds = [row for row in known if row.status in LOWER_BOUND and output.name == "peak_load_kn"]
    return [row for row in known if row.usable or exact], bounds


def trends(plan: Plan, rows: list[Row], name: str, targets: list[float]) -> Iterator[Chart]:
    """An output against each input, with a line through the rows that share the other inputs."""
    output, inputs = Scale(plan, name), _moving(plan, rows)[:_MOST_PANELS]
    results, bounds = _plotted(plan, rows, output)
    if not inputs or not results + bounds:
        return
    picture, every = panels(len(inputs))
    for axes, scale in zip(every, inputs, strict=True):
        _trend(axes, plan, scale, output, results, bounds)
        for i, target in enumerate(targets):
            axes.axhline(target / output.size, color="#1a1a1a", ls="--", lw=1, label=None if i else "target")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=7.5, framealpha=0.85, edgecolor="none")
    yield Chart(f"trend-{name}", f"{name} against each input.", picture)


def _trend(
    axes: Axes, plan: Plan, scale: Scale, output: Scale, results: list[Row], bounds: list[Row]
) -> None:
    results, bounds = ([row for row in rows if scale(row) is not None] for rows in (results, bounds))
    numeric = scale.is_numeric(results + bounds)
    categories = list(dict.fromkeys(figure(scale(row)) for row in results + bounds))
    places = {category: place for place, category in enumerate(categories)}

    def place(row: Row) -> float:
        return float(scale(row)) if numeric else places[figure(scale(row))]

    others = [Scale(plan, name) for name in plan.axes if name != scale.name]
    others = [other for other in others if len({repr(other(row)) for row in results}) > 1]
    series: dict[str, list[Row]] = defaultdict(list)
    for row in results:
        words = [(o.name, figure(o(row))) for o in others if o(row) is not None]
        series[", ".join(text if name == "name" else f"{name} = {text}" for name, text in words)].append(row)
    if plan.study.sampled or len(series) > 100:
        axes.plot([*map(place, results)], [*map(output, results)], "o", color=BLUE, ms=3.5, alpha=0.7)
        series.clear()
    few = len(series) <= len(PENS)
    shade = next((other for other in others if not few and all(is_number(other(r)) for r in results)), None)
    colours = shading([*map(shade, results)] if shade else [0.0])
    for number, (label, members) in enumerate(series.items()):
        members.sort(key=place)
        x, y = list(map(place, members)), list(map(output, members))
        colour = colours.to_rgba(shade(members[0])) if shade else BLUE
        pen: dict[str, Any] = PENS[number] if few else {"color": colour, "marker": "o"}
        line = "-" if numeric and len(set(x)) == len(x) else "none"
        axes.plot(x, y, ms=4.5, lw=1.3, ls=line, label=short(label, 60) if few else None, **pen)
    if shade:
        axes.figure.colorbar(colours, ax=axes, label=shade.label)
    if bounds:
        x, y = list(map(place, bounds)), list(map(output, bounds))
        axes.plot(x, y, "^", mfc="white", color="#1a1a1a", label="lower bound only")
    output.mark(axes, "y", results)
    scale.mark(axes, "x", results)
    if not numeric and len(categories) <= _MOST_CATEGORIES:
        axes.set_xticks(
            range(len(categories)), [short(text, 24) for text in categories], rotation=25, ha="right"
        )
        axes.margins(x=0.12)


def contours(plan: Plan, rows: list[Row], name: str) -> Iterator[Chart]:
    """An output over each pair of numeric inputs."""
    output = Scale(plan, name)
    results = _plotted(plan, rows, output)[0]
    moving = _moving(plan, results)
    numeric = [scale for scale in moving if scale.is_numeric(results)]
    if plan.study.sampled and len(moving) > 2:  # the other inputs would pass for shape
        return
    pairs = islice(combinations(numeric, 2), 6)
    fields = [(x, y, found) for x, y in pairs if (found := _field(results, x, y, output))]
    if not fields:
        return
    picture, every = panels(len(fields))
    for axes, (x, y, (mesh, values)) in zip(every, fields, strict=True):
        filled = axes.tricontourf(mesh, values, levels=10, cmap=COLOUR_MAP)
        axes.tricontour(mesh, values, levels=list(filled.levels), colors="white", linewidths=0.4)
        axes.plot(mesh.x, mesh.y, "o", ms=3.5, mfc="white", mec="#1a1a1a", mew=0.6, clip_on=False)
        picture.colorbar(filled, ax=axes, label=output.label)
        x.mark(axes, "x", results)
        y.mark(axes, "y", results)
    mean = ", as the mean over the other inputs" if len(moving) > 2 else ""
    yield Chart(f"contour-{name}", f"{name}{mean}; linear between the dots, which are the rows.", picture)


def _field(rows: list[Row], x: Scale, y: Scale, output: Scale) -> tuple[Triangulation, list[float]] | None:
    found: dict[tuple[float, float], list[float]] = defaultdict(list)
    for row in rows:
        if x(row) is not None and y(row) is not None:
            found[x(row), y(row)].append(output(row))
    # A mean over fewer rows than the others would be a mean of something else.
    most = max(map(len, found.values()), default=0)
    means = {point: float(np.mean(values)) for point, values in found.items() if len(values) == most}
    points, values = np.array(list(means), dtype=float), list(means.values())
    if len(points) < 3 or not np.ptp(points, axis=0).all() or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return None
    unit = (points - points.mean(axis=0)) / np.ptp(points, axis=0)
    if np.linalg.matrix_rank(unit, tol=1e-6) < 2:
        return None
    return Triangulation(points[:, 0], points[:, 1], Triangulation(unit[:, 0], unit[:, 1]).triangles), values


class Curves:
    """The last stage of many runs in one picture. It takes results one at a time, and keeps only curves."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._curves: list[tuple[Row, int, Any, Any]] = []

    def add(self, row: Row, result: Solution) -> None:
        stage = result.at(result.details.peak_step).stage
        self._curves.append((row, 0, *result.stage_curve(stage)))
        bowing, load = result.stage_curve(stage, "out_of_plane_mm")
        if bowing.any():
            self._curves.append((row, 1, np.abs(bowing), load))

    def chart(self, total: int) -> Iterator[Chart]:
        rows = [row for row, panel, *_ in self._curves if panel == 0]
        if not rows:
            return
        plan, units = self._plan, Units(self._plan.units)
        picture, every = panels(1 + any(panel for _, panel, *_ in self._curves))
        few = len(rows) <= len(PENS)
        scale = next((s for s in _moving(plan, rows) if s.is_numeric(rows) and not few), None)
        colours = shading([value for value in map(scale, rows) if value is not None] if scale else [0.0])
        order = {row.number: place for place, row in enumerate(rows)}
        for row, panel, moved, load in self._curves:
            x, y = moved / units.length.size, load / units.force.size
            pen: dict[str, Any] = {"color": BLUE, "marker": "o", "ms": 2.5, "lw": 0.9, "alpha": 0.6}
            if few:
                label = None if panel else short(f"{row.number}: {plan.label(row)}", 70)
                pen = {**PENS[order[row.number]], "label": label, "ms": 5, "lw": 1.3}
            elif scale:
                pen |= {
                    "color": VERMILION if scale(row) is None else colours.to_rgba(scale(row)),
                    "alpha": 0.9,
                }
            peak = [int(np.abs(y).argmax())]
            every[panel].plot(x, y, ls="-" if row.usable else "--", markevery=peak, **pen)
        for axes, name in zip(every, ("displacement", "out-of-plane movement"), strict=False):
            axes.set(xlabel=f"{name} ({units.length.name})", ylabel=f"load ({units.force.name})")
        if few:
            picture.legend(loc="outside lower center", ncols=2, fontsize=8, frameon=False)
        elif scale:
            picture.colorbar(colours, ax=every, label=scale.label)
        caption = "Load against displacement in the last stage, with each highest load marked."
        caption += " Dashed runs stopped early." * any(not row.usable for row in rows)
        if scale and None in map(scale, rows):
            caption += f" The red wall has no {scale.name}."
        caption += f" {len(rows)} of {total} runs are shown." * (len(rows) < total)
        yield Chart("curves", caption, picture)
