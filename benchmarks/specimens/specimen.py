"""A laboratory specimen: an ordinary case, and apart from it what was measured."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

if TYPE_CHECKING:
    from ...results.solution import Solution
    from .rows import Row

CaseData = dict[str, Any]


@dataclass(frozen=True)
class Kind:
    """A kind of test that comes as a table, and how a row of it is modelled."""

    name: str
    columns: tuple[str, ...]
    optional: tuple[str, ...]
    to_case: Callable[[Row], CaseData]
    describe: Callable[[Row], dict[str, Any]]  # the fields of the specimen besides its case


@dataclass(frozen=True)
class Check:
    """A published figure other than the measured peak, and how to read the same figure from a result."""

    quantity: str
    unit: str
    reference: float | None
    source: str  # such as "test" or "Abaqus"
    read: Callable[[Solution], float | None]


@dataclass(frozen=True)
class Specimen:
    """One test. Only `case` and `constants` reach the solver."""

    series: str
    name: str
    kind: str  # specimens of one kind share their statistics and plots
    case: CaseData | None  # None if its row cannot be used
    error: str | None = None  # why not
    group: str = ""
    parameters: dict[str, float] = field(default_factory=dict)  # what the ratios are plotted against
    measured_kn: float | None = None
    measured_mm: float | None = None  # displacement at the peak
    measured_negative_kn: float | None = None  # of a cyclic test, as positive numbers
    measured_negative_mm: float | None = None
    measured_curve: NDArray[Any] | None = None  # (points, 2) mm and kN, or (points, 3) for a scatter band
    mouth: tuple[str, str] | None = None  # two gauges whose difference stands for the displacement
    observed: str = ""  # how it failed
    account: str = ""  # what its authors saw, in a few sentences
    checks: tuple[Check, ...] = ()
    formulas: bool = True  # whether the design formulas for walls apply to its case
    cyclic: bool = False  # gives a row for each direction
    counted: bool = True  # false for a test that its authors call faulty
    copies: int = 1  # how many of the modelled parts, cut out by symmetry, carry the measured load
    control: str | None = None  # the unstrengthened specimen that its gain is measured from
    fine_size: float | None = None  # of the uniform mesh that its default one is judged by
    table: str = field(default="", compare=False)  # the name of the file that it came from
    constants: Mapping[str, float] = field(
        default_factory=dict
    )  # to be tried in place of the calibrated ones

    @property
    def label(self) -> str:
        return f"{self.series} {self.name}".strip()
