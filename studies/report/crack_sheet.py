"""The crack maps of many runs on one page."""

import textwrap
from collections.abc import Iterator

import numpy as np

from ...pictures import plane_views
from ...pictures.canvas import styles
from ...pictures.canvas.matplotlib_page import paint
from ...pictures.canvas.page import ALERT, INK, MARGIN, MUTED, RULE, WIDTH, Label, Page, Style, text_width
from ...pictures.crack_map import CrackMap
from ...results.records import Array
from ...results.solution import Solution
from ...results.wording import Units
from ..plan.rows import Row
from ..plan.variants import Plan
from .canvas import Chart
from .scale import short

_GAP, _TALLEST, _TEXT = 14.0, 220.0, 7.5  # points


class CrackSheet:
    """Takes results one at a time, and keeps only their drawings, in mm from each wall's top left corner."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._tiles: list[tuple[Row, str, Array, dict[Style, list[Array]]]] = []

    def add(self, row: Row, result: Solution) -> None:
        step = result.nearest_stored(result.details.peak_step)
        state = result.fields(step)
        face = max(plane_views.faces(result.geometry), key=lambda f: state.crack_width[f.side][f.cells].sum())
        page = CrackMap(result, [face]).page(step, heading=False)
        corners = np.concatenate(page.paths[styles.OUTLINE])
        low, high = corners.min(axis=0), corners.max(axis=0)
        size = (high - low) * (face.box[2] - face.box[0]) / (high - low)[0]
        # The map's rulers and legend lie outside the wall.
        paths = {
            style: [
                (path - low) * size[0] / (high - low)[0] for path in found if path[:, 1].min() < high[1] + 5
            ]
            for style, found in page.paths.items()
            if style != RULE
        }
        self._tiles.append((row, face.title.partition(" ")[0].lower(), size, paths))

    def chart(self, total: int) -> Iterator[Chart]:
        if not self._tiles:
            return
        columns = 2 if len(self._tiles) in (1, 2, 4) else 3 if len(self._tiles) <= 9 else 4
        cell = (WIDTH - 2 * MARGIN + _GAP) / columns
        widest, tallest = np.max([size for _, _, size, _ in self._tiles], axis=0)
        scale = min((cell - _GAP) / widest, _TALLEST / tallest)
        page, force = Page(), Units(self._plan.units).force
        letters = int((cell - _GAP) / text_width("x", 0.95 * _TEXT))
        for first in range(0, len(self._tiles), columns):
            top, lines = page.height, 0
            for column, (row, face, size, paths) in enumerate(self._tiles[first : first + columns]):
                left, base = MARGIN + column * cell, top + tallest * scale
                for style, found in paths.items():
                    page.lines(style, (path * scale + (left, base - size[1] * scale) for path in found))
                load = "at least " * (not row.usable) + force(row.results["peak_load_kn"])
                heading = f"Run {row.number}: {load}" + f", {face} face" * bool(face)
                page.labels.append(
                    Label(left, base + 12, heading, _TEXT, "left", INK if row.usable else ALERT, True)
                )
                label = short(self._plan.label(row), 200).replace(" = ", "\xa0=\xa0")
                words = textwrap.wrap(label, letters, max_lines=3)
                for line, text in enumerate(words):
                    page.labels.append(Label(left, base + 22 + 9.5 * line, text, _TEXT, colour=MUTED))
                lines = max(lines, len(words))
            page.height = top + tallest * scale + 26 + 9.5 * lines
        page.height -= 14
        marks = [
            s for s in page.paths if s.label and s not in (*styles.CRACKS, styles.CLOSED, styles.CONCRETE)
        ]
        page.legend([*styles.CRACKS, styles.CLOSED], "Crack width (mm)")
        page.legend(marks)
        shown = f" {len(self._tiles)} of {total} runs are shown." * (len(self._tiles) < total)
        yield Chart(
            "cracks",
            f"Cracks at the highest load, on the more cracked face, to one scale.{shown}",
            paint(page),
        )
