"""Crack maps: lines by width, crushed zones, and the state of the steel and the FRP."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..results import records
from ..results.likeness import failure_class
from ..results.records import Array, Fields
from ..results.solution import Solution
from ..results.wording import Units, figure, step_caption
from .canvas import styles
from .canvas.page import Frame, Page, Style
from .crack_lines import CrackLine, Tracer, crossing
from .map_layout import add_heading, add_views, covered, joined
from .plane_views import Sheet

_MARKS = (
    *(
        styles.CRACKED,
        styles.CRUSHED,
        styles.SHEARED,
        styles.BAR,
        styles.YIELDED,
        styles.GRID_YIELDED,
        styles.BROKEN,
        styles.PULLED_OUT,
    ),
    *(styles.FRP, styles.FRP_LINE, styles.DEBONDED, styles.FRP_BROKEN, styles.FAILED),
)


def marks_on(page: Page) -> list[Style]:
    """What a legend has to explain, besides the cracks."""
    return [style for style in _MARKS if style in page.paths]


def by_width(line: CrackLine) -> Iterator[tuple[Style, slice]]:
    """The stretches of a line's points that fall in one class of width."""
    classes = np.where(line.widths > 0, np.searchsorted(styles.CRACK_LIMITS, line.widths), -1)
    ends = [0, *(np.flatnonzero(np.diff(classes)) + 1).tolist(), len(classes)]
    for start, end in pairwise(ends):
        yield styles.CRACKS[classes[start]] if classes[start] >= 0 else styles.CLOSED, slice(start, end + 1)


class CrackMap:
    """Draws chosen views of a result at any step."""

    def __init__(self, result: Solution, shown: list[Sheet]) -> None:
        self._result, self._shown = result, shown
        self._tracers = [Tracer(sheet) for sheet in shown]
        self._strips: dict[tuple[Sheet, bytes], BaseGeometry] = {}

    def caption(self, step: int) -> str:
        state, length = self._result.fields(step), Units(self._result.case.units).length
        widest = max(
            float((state.crack_width[s.side] * crossing(s, state))[s.cells].max()) for s in self._shown
        )
        inches = f" ({length(widest, 2)})" if length.name != "mm" else ""
        cracks = f"Widest crack {figure(widest, 2)} mm{inches}." if widest > 0 else "No open crack in view."
        if not widest and self._result.case.concrete.model in ("elastic", "masonry"):
            cracks = "The material is elastic, so cracking was not analysed."
        return f"{step_caption(self._result, step)}. {cracks}"

    def page(self, step: int, heading: bool = True) -> Page:
        page = Page()
        if heading:
            add_heading(page, self._result, self.caption(step))
        self.draw(page, add_views(page, self._result, self._shown, self._result.fields(step).active), step)
        marks = marks_on(page)
        page.legend([*styles.CRACKS, styles.CLOSED], "Crack width (mm)")
        page.legend(marks)
        return page

    def draw(self, page: Page, frames: list[Frame], step: int) -> None:
        """Each view in its frame."""
        state, reverse = self._result.fields(step), self._reverse(step)
        for sheet, tracer, frame in zip(self._shown, self._tracers, frames, strict=True):
            page.area(styles.CONCRETE, frame.shape(sheet.region(state.active)))
            page.area(
                styles.CRUSHED, frame.shape(sheet.region(state.active & (state.crushing[sheet.side] > 1)))
            )
            page.area(styles.SHEARED, frame.shape(sheet.region(self._sheared(step))))
            page.area(styles.CRACKED, frame.shape(sheet.region(state.active & state.cracked[sheet.side])))
            self._add_steel(page, sheet, frame, state)
            self._add_frp(page, sheet, frame, state)
            if sheet.axis == 2:
                self._add_failure(page, frame, step)
            for line in tracer.trace(state):
                points = frame(line.points)
                for style, stretch in by_width(line):
                    page.lines(style, [points[stretch]])
            if reverse is not None:
                page.lines(styles.CLOSED, (frame(line.points) for line in tracer.trace(reverse)))

    def _add_failure(self, page: Page, frame: Frame, step: int) -> None:
        """From the peak on, the place that the verdict names."""
        result, summary = self._result, self._result.summary
        if summary.get("failure_x_mm") is None or step < result.details.peak_step:
            return
        place = frame(np.array([[result.failure_x_mm, result.failure_y_mm]]))
        if summary.get("failure_kind") == "bar pull-out":
            page.symbols(styles.PULLED_OUT, place)
        elif result.status == "peak_passed":
            page.symbols(styles.FAILED, place)

    def _sheared(self, step: int) -> Array:
        """At the peak, the shear failure that is about to happen."""
        result = self._result
        shears = failure_class(result.summary.get("failure_kind")) == "shear"
        failing = shears and step == result.details.peak_step and result.status == "peak_passed"
        later = [
            row.step
            for row in result.history
            if row.stage == result.at(step).stage and row.step in result.stored_steps
        ]
        return result.fields(later[-1] if failing else step).sheared

    def _reverse(self, step: int) -> Fields | None:
        """The furthest earlier state on the other side of a cycle, whose cracks cross those of this step."""
        result, row = self._result, self._result.at(step)
        if row.stage not in result.cyclic_stages:
            return None
        stored = set(result.stored_steps)
        earlier = [r for r in result.history if r.stage == row.stage and r.step < step and r.step in stored]
        opposite = [r for r in earlier if r.displacement_mm * row.load_kn < 0 and r.load_kn * row.load_kn < 0]
        return result.fields(max(opposite, key=lambda r: abs(r.displacement_mm)).step) if opposite else None

    def _add_steel(self, page: Page, sheet: Sheet, frame: Frame, state: Fields) -> None:
        bars = self._result.geometry.bars
        seen = state.bar_active & sheet.shows(bars)
        ends = frame(bars[:, :, sheet.axes])
        if sheet.axis != 2:
            across = np.abs(ends[:, 1] - ends[:, 0]).max(axis=1) < 0.01
            page.symbols(styles.BAR_END, ends[seen & across, 0])
            page.symbols(styles.YIELDED, ends[seen & across & (state.bar_state == records.YIELDED), 0])
        page.lines(styles.BAR, joined(ends[seen]))
        page.lines(styles.YIELDED, joined(ends[seen & (state.bar_state == records.YIELDED)]))
        page.symbols(styles.BROKEN, ends[seen & (state.bar_state == records.BROKEN)].mean(axis=1))
        cells, centres = sheet.centres
        grid = np.where(state.active, state.grid_state, records.ELASTIC)[cells]
        page.symbols(styles.GRID_YIELDED, frame(centres[grid == records.YIELDED]))
        page.symbols(styles.BROKEN, frame(centres[grid == records.BROKEN]))

    def _add_frp(self, page: Page, sheet: Sheet, frame: Frame, state: Fields) -> None:
        geometry = self._result.geometry
        seen = state.frp_active & sheet.shows(geometry.frp)
        if not seen.any():
            return
        ends = geometry.frp[:, :, sheet.axes]
        flat = seen & (geometry.frp_width > 0) & (sheet.axis == 2)
        wall = sheet.region(state.active)
        page.area(styles.FRP, frame.shape(self._covered(sheet, flat) & wall))
        page.area(styles.DEBONDED, frame.shape(self._covered(sheet, flat & state.frp_debonded) & wall))
        page.lines(styles.FRP_LINE, joined(frame(ends[seen & ~flat])))
        loose = shapely.multilinestrings(joined(frame(ends[seen & ~flat & state.frp_debonded])))
        page.area(styles.DEBONDED, loose.buffer(4, cap_style="flat"))
        page.symbols(styles.FRP_BROKEN, frame(ends[seen & state.frp_broken].mean(axis=1)))

    def _covered(self, sheet: Sheet, chosen: Array) -> BaseGeometry:
        key, geometry = (sheet, np.packbits(chosen).tobytes()), self._result.geometry
        if key not in self._strips:
            self._strips[key] = covered(geometry.frp[chosen][:, :, sheet.axes], geometry.frp_width[chosen])
        return self._strips[key]
