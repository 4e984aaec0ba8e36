"""The progress of a run: one live line on a terminal, and a line now and then in a log."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Self

from rich.console import Console
from rich.text import Text

from rcpanel.results.wording import Units

if TYPE_CHECKING:
    from rcpanel.results.records import Step

_LOG_INTERVAL = 5.0  # seconds


class Progress:
    """A context that shows steps on standard error."""

    def __init__(self, units: str) -> None:
        self._units = Units(units)
        self._console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        self._status = self._console.status("Meshing", spinner="line", refresh_per_second=4)
        self._next_log, self._mesh = 0.0, ""

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._status.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._status.stop()

    def compiling(self) -> None:
        self._console.print("Compiling the solver for this computer. This takes about a minute, once.")
        self._status.update("Compiling")

    def next_mesh(self, elements: int) -> None:
        self._mesh = f" (mesh check, {elements} elements)"

    def step(self, step: Step) -> None:
        load, moved = self._units.force(step.load_kn), self._units.length(step.displacement_mm, 3)
        line = f"Stage {step.stage}, step {step.step}: {load} at {moved}{self._mesh}"
        if self._console.is_interactive:
            self._status.update(Text(line))
        elif step.step and time.monotonic() >= self._next_log:
            self._console.print(line)
            self._next_log = time.monotonic() + _LOG_INTERVAL
