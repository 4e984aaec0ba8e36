"""A row of results.csv, and what a study concludes from its rows."""

from dataclasses import dataclass, field
from typing import Any

#: The scalars of summary.json.
SUMMARY_KEYS = (
    *("status", "peak_load_kn", "displacement_at_peak_mm", "failure_mode", "failure_kind"),
    *("failure_location", "failure_x_mm", "failure_y_mm", "first_crack_kn", "first_yield_kn", "ductility"),
    *("energy_to_failure_knm", "peak_positive_kn", "peak_negative_kn", "displacement_at_positive_peak_mm"),
    *("displacement_at_negative_peak_mm", "dissipated_energy_knm", "max_frp_strain", "element_kind"),
    *("element_size_mm", "elements", "steps", "iterations", "max_residual", "solve_seconds"),
    *("title", "format", "mesh_error", "peak_low_kn", "peak_high_kn"),
    *(
        "load_factor",
        "total_x_kn",
        "total_y_kn",
        "total_z_kn",
        "crack_width_mm",
        "characteristic_crack_width_mm",
        "sheared_through_kn",
        "before_rupture_kn",
    ),
)
WORDS = {"status", "failure_mode", "failure_kind", "failure_location", "element_kind", "title"}
#: Heads the names of gauge readings and cut forces at the peak.
AT_PEAK = "peak."

#: Statuses of a study's own, besides those of a run.
PENDING, INVALID, FAILED, EVALUATED = "pending", "invalid", "failed", "evaluated"
USABLE = ("peak_passed", "target_reached", EVALUATED)
LOWER_BOUND = ("not_converged", "interrupted")

REFERENCE = "reference"


@dataclass(slots=True)
class Row:
    """One wall. `inputs` holds its varied keys, the cells of its variant, and what is derived from them."""

    inputs: dict[str, Any]
    variant: int = 0  # its place among the variants
    point: int = 0  # its place in the design; the rows of one search share it
    role: str = ""  # REFERENCE, or nothing
    materials: str = ""  # the values of a safety format that stand for the case's own
    number: int = 0
    status: str = PENDING
    reason: str = ""
    folder: str = ""
    results: dict[str, Any] = field(default_factory=dict)

    @property
    def usable(self) -> bool:
        """Whether its numbers are results, and not lower bounds or missing."""
        return self.status in USABLE

    @property
    def ordinary(self) -> bool:
        """Whether it is a point of the design, and not a run that serves one."""
        return not (self.role or self.materials)

    def note(self, reason: str) -> None:
        self.reason = f"{self.reason}; {reason}" if self.reason else reason


@dataclass
class Finding:
    """A conclusion: sentences, and a table whose records also go into study.json."""

    kind: str
    title: str
    statements: list[str] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what limits it
    method: str = ""
    settled: bool = True  # false if it lacks runs that it needs


def figure(value: Any) -> str:
    """A value for a reader."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.5g}"
    return "none" if value == [] else str(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
