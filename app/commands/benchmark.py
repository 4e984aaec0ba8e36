"""`rcpanel benchmark`."""

from __future__ import annotations

import math
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from rcpanel.model.errors import InputError

from ..cli import INTERRUPTED, NOT_CONVERGED
from ..terminal import Settings, unused_path, warn

if TYPE_CHECKING:
    from rcpanel.benchmarks.campaign import Campaign

_DEFAULT_SUITE = "popescu"


def benchmark(
    *sources: str,
    out: Path | None = None,
    jobs: int | None = None,
    list_: Annotated[bool, Parameter(name="--list")] = False,
    set_: Settings = None,
    only: Annotated[list[str] | None, Parameter(json_list=False)] = None,
    sample: int | None = None,
    seed: int = 0,
    curves: Path | None = None,
    sensitivity: bool = False,
    formulas_only: bool = False,
    time_limit: float | None = None,
    record: bool = False,
    as_shells: bool = False,
) -> int:
    """Run laboratory tests and compare with their results.

    Parameters
    ----------
    sources
        Names of suites, or tables of specimens (CSV or .xlsx). Left out: the suite popescu.
    out
        The folder for the results. Left out: a new folder named after the first source.
    jobs
        Runs at a time. Left out: one for each core.
    list_
        List the suites, or the specimens of the sources given, and run nothing.
    set_
        KEY=VALUE to change in every case, such as mesh.size=50. May be repeated.
    only
        Keep the specimens with this name, series or group; * stands for any text. May be repeated.
    sample
        Keep a random sample of this many specimens.
    seed
        Picks the sample.
    curves
        A folder of measured curves. Each drives the in-plane wall that it is named after through its history.
    sensitivity
        Repeat each run with half the step, and with half the element size (80 mm for the full-size walls).
    formulas_only
        Evaluate the design formulas, and run no analysis.
    time_limit
        Seconds after which a run is stopped, and gives a lower bound.
    record
        Store the statistics as the solver's record, for whole tables and suites; calibrate holds series out.
    as_shells
        Model slender beams as shells that are loaded across their thickness, and not as membranes.
    """
    if list_ and not sources:
        return _list_suites()
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"must be a number of seconds above 0, not {time_limit:g}", "--time-limit")
    if formulas_only and (sensitivity or curves):
        raise InputError("runs no analysis; leave out --sensitivity and --curves", "--formulas-only")
    if record:
        check_record(partial=bool(set_ or only or sample or formulas_only))

    from rcpanel.benchmarks import selection
    from rcpanel.benchmarks.campaign import Campaign
    from rcpanel.benchmarks.prediction import BASE, sensitivity_variants
    from rcpanel.benchmarks.scoring.printout import table
    from rcpanel.benchmarks.specimens.measured_histories import with_histories
    from rcpanel.model.files.overrides import parse_overrides
    from rcpanel.studies.running.cluster import check_jobs

    check_jobs(jobs)
    sources = sources or (_DEFAULT_SUITE,)
    specimens, tests = selection.gather(sources, as_shells)
    if curves:
        specimens = with_histories(specimens, curves)
    if only:
        specimens = selection.matching(specimens, only)
    if sample is not None:
        specimens = selection.sampled(specimens, sample, seed)
    specimens = selection.changed(specimens, parse_overrides(set_ or []))
    warn(f"{specimen.label} is not run: {specimen.error}" for specimen in specimens if specimen.error)
    if list_:
        print(
            table(
                [vars(specimen) for specimen in specimens], ("series", "name", "kind", "group", "measured_kn")
            )
        )
        return 0
    variants = () if formulas_only else sensitivity_variants(specimens) if sensitivity else (BASE,)
    settings = {"sources": sources, "set": set_, "only": only, "sample": sample, "seed": seed}
    campaign = Campaign(specimens, tests, variants, out or unused_path(sources[0], "benchmark"), settings)
    status = _run(campaign, jobs, time_limit)
    if record and not status:
        _record(campaign)
    return status


def _list_suites() -> int:
    from rcpanel.benchmarks.specimens.suites import SUITES

    width = max(map(len, SUITES))
    for name, suite in SUITES.items():
        print(f"{name:{width}}  {len(suite.specimens()):3}  {suite.description}")
    return 0


def _run(campaign: Campaign, jobs: int | None, time_limit: float | None) -> int:
    from rcpanel.benchmarks.scoring import printout
    from rcpanel.benchmarks.scoring.comparison import FINISHED

    campaign.start()
    status = 0
    try:
        for done, (entry, variant) in enumerate(campaign.run(jobs, time_limit), 1):
            print(f"[{done}/{campaign.run_count}] {printout.progress(entry, variant)}", file=sys.stderr)
    except KeyboardInterrupt:
        print("Interrupted: the rows that had ended are kept.", file=sys.stderr)
        status = INTERRUPTED
    campaign.finish()
    lines = campaign.lines
    print(printout.summary(lines, campaign.checks))
    print(f"\nResults are in {campaign.folder.path}; start with report.html.")
    if campaign.run_count and not any(line.cells["status"] in FINISHED for line in lines):
        return status or NOT_CONVERGED
    return status


def check_record(*, partial: bool) -> None:
    from rcpanel.benchmarks.scoring.record import RECORD

    if partial:
        message = "counts every row, with the defaults; leave out --set, --only, --sample and --formulas-only"
        raise InputError(message, "--record")
    if not os.access(RECORD.parent, os.W_OK):
        raise InputError("cannot write to this installation; use a checkout of the source", "--record")


def _record(campaign: Campaign) -> None:
    from rcpanel.benchmarks.scoring.record import RECORD, update_record

    print(f"Recorded {', '.join(update_record(campaign.lines)) or 'nothing'} in {RECORD}")
