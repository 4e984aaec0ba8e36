"""The output folder of a benchmark. Its manifest lists what is ours, and nothing else is ever replaced."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..results.folder import check_writable, write_text
from ..results.tables import csv_lines

MANIFEST = "benchmark.json"
FORMAT = 1

_DIGITS = 6


class Folder:
    """Checks at once that `names` can be written, but touches nothing before the first write."""

    def __init__(self, path: Path, names: Iterable[str], settings: dict[str, Any]) -> None:
        self.path, self._names, self.settings, self._begun = path, sorted(names), settings, False
        check_writable(path)
        self._earlier = _listed(path)
        taken = [
            name for name in (MANIFEST, *self._names) if name not in self._earlier and self._blocked(name)
        ]
        if taken:
            message = f"holds {taken[0]}, which no benchmark wrote; choose an empty or new folder"
            raise InputError(message, "--out", str(path))

    def file(self, name: str) -> Path:
        """The path of one of our files, with its folder made. The first call clears the earlier benchmark."""
        if not self._begun:
            self.path.mkdir(parents=True, exist_ok=True)
            for old in self._earlier - {MANIFEST}:
                (self.path / old).unlink(missing_ok=True)
            manifest = {"format": FORMAT, "settings": self.settings, "files": self._names}
            write_text(self.path / MANIFEST, json.dumps(manifest, indent=1))
            self._begun = True
        (self.path / name).parent.mkdir(exist_ok=True)
        return self.path / name

    def write_table(self, name: str, rows: Sequence[dict[str, Any]]) -> None:
        """A CSV file with every key of any row as a column; none is written without rows."""
        columns = list(dict.fromkeys(key for row in rows for key in row))
        if rows:
            cells = [[_rounded(row.get(column)) for column in columns] for row in rows]
            write_text(self.file(name), csv_lines([columns, *cells]))

    def _blocked(self, name: str) -> bool:
        target = self.path / name
        return os.path.lexists(target) or (os.path.lexists(target.parent) and not target.parent.is_dir())


def _listed(folder: Path) -> set[str]:
    """The files of an earlier benchmark, as far as they lie inside its folder."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        if manifest["format"] != FORMAT:
            return set()
        inside = {name for name in manifest["files"] if folder.resolve() in (folder / name).resolve().parents}
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return inside | {MANIFEST}


def _rounded(cell: Any) -> Any:
    return float(f"{cell:.{_DIGITS}g}") if isinstance(cell, float) else cell
