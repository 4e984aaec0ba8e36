"""The runs of a calibration. Each is kept as it ends, so that one which was stopped can go on."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..prediction import BASE, Prediction, predict_all
from ..specimens.specimen import Specimen
from .fingerprint import source_digest

FILE = "calibration-runs.jsonl"
_TIME_LIMIT = 900.0


class Runs:
    """`progress` is told how many of a batch have ended, and of how many."""

    def __init__(self, folder: Path, jobs: int | None, progress: Callable[[int, int], None]) -> None:
        self._file, self._jobs, self._progress = folder / FILE, jobs, progress
        self._source, self._kept = source_digest(), dict[str, Prediction]()
        for line in self._file.read_text("utf-8", "replace").splitlines() if self._file.is_file() else []:
            with suppress(ValueError, KeyError, TypeError):  # a line that was cut short is run again
                run = json.loads(line)
                self._kept[run["key"]] = Prediction(
                    run["summary"], np.array(run["curve"]), tuple(run["checks"])
                )

    def of(self, specimens: Sequence[Specimen]) -> list[Prediction]:
        keys = [self._key(specimen) for specimen in specimens]
        due = list(
            {key: one for key, one in zip(keys, specimens, strict=True) if key not in self._kept}.items()
        )
        runs = predict_all([one for _, one in due], [BASE], self._jobs, _TIME_LIMIT) if due else ()
        for done, (index, _, run) in enumerate(runs, 1):
            self._keep(due[index][0], run)
            self._progress(done, len(due))
        return [self._kept[key] for key in keys]

    def _key(self, specimen: Specimen) -> str:
        text = json.dumps([self._source, specimen.case, specimen.copies, specimen.constants], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]

    def _keep(self, key: str, run: Prediction) -> None:
        self._kept[key] = run
        if run.curve is not None and run.status != "interrupted":
            line = {"key": key, "summary": run.summary, "curve": run.curve.tolist(), "checks": run.checks}
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with self._file.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps(line))
