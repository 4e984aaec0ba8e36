"""`rcpanel verify`."""

import json
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

from rcpanel.model.files.case_file import load_case
from rcpanel.model.files.overrides import parse_overrides

from ..cli import CHECK_FAILED, NOT_CONVERGED
from ..terminal import Settings, unused_path, warn


def verify(
    case: str,
    /,
    *,
    out: Path | None = None,
    json_: Annotated[bool, Parameter(name="--json")] = False,
    set_: Settings = None,
    jobs: int | None = None,
) -> int:
    """Check a wall to its code, under all combinations of its actions.

    Parameters
    ----------
    case
        A TOML file, or the name of a shipped case such as new-door.
    out
        The folder for the report. Left out: a new folder named after the case.
    json_
        Print one JSON object in place of the table.
    set_
        KEY=VALUE to change in the case, such as opening.0.width=600. May be repeated.
    jobs
        Runs at a time. Left out: one for each core.
    """
    wall = load_case(case, parse_overrides(set_ or []))

    from rcpanel.checks import report
    from rcpanel.checks.findings import worst_of_each
    from rcpanel.checks.verification import Verifier
    from rcpanel.results.wording import Units
    from rcpanel.studies.running.cluster import check_jobs

    from ..verification import verify_case

    check_jobs(jobs)
    verifier, folder = Verifier(wall), out or unused_path(case, "verification")
    log = Console(stderr=True, highlight=False, markup=False)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=log, transient=True, disable=not log.is_interactive) as bar:
        task = bar.add_task("")

        def progress(what: str, done: int, total: int) -> None:
            bar.update(task, description=what, completed=done, total=total)
            if not log.is_interactive and done and (done == total or done % 10 == 0):
                log.print(f"{what}: {done} of {total} runs")

        found = verify_case(verifier, folder, jobs, progress)
    warn(found.warnings)
    if json_:
        print(json.dumps(found.as_dict(), indent=2))
    else:
        units = Units(wall.units)
        shown = report.check_table(worst_of_each(verifier.checks), units)
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for name, side in zip(shown.head[:-1], shown.align, strict=False):
            table.add_column(name, justify="right" if side == "r" else "left", no_wrap=side == "r")
        for row in shown.rows:
            table.add_row(*row[:-1])
        console = Console(highlight=False, markup=False)
        console.width = console.width if console.is_terminal else 160
        console.print(table)
        if found.design_resistance_kn is not None:
            of = ", in the last stage's first load alone" * (len(verifier.case.stage[-1].load) > 1)
            print(f"\nDesign resistance {units.force(found.design_resistance_kn)}{of}.")
        print(
            f"\n{report.headline(found)}.",
            "Not checked:",
            *(f"  {text}" for text in found.not_checked),
            sep="\n",
        )
        print(f"The report is {folder / report.REPORT}")
    return 0 if found.passes else CHECK_FAILED if (found.utilisation or 0.0) > 1 else NOT_CONVERGED
