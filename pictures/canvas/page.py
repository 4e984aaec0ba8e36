"""A drawing as paths and labels on a page, for matplotlib to paint or for the report to show as SVG.

Coordinates are in points from the top left corner.
"""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...results.records import Array

WIDTH, MARGIN = 720.0, 20.0
INK, MUTED, ALERT = "#1a1a1a", "#5c5c5c", "#a63d00"

Box = tuple[float, float, float, float]  # left, bottom, right, top on the wall
Symbol = Literal["cross", "diamond", "dot", "halo", "ring", "triangle"]

_CIRCLE = np.column_stack([np.cos(np.linspace(0, 2 * np.pi, 13)), np.sin(np.linspace(0, 2 * np.pi, 13))])
_SYMBOLS: dict[Symbol, list[Array]] = {
    "cross": [np.array([[-4, -4], [4, 4]]), np.array([[-4, 4], [4, -4]])],
    "diamond": [np.array([[-4, 0], [0, 4], [4, 0], [0, -4], [-4, 0]])],
    "dot": [1.7 * _CIRCLE],
    "triangle": [np.array([[0, -4], [5, 5], [-5, 5], [0, -4]])],
    "ring": [3.2 * _CIRCLE],
    "halo": [6.5 * _CIRCLE],
}


@dataclass(frozen=True)
class Style:
    """How something is drawn, and its name in the legend. Higher levels lie on top."""

    label: str
    level: int
    colour: str
    weight: float
    fill: str | None = None
    hatch: tuple[float, ...] = ()  # angles in degrees
    symbol: Symbol | None = None
    dashed: bool = False


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of the baseline
    text: str
    size: float = 9.0
    align: Literal["left", "center", "right"] = "left"
    colour: str = INK
    bold: bool = False


@dataclass(frozen=True)
class Frame:
    """Where a view of the wall lies on the page."""

    box: Box
    left: float
    top: float
    scale: float

    def __call__(self, points: Array) -> Array:
        return (points - (self.box[0], self.box[3])) * (self.scale, -self.scale) + (self.left, self.top)

    def shape(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, self)


RULE = Style("", 1, MUTED, 0.5)


def text_width(text: str, size: float) -> float:
    """Generous enough for the widest of the fonts that may show it."""
    return 0.57 * size * len(text)


@dataclass
class Page:
    """`height` grows as headings, views and legends are added from the top down."""

    height: float = 10.0
    paths: dict[Style, list[Array]] = field(default_factory=dict)
    labels: list[Label] = field(default_factory=list)

    def lines(self, style: Style, lines: Iterable[Array]) -> None:
        if lines := list(lines):
            self.paths.setdefault(style, []).extend(lines)

    def symbols(self, style: Style, points: Array) -> None:
        self.lines(style, (point + part for point in points for part in _SYMBOLS[style.symbol or "dot"]))

    def area(self, style: Style, shape: BaseGeometry) -> None:
        parts = shapely.orient_polygons([p for p in shapely.get_parts(shape) if p.area > 0])
        if not len(parts):
            return
        self.lines(style, (shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)))
        for angle in style.hatch:
            strokes = shapely.get_parts(shapely.intersection(_hatching(shape, angle), shape.buffer(0)))
            pen = Style("", style.level + 1, style.colour, 0.5)
            self.lines(pen, (shapely.get_coordinates(line) for line in strokes if line.length > 0))

    def write(self, text: str, size: float = 9.0, colour: str = INK, bold: bool = False) -> None:
        """A paragraph across the page, of at most three lines."""
        letters = int((WIDTH - 2 * MARGIN) / text_width("x", size * (1.12 if bold else 0.95)))
        for line in textwrap.wrap("".join(c if c.isprintable() else " " for c in text), letters, max_lines=3):
            self.height += 1.45 * size
            self.labels.append(Label(MARGIN, self.height, line, size, "left", colour, bold))

    def place(
        self, boxes: Sequence[Box], room: tuple[float, float, float, float], tallest: float = 480.0
    ) -> list[Frame]:
        """Views in rows at one scale, each with `room` to its left, top, right and bottom."""
        sizes = np.array([(right - left, top - bottom) for left, bottom, right, top in boxes])
        padding = np.array([room[0] + room[2], room[1] + room[3]])
        scale = min((WIDTH - 2 * MARGIN - padding[0]) / sizes[:, 0].max(), tallest / sizes[:, 1].max())
        # Two views compare best side by side, which is worth a slightly smaller scale.
        abreast = (WIDTH - 2 * MARGIN - len(boxes) * padding[0]) / sizes[:, 0].sum() * 0.999
        if 0.75 * (tallest - padding[1]) / sizes[:, 1].sum() < abreast < scale and len(boxes) == 2:
            scale = abreast
        while True:
            outer = np.maximum(sizes * scale + padding, (155, 0))
            rows: list[list[int]] = [[]]
            for i in range(len(boxes)):
                if rows[-1] and outer[[*rows[-1], i], 0].sum() > WIDTH - 2 * MARGIN:
                    rows.append([])
                rows[-1].append(i)
            if sum(outer[row, 1].max() for row in rows) <= tallest + padding[1] + 1:
                break
            scale *= 0.98
        frames = []
        for row in rows:
            x = (WIDTH - outer[row, 0].sum()) / 2
            for i in row:
                frames.append(Frame(boxes[i], x + room[0], self.height + room[1], scale))
                x += outer[i, 0]
            self.height += outer[row, 1].max()
        return frames

    def legend(self, styles: Iterable[Style], heading: str = "") -> None:
        x = MARGIN + text_width(heading, 9) + (8 if heading else 0)
        self.height += 17
        self.labels.append(Label(MARGIN, self.height, heading))
        for style in styles:
            width = 36 + text_width(style.label, 8.5)
            if x + width > WIDTH:
                x, self.height = MARGIN, self.height + 17
            y = self.height - 3
            if style.symbol:
                self.symbols(style, np.array([[x + 14, y]]))
            elif style.fill or style.hatch:
                self.area(style, shapely.box(x, y - 5, x + 20, y + 5))
            else:
                self.lines(style, [np.array([[x + 1, y], [x + 19, y]])])
            self.labels.append(Label(x + 25, self.height, style.label, 8.5))
            x += width

    @property
    def layers(self) -> list[tuple[Style, list[Array]]]:
        return sorted(self.paths.items(), key=lambda layer: layer[0].level)

    def svg(self, description: str) -> str:
        """The page as an element of an HTML file."""
        parts = [
            f'<svg class="page" role="img" aria-label="{escape(description)}" '
            f'viewBox="0 0 {WIDTH:.0f} {self.height + 12:.0f}"><g transform="scale(.1)">'
        ]
        for style, paths in self.layers:
            dashes = ' stroke-dasharray="40 30"' if style.dashed else ""
            pen = f'stroke="{style.colour}" stroke-width="{10 * style.weight:g}"{dashes}'
            parts.append(f'<path d="{path_data(paths)}" fill="{style.fill or "none"}" {pen}/>')
        parts.append("</g>")
        for label in self.labels:
            anchor = {"left": "start", "center": "middle", "right": "end"}[label.align]
            font = f'font-size="{label.size}"' + (' font-weight="bold"' if label.bold else "")
            place = f'x="{label.x:.1f}" y="{label.y:.1f}" text-anchor="{anchor}"'
            parts.append(f'<text {place} {font} fill="{label.colour}">{escape(label.text)}</text>')
        return "".join([*parts, "</svg>"])


def path_data(paths: Iterable[Array]) -> str:
    """For SVG, in tenths of a point."""
    tenths = (np.rint(10 * path).astype(int).ravel().tolist() for path in paths)
    return "".join("M" + " ".join(map(str, path)) for path in tenths)


def _hatching(shape: BaseGeometry, angle: float, pitch: float = 4.0) -> BaseGeometry:
    along = np.array([np.cos(np.radians(angle)), -np.sin(np.radians(angle))])
    across = np.array([-along[1], along[0]])
    corners = shapely.get_coordinates(shape.envelope)
    offsets = pitch * np.arange(np.ceil((corners @ across).min() / pitch), (corners @ across).max() / pitch)
    reach = np.array([(corners @ along).min(), (corners @ along).max()])
    return shapely.multilinestrings(
        shapely.linestrings(offsets[:, None, None] * across + reach[:, None] * along)
    )


def round_values(low: float, high: float, count: float) -> Array:
    """About `count` or fewer multiples of 1, 2 or 5 times a power of ten, from `low` to `high`."""
    rough = (high - low) / max(count, 1.0)
    power = 10 ** np.floor(np.log10(rough))
    step = next(power * k for k in (1, 2, 5, 10) if power * k >= rough)
    return step * np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1) + 0.0


def add_rulers(page: Page, frame: Frame, unit: tuple[str, float], axes: str = "xy", gap: float = 5.0) -> None:
    """Coordinates along the bottom and the left side of a view, `gap` away from it."""
    name, size = unit
    left, bottom, right, top = frame.box
    (x0, y0), (x1, y1) = frame(np.array([[left, bottom], [right, top]]))
    x, y = x0 - gap, y0 + gap
    page.lines(RULE, [np.array([[x0, y], [x1, y]]), np.array([[x, y0], [x, y1]])])
    for value in round_values(left / size, right / size, (x1 - x0) / 42):
        at = x0 + (value * size - left) * frame.scale
        page.lines(RULE, [np.array([[at, y], [at, y + 3]])])
        page.labels.append(Label(at, y + 12, f"{value:g}", 7.5, "center", MUTED))
    for value in round_values(bottom / size, top / size, (y0 - y1) / 36):
        at = y0 - (value * size - bottom) * frame.scale
        page.lines(RULE, [np.array([[x, at], [x - 3, at]])])
        page.labels.append(Label(x - 5, at + 2.5, f"{value:g}", 7.5, "right", MUTED))
    page.labels.append(Label((x0 + x1) / 2, y + 23, f"{axes[0]} ({name})", 7.5, "center", MUTED))
    page.labels.append(Label(x - 3, y1 - 8, axes[1], 7.5, "right", MUTED))
