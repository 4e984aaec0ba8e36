"""Streams the steps of a run into its folder, which can be opened at every moment."""

import shutil
import time
from pathlib import Path
from typing import Any

from ..model.schema.case import Case
from . import folder as files
from . import storage
from .folder import FORMAT, STEPS, SUMMARY
from .paraview import write_series
from .records import CURVE_COLUMNS, Details, Fields, Geometry, Step
from .solution import MESH_COPY, Solution, unfinished_summary
from .tables import csv_lines, curve_row, tables

#: Seconds between updates of summary.json while the run goes on.
_REFRESH = 1.0


class Recorder:
    """Takes the steps as they converge. Nothing is written before the first, or with no `out`."""

    def __init__(self, case: Case, geometry: Geometry, out: Path | None) -> None:
        self._case, self._geometry = case, geometry
        self._out = None if out is None else Path(out).absolute()
        self._place: Path | None = None
        self._history: list[Step] = []
        self._stored: set[int] = set()
        self._refreshed = 0.0
        if out is not None:
            files.check_out(out)

    def add(self, step: Step, fields: Fields | None) -> None:
        self._history.append(step)
        if self._out is None:
            return
        first = self._place is None
        place = self._place = self._place or self._begin(self._out)
        if fields is not None:
            storage.save_fields(place, step.step, fields)
            self._stored.add(step.step)
        readings = list(self._history[0].readings)
        header = [[*CURVE_COLUMNS, *readings]] if first else []
        _append(place / STEPS / "log.jsonl", storage.log_line(step, fields is not None))
        _append(place / "curve.csv", csv_lines([*header, curve_row(step, readings)]))
        if first or time.monotonic() - self._refreshed > _REFRESH:
            summary, _ = unfinished_summary(self._case.stage_names, self._geometry, self._history)
            files.write_text(place / SUMMARY, storage.to_json(summary, 2))
            self._refreshed = time.monotonic()

    def finish(self, summary: dict[str, Any], details: Details, peak: Fields, last: Fields) -> Solution:
        summary = storage.plain({"format": FORMAT} | summary | {"format": FORMAT})
        kept = {self._history[-1].step: last, details.peak_step: peak}
        place = self._place
        result = Solution(summary, self._history, details, self._geometry, self._case, kept)
        if place is None or self._out is None:
            return result
        for number in kept.keys() - self._stored:
            storage.save_fields(place, number, kept[number])
        self._stored.update(kept)
        log = "".join(storage.log_line(step, step.step in self._stored) for step in self._history)
        texts = tables(result)
        files.claim(place, texts)
        texts[f"{STEPS}/log.jsonl"] = log
        texts[SUMMARY] = storage.to_json(summary, 2)
        texts[f"{STEPS}/details.json"] = storage.to_json(details)  # last: it marks the run as ended
        for name, text in texts.items():
            files.write_text(place / name, text)
        if place != self._out:
            files.replace_earlier(self._out)
            self._place = self._out
        return Solution(
            summary, self._history, details, self._geometry, self._case, kept, self._out, self._stored
        )

    def abandon(self) -> None:
        """Remove a run that was to replace an earlier one."""
        if self._place is not None and self._place != self._out:
            shutil.rmtree(self._place)

    def _begin(self, out: Path) -> Path:
        place = files.begin(out)
        files.claim(place, [SUMMARY, "curve.csv", "case.toml"])
        data = storage.case_data(self._case)
        if self._case.mesh.file:
            shutil.copyfile(self._case.mesh.file, place / MESH_COPY)
            data["mesh"]["file"] = MESH_COPY
        storage.save_geometry(place, self._geometry)
        model = {"case": data}
        files.write_text(place / STEPS / "model.json", storage.to_json(model))
        files.write_text(place / "case.toml", storage.to_toml(data))
        return place


def save(result: Solution, folder: Path) -> Solution:
    """Write a run that has ended to a folder, and return it as stored there."""
    recorder, stored = Recorder(result.case, result.geometry, folder), set(result.stored_steps)
    for step in result.history:
        recorder.add(step, result.fields(step.step) if step.step in stored else None)
    saved = recorder.finish(result.summary, result.details, result.fields(), result.fields(max(stored)))
    write_series(saved)
    return saved


def _append(path: Path, text: str) -> None:
    with path.open("a", encoding="utf-8", newline="") as file:
        file.write(text)
