"""A study's names and numbers as its report shows them, in the case's units."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...results.wording import Units
from ..plan.keys import is_number, unit_of
from ..plan.rows import SUMMARY_KEYS, Row
from ..plan.variants import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def short(text: str, width: int = 48) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return printable if len(printable) <= width else printable[: width - 1] + "…"


class Scale:
    """A name as an axis. A result in kN or mm is shown in the case's units, as its inputs are."""

    def __init__(self, plan: Plan, name: str) -> None:
        self._plan, self.name = plan, name
        units, (stem, _, suffix) = Units(plan.units), name.rpartition("_")
        unit = {"kn": units.force, "mm": units.length, "knm": units.moment}.get(suffix)
        if not (unit and name in SUMMARY_KEYS and plan.is_from_analysis(name)):
            unit = None
        self.size = unit.size if unit else 1.0
        typed = unit_of(name, plan.units)
        self.label = (
            f"{stem.replace('_', ' ')} ({unit.name})" if unit else short(name) + f" ({typed})" * bool(typed)
        )

    def __call__(self, row: Row) -> Any:
        value = self._plan.value(row, self.name)
        return value / self.size if is_number(value) and self.size != 1 else value

    def is_numeric(self, rows: Sequence[Row]) -> bool:
        return all(is_number(value) for value in map(self, rows) if value is not None)

    def mark(self, axes: Axes, axis: str, rows: Sequence[Row]) -> None:
        """Label an axis, with whole ticks for a count."""
        from matplotlib.ticker import MaxNLocator

        line = axes.xaxis if axis == "x" else axes.yaxis
        line.set_label_text(textwrap.fill(self.label, 34))
        if all(isinstance(value, int) for value in map(self, rows) if value is not None):
            line.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
