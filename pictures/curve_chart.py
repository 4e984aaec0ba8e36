"""The load–displacement curve, with its events and a test laid over it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..results import measures
from ..results.measured_curve import MeasuredCurve
from ..results.records import WIDEST_CRACK, Step
from ..results.solution import Solution
from ..results.wording import Units, displacement_axis, event_row, lead, leading_crack, verdict
from ..results.wording import figure as rounded
from .canvas.matplotlib_page import inset, paint
from .canvas.page import ALERT, INK, MUTED, WIDTH, Page, text_width
from .canvas.styles import BLUE, VERMILION

_HEIGHT = 290.0
_EVENT_MARKERS = "osD^vPXh"


@dataclass(frozen=True)
class Chart:
    figure: Figure
    places: dict[int, tuple[float, float]]  # of each step on the curve, as shares of the figure from top left


def curve_chart(result: Solution, test: MeasuredCurve | None = None, heading: bool = True) -> Chart:
    """The reported stage, and beside it the load against the movement out of plane, if there is any."""
    page, said, units = Page(), verdict(result), Units(result.case.units)
    shown = lead(result)
    if heading:
        page.write(result.case.title, 13, bold=True)
        page.write(". ".join(part for part in (said.load, said.mode) if part) + ".", 10)
        page.write(said.standing, 10 if result.lower_bound else 9, ALERT if result.lower_bound else MUTED)
        page.write(said.sheared, 10, ALERT)
        page.write(said.besides, 9, MUTED)
    top = page.height + 14
    page.height = top + _HEIGHT + 80
    figure = paint(page)
    rows = [row for row in result.history if row.stage in result.reported_stages]
    if leading_crack(result):
        return _crack_chart(result, figure, inset(figure, 62, top, WIDTH - 84, _HEIGHT + 30), rows)
    moved = max(abs(row.displacement_mm) for row in rows)
    bends = any(1e-3 * moved < abs(row.out_of_plane_mm) for row in rows)
    pressed = bool(result.case.stage) and any(load.vector[2] for load in result.case.stage[-1].load[:1])
    second = bends and not pressed
    axes = inset(figure, 62, top, 380 if second else WIDTH - 84, _HEIGHT)
    _plot(axes, result, "displacement_mm", displacement_axis(result))
    axes.set_ylabel(f"{shown.name.capitalize()} ({units.force.name})")
    _add_range(axes, result)
    if test:
        label = f"test ({test.name[:30]}), peak {units.force(shown(test.peak_kn))}"
        x, y = test.displacement_mm / units.length.size, shown(test.load_kn) / units.force.size
        axes.plot(x, y, color=VERMILION, linewidth=1.0, dashes=(4, 1.5), label=label, zorder=1.8)
    _add_measured_peaks(axes, result)
    _start_at_origin(axes)
    if second:
        beside = inset(figure, 462, top, WIDTH - 484, _HEIGHT)
        _plot(beside, result, "out_of_plane_mm", f"Out of plane, z ({units.length.name})")
        beside.set_ylim(axes.get_ylim())
        beside.tick_params(labelleft=False)
    handles, labels = axes.get_legend_handles_labels()
    one_row = sum(text_width(label, 8) + 30 for label in labels) < WIDTH
    below = 1 - (top + _HEIGHT + 36) / (page.height + 12)
    figure.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, below),
        ncols=len(labels) if one_row else 3 + (len(labels) > 9),
        frameon=False,
        fontsize=8.5,
        columnspacing=1.2,
        handletextpad=0.4,
    )
    points = np.array(
        [(row.displacement_mm / units.length.size, shown(row.load_kn) / units.force.size) for row in rows]
    )
    return _chart(figure, axes, rows, points)


def _chart(figure: Figure, axes: Axes, rows: list[Step], points: np.ndarray) -> Chart:
    shares = (axes.transData + figure.transFigure.inverted()).transform(points)
    return Chart(
        figure, {row.step: (float(x), float(1 - y)) for row, (x, y) in zip(rows, shares, strict=True)}
    )


def _crack_chart(result: Solution, figure: Figure, axes: Axes, rows: list[Step]) -> Chart:
    """The load stays as it is, so the curve shows how the widest crack grows."""
    length = Units(result.case.units).length
    points = np.array([(row.displacement_mm / length.size, row.readings[WIDEST_CRACK]) for row in rows])
    axes.plot(*points.T, color=BLUE, lw=1.8)
    axes.plot(*points[-1], "*", ms=11, color=INK, clip_on=False)
    axes.set_ylim(0, 1.1 * points[:, 1].max())
    axes.set_xlim(axes.get_xlim())
    axes.set_ylabel("Widest crack (mm)")
    _dress(axes, f"Displacement in the last stage ({length.name})")
    return _chart(figure, axes, rows, points)


def _add_range(axes: Axes, result: Solution) -> None:
    """A bar through the peak, over the loads at which tests would fail."""
    if result.peak_low_kn is None or result.peak_high_kn is None:
        return
    units, peak = Units(result.case.units), result.at(result.details.peak_step)
    ends = (
        lead(result)(np.copysign([result.peak_low_kn, result.peak_high_kn], peak.load_kn)) / units.force.size
    )
    label = (
        f"9 in 10 tests, {rounded(abs(ends[0]), 3)} to {units.force(lead(result)(result.peak_high_kn), 3)}"
    )
    at = [peak.displacement_mm / units.length.size] * 2
    axes.plot(at, ends, "-_", color=MUTED, lw=1.0, ms=9, label=label, zorder=1.9)


def _add_measured_peaks(axes: Axes, result: Solution) -> None:
    force, side = Units(result.case.units).force, result.at(result.details.peak_step).load_kn
    for peak in (lead(result)(one / 1e3) for one in result.case.test.peak) if result.case.test else ():
        level, label = np.copysign(peak, side) / force.size, f"test, {force(peak)}"
        axes.axhline(level, color=VERMILION, linewidth=1.0, dashes=(1, 1.5), label=label, zorder=1.8)


def _start_at_origin(axes: Axes) -> None:
    if axes.dataLim.x0 == 0 < axes.dataLim.x1:
        axes.set_xlim(left=0)
    if axes.dataLim.y0 == 0 < axes.dataLim.y1:
        axes.set_ylim(bottom=0)


def _plot(axes: Axes, result: Solution, column: str, label: str) -> None:
    units = Units(result.case.units)
    length, force, stages = units.length.size, units.force.size, result.reported_stages
    for i, stage in enumerate(stages):
        x, y = result.stage_curve(stage, column)
        y, cyclic = lead(result)(y), stage in result.cyclic_stages
        name = "analysis" if len(result.case.stage) == len(stages) == 1 else f"analysis, stage {stage[:30]}"
        axes.plot(
            x / length, y / force, "-." if i else "-", color=BLUE, lw=0.9 if cyclic else 1.8, label=name
        )
        for direction in (1, -1) if cyclic and column == "displacement_mm" else ():
            tips = measures.envelope(x, y, direction)
            axes.plot(
                tips[0] / length, tips[1] / force, ":", color=INK, label="envelope" if direction > 0 else None
            )

    def mark(step: int, name: str, marker: str, size: float, face: str) -> None:
        row = result.at(step)
        if row.stage in stages:
            load = lead(result)(row.load_kn)
            point, text = (getattr(row, column) / length, load / force), f"{name}, {units.force(load)}"
            axes.plot(
                *point, marker, ms=size, mfc=face, mec=INK, mew=0.9, label=text, clip_on=False, zorder=4
            )

    events = [event for event in result.details.events if event.name != "peak"]
    for i, event in enumerate(sorted(events, key=lambda event: event.step)):
        stage = result.at(event.step).stage
        name = event.name + f" ({stage[-1:]})" * (stage not in result.case.stage_names)
        mark(event_row(result, event).step, name, _EVENT_MARKERS[i % len(_EVENT_MARKERS)], 6.5, "white")
    name = (
        "lower bound" if result.lower_bound else "peak" if result.status == "peak_passed" else "highest load"
    )
    mark(result.details.peak_step, name, "*", 11, INK)
    _dress(axes, label)


def _dress(axes: Axes, label: str) -> None:
    axes.set_xlabel(label)
    axes.locator_params(nbins=6)
    axes.grid(color="#e2e2e2", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
