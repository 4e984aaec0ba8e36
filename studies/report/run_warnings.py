"""What the runs of a study warned of."""

import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from ...results.folder import SUMMARY
from ...results.storage import read_json
from ..plan.rows import Row

_FIGURES = re.compile(r"\d[\d.]*")


def run_warnings(rows: list[Row], folder: Path) -> list[tuple[str, str]]:
    """Each warning with words for the runs that gave it, the commonest first.

    Warnings that differ only in their figures count as one, in the words of the first row that had it.
    """
    counts: Counter[str] = Counter()
    first: dict[str, tuple[str, int]] = {}
    for row in (row for row in rows if row.results.get("warnings")):
        texts = [row.results["warnings"]]  # all in one, if the run's files are gone
        with suppress(OSError, ValueError, LookupError, TypeError):
            texts = read_json(folder / row.folder / SUMMARY)["warnings"]
        alike = {_FIGURES.sub("", text): (text, row.number) for text in texts}
        counts.update(alike.keys())
        first = alike | first
    return [
        (first[key][0], f"run {first[key][1]}" + f" and {count - 1} more" * (count > 1))
        for key, count in counts.most_common()
    ]
