"""A peak that comes after bars have broken."""

import pytest

from rcpanel.analysis.outcome.warnings import comes_after_rupture
from rcpanel.analysis.readings.journal import Record
from rcpanel.results.records import Event, Step


def warnings(loads, breaks_at):
    steps = [Step("1", i, load, float(i), 0.0, 0.0, 1) for i, load in enumerate(loads)]
    peak = max(steps, key=lambda step: abs(step.load_kn))
    return comes_after_rupture(
        Record("1", {"bar rupture": Event("bar rupture", breaks_at)}, steps, peak, start=0)
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_drop_at_rupture_before_the_peak_is_told_with_the_load_before_it(sign):
    (text,) = warnings([sign * load for load in (50, 90, 70, 100, 60)], breaks_at=2)
    assert text.startswith("Bars break at 90% of the peak")


@pytest.mark.parametrize(
    ("loads", "breaks_at"),
    [([50, 90, 100, 70, 80], 3), ([50, 90, 88, 100, 60], 2), ([50, 30, 90, 95, 100], 3)],
    ids=["after the peak", "with a slight drop", "with a drop from cracking only"],
)
def test_other_ruptures_draw_no_warning(loads, breaks_at):
    assert not warnings(loads, breaks_at)
