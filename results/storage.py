"""The records of a run as JSON and NumPy files, which hold data and never code."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from ..model.schema.case import Case
from .folder import STEPS
from .records import Array, Assumption, CutForces, Demands, Details, Event, Fields, Geometry, Lead, Step


def plain(value: Any) -> Any:
    """`value` in the types of JSON; a number that is not finite becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


def to_json(value: Any, indent: int | None = None) -> str:
    return json.dumps(plain(value), indent=indent) + "\n"


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8-sig"))


def _save(path: Path, arrays: Mapping[str, Array], real: str) -> None:
    """Named arrays as one record of an .npy file, which is ten times quicker to write than an .npz."""
    layout = [(name, real if a.dtype.kind == "f" else a.dtype, a.shape) for name, a in arrays.items()]
    record = np.empty(1, dtype=layout)
    for name, array in arrays.items():
        record[name][0] = array
    np.save(path, record, allow_pickle=False)


def _load(path: Path) -> dict[str, Any]:
    record = np.load(path, allow_pickle=False)
    return {name: np.array(record[name][0]) for name in record.dtype.names}


def _step_file(folder: Path, step: int) -> Path:
    return folder / STEPS / f"step-{step:05d}.npy"


def save_fields(folder: Path, step: int, state: Fields) -> None:
    _save(
        _step_file(folder, step), {f.name: np.asarray(getattr(state, f.name)) for f in fields(state)}, "<f4"
    )


def load_fields(folder: Path, step: int) -> Fields:
    arrays = _load(_step_file(folder, step))
    later = {
        "sheared": arrays["active"],
        "characteristic_crack_width": arrays["crack_width"],
    }  # than format 1
    return Fields(**{name: np.zeros_like(like) for name, like in later.items()} | arrays)


def save_geometry(folder: Path, geometry: Geometry) -> None:
    arrays = {name: np.asarray(value) for name, value in vars(geometry).items()}
    _save(folder / STEPS / "geometry.npy", arrays, "<f8")


def load_geometry(folder: Path) -> Geometry:
    arrays = _load(folder / STEPS / "geometry.npy")
    return Geometry(**{**arrays, "kind": str(arrays["kind"])})


def log_line(step: Step, stored: bool) -> str:
    return to_json({**vars(step), "stored": stored})


def load_log(folder: Path) -> tuple[list[Step], list[int]]:
    """The steps, and the numbers of those with fields. A last line that was cut short is dropped."""
    text = (folder / STEPS / "log.jsonl").read_text(encoding="utf-8")
    rows = [json.loads(line) for line in text.split("\n")[:-1]]
    stored = [int(row["step"]) for row in rows if row.pop("stored")]
    return [Step(**_numbers(row)) for row in rows], stored


def _numbers(row: dict[str, Any]) -> dict[str, Any]:
    """Undo what `plain` did to numbers that were not finite."""
    return {k: _numbers(v) if isinstance(v, dict) else math.nan if v is None else v for k, v in row.items()}


def load_details(data: dict[str, Any]) -> Details:
    cuts = [{**cut, "start": tuple(cut["start"]), "end": tuple(cut["end"])} for cut in data["cuts"]]
    nested = {
        "events": [Event(**event) for event in data["events"]],
        "assumptions": [Assumption(**assumption) for assumption in data["assumptions"]],
        "cuts": [CutForces(**cut) for cut in cuts],
        "applied_kn": tuple(data["applied_kn"]),
        "reactions_kn": tuple(data["reactions_kn"]),
        "lead": Lead(**data["lead"]) if data.get("lead") else None,
        "demands": Demands(**data["demands"]) if data.get("demands") else None,
    }
    return Details(**{**data, **nested})


def case_data(case: Case) -> dict[str, Any]:
    """The case in the types of TOML."""
    return _without_blanks(plain(case.data))


def to_toml(data: Mapping[str, Any]) -> str:
    """With short lists of numbers on one line, as people type them."""
    lists = re.compile(r"\[\n((?: +[-+.\de]+,\n){1,4}) *\]")
    return lists.sub(lambda found: f"[{' '.join(found[1].split()).rstrip(',')}]", tomli_w.dumps(data))


def _without_blanks(value: Any) -> Any:
    """TOML has no null, and a key that is None means the same as one left out."""
    if isinstance(value, dict):
        return {key: _without_blanks(item) for key, item in value.items() if item is not None}
    return [_without_blanks(item) for item in value] if isinstance(value, list) else value
