"""A result as the page shows it: its verdict, its curve, and a map at any step."""

import threading
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..model.errors import InputError
from ..pictures.canvas import styles
from ..pictures.canvas.page import Frame, Page, Style, path_data
from ..pictures.crack_map import CrackMap, marks_on
from ..pictures.fields import QUANTITIES, Quantity, available, levels
from ..pictures.map_layout import strips, views
from ..pictures.plane_views import Sheet
from ..results.records import WIDEST_CRACK, Array, Fields
from ..results.solution import Solution
from ..results.wording import (
    Units,
    displacement_axis,
    figure,
    lead,
    leading_crack,
    step_caption,
    verdict,
    verdict_lines,
)

_SIDE = 600.0  # points: the longer side of a view, which sets the size of hatching and symbols


class Inspection:
    def __init__(self, result: Solution) -> None:
        self.result, self._units = result, Units(result.case.units)
        self._cracks: dict[int, CrackMap] = {}
        self._drawing = threading.Lock()

    @cached_property
    def _views(self) -> list[Sheet]:
        return views(self.result)

    def overview(self) -> dict[str, Any]:
        result, units, total = self.result, self._units, lead(self.result)
        rows = [row for row in result.history if row.stage in result.reported_stages]
        height = f"{total.name.capitalize()} ({units.force.name})"
        ys, ends = [total(row.load_kn) / units.force.size for row in rows], None
        if leading_crack(result):
            height, ys = "Widest crack (mm)", [row.readings[WIDEST_CRACK] for row in rows]
        elif result.peak_low_kn is not None and result.peak_high_kn is not None:
            way = result.at(result.details.peak_step).load_kn
            ends = (
                total(np.copysign([result.peak_low_kn, result.peak_high_kn], way)) / units.force.size
            ).tolist()
        curve: list[dict[str, Any]] = [
            {"stage": row.stage, "step": row.step, "point": (row.displacement_mm / units.length.size, y)}
            for row, y in zip(rows, ys, strict=True)
        ]
        for first in {row["stage"]: row for row in reversed(curve)}.values():  # where its stage sets out from
            begins = total(result.stage_curve(str(first["stage"]))[1][0]) / units.force.size
            first["start"] = ys[0] if leading_crack(result) else float(begins)
        names = {name: QUANTITIES[name].label for name in available(result.geometry)[1:]}
        return {
            "headline": verdict(result).load,
            "lines": verdict_lines(result)[1:],
            "status": result.status,
            "seconds": result.solve_seconds,
            "elements": result.elements,
            "warnings": result.warnings,
            "axes": [displacement_axis(self.result), height],
            "curve": curve,
            "range": ends,
            "steps": result.stored_steps,
            "peak": result.nearest_stored(result.details.peak_step),
            "fields": {"cracks": "Cracks", **names},
            "views": [sheet.title.partition(",")[0] for sheet in self._views],
        }

    def _sheet(self, view: int) -> Sheet:
        if not 0 <= view < len(self._views):
            raise InputError(f"there is no view {view}")
        return self._views[view]

    def map(self, view: int, step: int, field: str) -> dict[str, Any]:
        """Paths are in tenths of a point from the top left of `box`, with `scale` points to a mm."""
        sheet, state, page = self._sheet(view), self.result.fields(step), Page()
        if field not in available(self.result.geometry):
            raise InputError(f"this result has no field {field!r}")
        left, bottom, right, top = sheet.box
        frame = Frame(sheet.box, 0.0, 0.0, _SIDE / max(right - left, top - bottom))
        with self._drawing:
            page.area(styles.OUTLINE, frame.shape(sheet.region(state.active)))
            if field == "cracks":
                cracks = self._cracks[view] = self._cracks.get(view) or CrackMap(self.result, [sheet])
                cracks.draw(page, [frame], step)
                caption, title = cracks.caption(step), "Crack width (mm)"
                legend = [*styles.CRACKS, styles.CLOSED, *marks_on(page)]
            else:
                page.area(styles.CONCRETE, frame.shape(sheet.region(state.active)))
                legend = self._paint(page, frame, sheet, state, QUANTITIES[field])
                caption, title = f"{step_caption(self.result, step)}.", QUANTITIES[field].title(self._units)
        return {
            "box": sheet.box,
            "scale": frame.scale,
            "elevation": sheet.axis == 2,
            "caption": caption,
            "title": title,
            "legend": [vars(style) for style in legend],
            "layers": [vars(style) | {"path": path_data(paths)} for style, paths in page.layers],
        }

    def _values(self, sheet: Sheet, state: Fields, quantity: Quantity) -> Array:
        """Of each element, bar or strip, in the unit that is shown."""
        values = np.nan_to_num(quantity.values(state, sheet.side)) / quantity.unit(self._units).size
        return values[self.result.geometry.cells].mean(axis=1) if quantity.on == "nodes" else values

    def _lines(self, sheet: Sheet, state: Fields, quantity: Quantity) -> tuple[Array, Array]:
        """The bars or strips that are in view, and their ends."""
        geometry = self.result.geometry
        segments = geometry.bars if quantity.on == "bars" else geometry.frp
        seen = np.flatnonzero(quantity.active(state, geometry) & sheet.shows(segments))
        return seen, segments[seen][:, :, sheet.axes]

    def _paint(
        self, page: Page, frame: Frame, sheet: Sheet, state: Fields, quantity: Quantity
    ) -> list[Style]:
        """Each element in the colour of its own value, which is the one under the pointer."""
        from matplotlib import colormaps
        from matplotlib.colors import to_hex

        if thin := quantity.on in ("bars", "frp"):
            which, lines = self._lines(sheet, state, quantity)
            wide = (
                self.result.geometry.frp_width[which] * (sheet.axis == 2)
                if quantity.on == "frp"
                else 0 * which
            )
            shapes = frame(strips(lines, np.maximum(wide, 1.5 / frame.scale)))
        else:
            there = state.active[sheet.cells]
            which, shapes = sheet.cells[there], frame(sheet.points[sheet.triangles[there]])
        values = self._values(sheet, state, quantity)[which]
        # A few cells at a corner or in a crack would take all the colours.
        bounds = levels(values if thin or not values.size else np.percentile(values, [2, 98]), 10)
        classes = np.clip(np.searchsorted(bounds, values) - 1, 0, len(bounds) - 2)
        colours, legend = colormaps[styles.COLOUR_MAP + "_r" * quantity.reverse], []
        for i in range(len(bounds) - 1):
            colour = to_hex(colours(i / max(len(bounds) - 2, 1)))
            level = 2 + int(np.argsort(np.argsort(np.abs(bounds)))[i]) * thin  # the larger value lies on top
            own = values[classes == i]
            ends = own.min(initial=bounds[i]), own.max(initial=bounds[i + 1])
            label = " to ".join(figure(round(end, 3), 3) for end in ends)
            legend.append(Style(label, level, colour, 0.5, fill=colour))
            page.lines(legend[-1], shapes[classes == i])
        return legend

    def values_at(self, view: int, step: int, x: float, y: float) -> list[tuple[str, str]]:
        """The state of the element at a point of a view, and of the bars and FRP there."""
        sheet, state, point = self._sheet(view), self.result.fields(step), shapely.Point(x, y)
        if (cell := sheet.cell_at(point)) is None or not state.active[cell]:
            return []
        place = ", ".join(self._units.length(value) for value in (x, y))
        found = [(", ".join("xyz"[axis] for axis in sheet.axes), place)]
        found.append(("Crack width", f"{figure(state.crack_width[sheet.side, cell], 2)} mm"))
        for quantity in (QUANTITIES[name] for name in available(self.result.geometry)[1:]):
            values, own = self._values(sheet, state, quantity), np.array([cell])
            if quantity.on in ("bars", "frp"):
                seen, ends = self._lines(sheet, state, quantity)
                half = self.result.geometry.frp_width[seen] / 2 if quantity.on == "frp" else 0.0
                own = seen[
                    shapely.distance(shapely.linestrings(ends), point) <= half + np.ptp(sheet.points) / 150
                ]
            if own.size:
                most = values[own[np.argmax(np.abs(values[own]))]]
                found.append(
                    (quantity.label, f"{figure(round(most, 6), 3)} {quantity.unit(self._units).name}")
                )
        return found
