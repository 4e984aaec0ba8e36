"""The solver's measured record against laboratory tests, which benchmarks/ writes."""

import json
from pathlib import Path
from typing import Any

from ..model.schema.case import Case
from .likeness import action, has_frp, has_record

RECORD = Path(__file__).with_name("validation_record.json")


def stored(path: Path = RECORD) -> dict[str, Any]:
    return json.loads(path.read_text("utf-8")) if path.is_file() else {"records": []}


def records() -> list[dict[str, Any]]:
    """Predicted over measured for each kind of test, as docs/benchmarks.md describes it."""
    return list(stored()["records"])


def records_like(case: Case) -> list[dict[str, Any]]:
    """The records of the tests that resemble a case, judged by its last stage's first load."""
    if not case.stage or not case.stage[-1].load or not has_record(case):
        return []
    stage, acts, frp = case.stage[-1], action(case), has_frp(case)
    axial, sheared = acts == "axial" and case.element_kind != "membrane", acts == "in-plane" and not frp
    like = {
        "axial": axial and not frp,
        "popescu": axial and (frp or bool(case.opening)),
        "in-plane": sheared,
        "measured-history": sheared and bool(stage.cycles or stage.history),
        "kyoto": sheared and bool(case.opening or case.column),
        "frp-beam": frp and not axial and acts != "in-plane",
        "frp-shear-beam": frp and not axial and acts in ("axial", "spanning"),
        **dict.fromkeys(["slender-beam", "deep-beam"], acts == "spanning" and not frp),
        **dict.fromkeys(["slender-beam-shell", "slab", "tube-wall"], acts == "across" and not frp),
    }
    return [record for record in records() if like.get(record["kind"])]
