"""Pictures of a benchmark: parity, ratios against parameters, and curves over the tests."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from ...results.folder import replacing
from ..prediction import BASE
from .comparison import ANALYSIS, FINISHED, Entry, Line
from .scores import grouped, spread

#: Okabe and Ito's colours, each with a marker of its own for grey print.
STYLES = (("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D"), ("#E69F00", "v"))
TEST_COLOUR = "0.45"
CURVES_ON_A_SHEET = 20

_BAND = 0.15
_NAMED = 12  # points, up to which each gets its name
_LABELS = {
    "slenderness": "Height / thickness",
    "aspect": "Height / length",
    "fc_mpa": "fc, MPa",
    "axial_ratio": "Axial load / (A fc)",
    "rho_h_pct": "Horizontal steel, %",
    "shear_span_ratio": "Shear span / effective depth",
    "frp_stiffness_kn_mm": "FRP stiffness E t, kN/mm",
    "steel_pct": "Tension steel, %",
    "frp_width_ratio": "FRP width / beam width",
}


def panels(count: int, columns: int, size: tuple[float, float] = (4.2, 3.6)) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for plot in axes:
        plot.grid(color="0.92")
        plot.set_axisbelow(True)
    return figure, axes


def plain_ticks(axis: Axis) -> None:
    """Ordinary numbers on a logarithmic axis."""
    low, high = axis.get_view_interval()
    steps = (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 4, 6, 8)
    axis.set_major_locator(LogLocator(subs=steps) if high > 3 * low else MaxNLocator(5))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft, dpi=110)


def draw_parity(lines: Sequence[Line], path: Path, *, formulas: bool = False) -> None:
    """Predicted against measured loads: of the analysis, or a panel for each formula."""
    compared = dict.fromkeys(method for line in lines for method in line.loads if line.ratio(method))
    methods = [method for method in compared if (method != ANALYSIS) == formulas]
    if not methods:
        return
    figure, axes = panels(len(methods), 4, (4.2, 4.2) if len(methods) > 1 else (5.5, 5.5))
    measured = [line.cells["measured_kn"] for line in lines if line.cells["measured_kn"]]
    for method, plot in zip(methods, axes, strict=True):
        loads = measured + [line.loads[method] for line in lines if line.ratio(method)]
        low, high = 0.8 * min(loads), 1.25 * max(loads)
        ends = np.array([low, high])
        plot.fill_between(ends, (1 - _BAND) * ends, (1 + _BAND) * ends, color="0.9")
        plot.plot(ends, ends, color="k", linewidth=0.8)
        for members, style in _markers(lines, method):
            plot.plot(
                [x.cells["measured_kn"] for x in members], [x.loads[method] or 0 for x in members], **style
            )
        named = [line for line in lines if len(lines) <= _NAMED and line.ratio(method)]
        points = np.array([(line.cells["measured_kn"], line.loads[method] or 0) for line in named])
        for line, at in zip(named, points, strict=True):
            away = np.log(points / at)  # a name goes on the side away from the nearest other point
            nearest = away[np.linalg.norm(away, axis=1).argsort()[:2][-1]]
            text: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "size": 7}
            offset = (0, -11 if nearest[1] > 0 else 5)
            plot.annotate(line.cells["specimen"], tuple(at), offset, parse_math=False, **text)
        plot.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high))
        plot.set(xlabel="Measured, kN", ylabel="Predicted, kN", title=_headline(lines, method))
        plain_ticks(plot.xaxis)
        plain_ticks(plot.yaxis)
    axes[0].legend(fontsize="small", title=f"Shaded: ±{_BAND:.0%}", title_fontsize="small", loc="upper left")
    save(figure, path)


def draw_ratios(lines: Sequence[Line], path: Path) -> None:
    """The analysis's ratio against each parameter of the specimens."""
    names = list(dict.fromkeys(name for line in lines if line.ratio() for name in line.specimen.parameters))
    if not names:
        return
    figure, axes = panels(len(names), 3)
    for name, plot in zip(names, axes, strict=True):
        plot.axhspan(1 - _BAND, 1 + _BAND, color="0.9")
        plot.axhline(1, color="k", linewidth=0.8)
        for members, style in _markers(lines, ANALYSIS):
            plot.plot(
                [x.specimen.parameters[name] for x in members], [x.ratio() or 0 for x in members], **style
            )
        plot.set(xlabel=_LABELS.get(name, name), ylabel="Predicted / measured")
    axes[0].legend(fontsize="small")
    figure.suptitle(_headline(lines, ANALYSIS))
    save(figure, path)


def draw_curves(entries: Sequence[Entry], path: Path) -> None:
    """Each predicted curve over the measured one, or over the measured peak."""
    figure, axes = panels(len(entries), 2 if len(entries) == 4 else 4)
    for entry, plot in zip(entries, axes, strict=True):
        _draw_test(entry, plot)
        run = entry.runs[BASE]
        if run.curve is not None:
            plot.plot(*run.curve.T, color=STYLES[0][0], linewidth=1.1, label="analysis")
        note = "" if run.status in FINISHED else f"\n{run.status.replace('_', ' ')}: a lower bound"
        plot.set_title(entry.specimen.label[:48] + note, fontsize="medium", parse_math=False)
        plot.set(xlabel="Crack mouth opening, mm" if entry.specimen.mouth else "Displacement, mm")
        plot.set(ylabel="Load, kN")
    axes[0].legend(fontsize="small")
    save(figure, path)


def _draw_test(entry: Entry, plot: Axes) -> None:
    curve = entry.specimen.measured_curve
    if curve is not None and curve.shape[1] == 3:
        plot.fill_between(*curve.T, color="0.82", label="tests")
    elif curve is not None:
        plot.plot(*curve.T, color=TEST_COLOUR, linewidth=0.8, label="test")
    for sign in entry.signs if curve is None else ():
        load, moved = entry.measured(sign)
        if load:
            label = "measured peak" if sign > 0 else None
            plot.axhline(sign * load, color=TEST_COLOUR, linestyle="--", linewidth=1, label=label)
        if load and moved:
            plot.plot(
                sign * moved, sign * load, "o", color=TEST_COLOUR, label="where it came" if sign > 0 else None
            )


def _markers(lines: Sequence[Line], method: str) -> Iterator[tuple[list[Line], dict[str, Any]]]:
    """The lines of each group with its style; lower bounds and uncounted tests are hollow."""
    groups = grouped(lines, lambda line: line.specimen.group or "specimens")
    for (group, members), (colour, marker) in zip(groups.items(), cycle(STYLES)):
        plotted = (line for line in members if line.ratio(method))
        for remark, alike in grouped(plotted, lambda line: _remark(line, method)).items():
            style = {"color": colour, "marker": marker, "markersize": 4.5, "linestyle": "", "alpha": 0.8}
            yield alike, {**style, "fillstyle": "none" if remark else "full", "label": group + remark}


def _remark(line: Line, method: str) -> str:
    if not line.specimen.counted:
        return ", not counted"
    return ", lower bound" if method == ANALYSIS and line.cells["status"] not in FINISHED else ""


def _headline(lines: Sequence[Line], method: str) -> str:
    found = spread(line.ratio(method) for line in lines if line.specimen.counted)
    if found.get("cov") is None:
        return method
    zeros = sum(line.ratio(method) == 0 for line in lines)
    name = f"{method} ({zeros} at 0 kN)" if zeros else method
    return f"{name}\nmean {found['mean']:.2f}, CoV {found['cov']:.2f}, n = {found['count']}"
