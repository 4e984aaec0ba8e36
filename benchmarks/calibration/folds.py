"""Tests divided into folds, so that no laboratory's series is on both sides of a fit."""

import re
from collections import Counter
from collections.abc import Sequence

from ..scoring.scores import grouped
from ..specimens.specimen import Specimen


def laboratories(specimens: Sequence[Specimen]) -> list[str]:
    """For each, its series' first author. If a table's series mostly begin alike, each is its own."""

    def author(specimen: Specimen) -> str:
        return next(iter(re.findall(r"[^\W\d_]+", specimen.series.casefold())), "")

    tables = grouped(specimens, lambda specimen: specimen.table).items()
    named = {table: 4 * len(set(map(author, rows))) > len({s.series for s in rows}) for table, rows in tables}
    return [author(s) if named[s.table] else s.series.casefold() for s in specimens]


def assign(specimens: Sequence[Specimen], count: int) -> list[int]:
    """The fold of each. The largest laboratories go first, each to the fold with least of its tables."""
    names, taken = laboratories(specimens), [Counter[str]() for _ in range(count)]
    tables = grouped(zip(names, specimens, strict=True), lambda pair: pair[0])
    fold = {}
    for name in sorted(tables, key=lambda name: (-len(tables[name]), name)):
        rows = Counter(specimen.table for _, specimen in tables[name])
        fold[name] = min(range(count), key=lambda k: sum(taken[k][table] * n for table, n in rows.items()))
        taken[fold[name]] += rows
    return [fold[name] for name in names]
