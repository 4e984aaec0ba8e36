"""How two masonry walls and their piers share a load (Masonry Chronicles, Spring 2009)."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ....model.files.case_file import read_case
from ....model.units import KIP
from ..specimen import Check, Specimen

if TYPE_CHECKING:
    from ....results.solution import Solution

_BY_HAND = {"wall 1": 4.97, "wall 2": 25.03, "pier 3": 6.32, "pier 4": 14.57, "pier 5": 4.14}
_ELASTIC_RISE = 1.27  # of wall 1 in the article's shell model


def specimens() -> list[Specimen]:
    references = [(cut, kip, "equivalent stiffness") for cut, kip in _BY_HAND.items()]
    references.append(("wall 1", _ELASTIC_RISE * _BY_HAND["wall 1"], "SAP2000"))
    checks = tuple(
        Check(f"shear in {cut}", "kip", kip, source, partial(_shear, cut)) for cut, kip, source in references
    )
    case = read_case("pier-forces")
    return [
        Specimen("Masonry Chronicles 2009", "two walls", "pier-forces", case, checks=checks, formulas=False)
    ]


def _shear(name: str, result: Solution) -> float:
    return next(abs(cut.shear_kn) * 1e3 / KIP for cut in result.details.cuts if cut.name == name)
