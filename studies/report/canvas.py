"""What a study's charts share: their size and their pens."""

from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from ...pictures.canvas.styles import BLUE, COLOUR_MAP, GREEN, PURPLE, SKY, VERMILION

#: No two pens differ by hue alone.
PENS = tuple(
    {"color": colour, "marker": marker}
    for colour, marker in zip(
        (BLUE, VERMILION, GREEN, PURPLE, "#e69f00", SKY, "#1a1a1a", "#8a8a8a"), "osDvP<hX", strict=True
    )
)


@dataclass(frozen=True)
class Chart:
    name: str  # of its file, less the suffix
    caption: str
    figure: Figure


def panels(count: int) -> tuple[Figure, list[Axes]]:
    """A figure with this many axes, up to three in a row."""
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    figure = Figure(figsize=(10, (4.6, 3.8, 3.0)[columns - 1] * rows), layout="constrained")
    every = [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    for axes in every:
        axes.grid(color="#e4e4e4", linewidth=0.6)
        axes.ticklabel_format(useOffset=False)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, every


def shading(values: Sequence[float]) -> ScalarMappable:
    """Colours for lines by a value, less the palest."""
    colours = ListedColormap(matplotlib.colormaps[COLOUR_MAP](np.linspace(0, 0.88, 128)))
    return ScalarMappable(Normalize(min(values), max(values)), colours)
