"""One call of `rcpanel benchmark`: its runs, and the files that they fill."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from ..model.files.safe_text import safe_name
from ..results.folder import write_text
from . import material_curves
from .folder import Folder
from .material_curves import MaterialTest
from .prediction import BASE, predict_all
from .scoring import plots, report
from .scoring.comparison import Cells, Entry, Line, check_rows, lines
from .scoring.scores import failure_modes, grouped, scores
from .specimens.specimen import Specimen

_TABLES = ("results.csv", "statistics.csv", "checks.csv", "failure_modes.csv")
_PLOTS = ("parity", "formulas", "ratios")
_MATERIAL_PLOT, REPORT = "concrete-curves.png", "report.html"


class Campaign:
    """With no `variants`, only the formulas are evaluated. Nothing is written before `start`."""

    def __init__(
        self,
        specimens: Sequence[Specimen],
        tests: Sequence[MaterialTest],
        variants: Sequence[str],
        out: Path,
        settings: dict[str, Any],
        more_files: Sequence[str] = (),
    ) -> None:
        self.entries = [Entry(*pair) for pair in zip(specimens, _file_names(specimens), strict=True)]
        self.variants, self._tests = variants, tests
        self._material_rows: list[Cells] = []
        self._kinds = grouped(self.entries, lambda entry: entry.specimen.kind)
        self._sheets = {
            f"curves-{kind}-{number}.png": members[start : start + plots.CURVES_ON_A_SHEET]
            for kind, members in self._kinds.items()
            for number, start in enumerate(range(0, len(members), plots.CURVES_ON_A_SHEET), 1)
        }
        names = [REPORT, *_TABLES, *more_files, *self._sheets, *(entry.case_file for entry in self.entries)]
        names += [f"{plot}-{kind}.png" for plot in _PLOTS for kind in self._kinds]
        self.folder = Folder(out, names + [_MATERIAL_PLOT] * bool(tests), settings)

    @property
    def lines(self) -> list[Line]:
        return lines(self.entries, self.variants)

    @property
    def checks(self) -> list[Cells]:
        return check_rows(self.entries) + self._material_rows

    @property
    def run_count(self) -> int:
        return len(self.variants) * sum(entry.specimen.case is not None for entry in self.entries)

    def start(self) -> None:
        """Evaluate the formulas and the material curves, and export the cases."""
        for entry in self.entries:
            entry.evaluate_formulas()
        for entry in self.entries:
            if entry.specimen.case:
                write_text(self.folder.file(entry.case_file), tomli_w.dumps(entry.specimen.case))
        if self._tests:
            self._material_rows = material_curves.compare(self._tests, self.folder.file(_MATERIAL_PLOT))
        self._write_rows()

    def run(self, jobs: int | None, time_limit: float | None) -> Iterator[tuple[Entry, str]]:
        """Yield each entry with the variant that has just ended. results.csv always holds all that have."""
        if not self.run_count:
            return
        specimens = [entry.specimen for entry in self.entries]
        for index, variant, prediction in predict_all(specimens, self.variants, jobs, time_limit, draw=True):
            self.entries[index].runs[variant] = prediction
            self._write_rows()
            yield self.entries[index], variant

    def finish(self) -> None:
        """Write the statistics, the pictures and the report of what has been run."""
        found = self.lines
        self.folder.write_table("statistics.csv", scores(found))
        self.folder.write_table("failure_modes.csv", failure_modes(found))
        for kind, members in grouped(found, lambda line: line.specimen.kind).items():
            plots.draw_parity(members, self.folder.file(f"parity-{kind}.png"))
            plots.draw_parity(members, self.folder.file(f"formulas-{kind}.png"), formulas=True)
            plots.draw_ratios(members, self.folder.file(f"ratios-{kind}.png"))
        for name, entries in self._sheets.items():
            if drawn := [entry for entry in entries if BASE in entry.runs and not entry.runs[BASE].error]:
                plots.draw_curves(drawn, self.folder.file(name))
        sections = [self._section(kind, found) for kind in self._kinds]
        if self._tests:
            pictures = self._drawn([_MATERIAL_PLOT])
            sections.append(report.Section("materials", [], [], self._material_rows, pictures, []))
        write_text(self.folder.file(REPORT), report.report_html(sections, self.folder.settings))

    def _section(self, kind: str, found: Sequence[Line]) -> report.Section:
        entries = self._kinds[kind]
        return report.Section(
            kind,
            entries,
            [line for line in found if line.specimen.kind == kind],
            check_rows(entries),
            self._drawn([f"{plot}-{kind}.png" for plot in _PLOTS]),
            self._drawn([name for name, own in self._sheets.items() if own[0].specimen.kind == kind]),
        )

    def _drawn(self, names: Sequence[str]) -> list[Path]:
        return [path for path in map(self.folder.file, names) if path.is_file()]

    def _write_rows(self) -> None:
        self.folder.write_table("results.csv", [line.cells for line in self.lines])
        self.folder.write_table("checks.csv", self.checks)


def _file_names(specimens: Sequence[Specimen]) -> Iterator[str]:
    """A case file for each, which differs from the others in more than letter case."""
    taken: set[str] = set()
    for number, specimen in enumerate(specimens, 1):
        name = safe_name(f"{specimen.series[:30]} {specimen.name}").lower().replace(".-", "-")
        while name in taken:
            name += f"-{number}"
        taken.add(name)
        yield f"cases/{name}.toml"
