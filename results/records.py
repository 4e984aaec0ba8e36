"""What a run hands over to be stored and drawn. Lengths are in mm and stresses in MPa."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

WIDEST_CRACK = "widest_crack_mm"  # a reading, where the last stage only imposes strains
WILD_MESH_ERROR = 0.2  # a larger estimate says only that the mesh is too coarse
CURVE_COLUMNS = ("stage", "step", "load_kn", "displacement_mm", "out_of_plane_mm")
CUT_FORCES = ("normal_kn", "shear_kn", "moment_knm", "shear_z_kn", "moment_out_knm")
#: Values of the field `bar_state`.
ELASTIC, YIELDED, BROKEN = 0, 1, 2


@dataclass(frozen=True)
class Geometry:
    """The undeformed model."""

    kind: str  # membrane, shell or solid
    nodes: Array  # (nodes, 3)
    cells: Array  # (cells, 4) or (cells, 8)
    thickness: Array  # (cells,)
    bars: Array  # (bar segments, 2, 3) the ends of embedded steel
    bar_area: Array  # (bar segments,)
    frp: Array  # (FRP segments, 2, 3) centre lines of the strips that stand for sheets, and of FRP bars
    frp_width: Array  # (FRP segments,) in the plane of the wall; 0 for a bar or a sheet on an edge


@dataclass(frozen=True)
class Step:
    """One converged step: a row of curve.csv."""

    stage: str
    step: int  # counts through the whole run, from 0 for the unloaded wall
    load_kn: float  # negative on the way back in cycles
    displacement_mm: float
    out_of_plane_mm: float
    residual: float  # out-of-balance force over the largest loads and reactions so far
    iterations: int
    readings: dict[str, float] = field(default_factory=dict)  # gauges and storey drifts, by column name


def reading_names(history: Iterable[Step]) -> list[str]:
    return list(dict.fromkeys(name for step in history for name in step.readings))


@dataclass(frozen=True)
class Fields:
    """The state at one step. `sides` is 2 for a shell (front face, then back) and otherwise 1."""

    displacement: Array  # (nodes, 3)
    active: Array  # (cells,) false once cut away
    crack_width: Array  # (sides, cells) of one crack, 0 where uncracked or closed
    crack_spacing: Array  # (sides, cells) the spacing that the width rests on
    crack_normal: Array  # (sides, cells, 3) unit vector across the crack
    cracked: Array  # (sides, cells) true once cracked, even if closed again
    crushing: Array  # (sides, cells) compressive strain reached over that at peak stress: crushed above 1
    strain_max: Array  # (sides, cells) principal strain
    strain_min: Array  # (sides, cells)
    stress: Array  # (sides, cells, 6) xx, yy, xy, zz, xz, yz in the concrete
    grid_state: Array  # (cells,) the worst state of the smeared steel
    bar_strain: Array  # (bar segments,)
    bar_stress: Array  # (bar segments,)
    bar_state: Array  # (bar segments,) ELASTIC, YIELDED or BROKEN
    bar_active: Array  # (bar segments,) false once cut away
    frp_strain: Array  # (FRP segments,)
    frp_utilisation: Array  # (FRP segments,) stress over strength
    frp_debonded: Array  # (FRP segments,)
    frp_broken: Array  # (FRP segments,)
    frp_active: Array  # (FRP segments,) false before it is bonded, and once cut away
    sheared: Array  # (cells,) true where a critical shear crack slips: across a shell, or through a member
    characteristic_crack_width: (
        Array  # (sides, cells) that which codes limit, where bars cross the crack; else 0
    )


@dataclass(frozen=True)
class Event:
    """A first crack, first yield, first crushing, debonding, rupture, shearing through or the peak."""

    name: str
    step: int
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Assumption:
    """A value that the run used. `value` is in N, mm and MPa; `dimension` names one of `model.units`."""

    group: str  # such as "concrete" or "region.0.concrete"
    name: str
    value: float | str
    dimension: str  # such as "STRESS"; "RATIO" for plain numbers and words
    source: str  # "given", or the rule that it was derived by


@dataclass(frozen=True)
class CutForces:
    """Forces through a section at the peak. Tension is positive."""

    name: str
    start: tuple[float, float]
    end: tuple[float, float]
    normal_kn: float
    shear_kn: float
    moment_knm: float
    shear_z_kn: float | None = None  # across the thickness; None in a result of format 1
    moment_out_knm: float | None = None  # out of the plane, positive where it pulls the front face


@dataclass(frozen=True)
class Lead:
    """The total that stands for a stage of several loads: `scale` times its first, plus earlier stages'."""

    name: str = "load"
    scale: float = 1.0
    offset_kn: float = 0.0

    def __call__(self, first_kn: Any) -> Any:
        return self.scale * first_kn + self.offset_kn


@dataclass(frozen=True)
class Demands:
    """What a code limits, under the last stage's loads as typed, or at the peak if that is less."""

    steel: tuple[float, float] = (0.0, 1.0)  # the stress at a crack that is nearest to yield, and fy there
    concrete: tuple[float, float] = (0.0, 1.0)  # the compression that is nearest to fc, and fc there
    frp: float = 0.0  # the highest stress over the strength
    movement: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the largest along each axis
    #: Of each single bar: its place in `bar_lines`, its highest stress, the straight length that anchors it
    #: there (None if both ends are anchored), and fc
    bars: list[tuple[int, float, float | None, float]] = field(default_factory=list)
    earlier_kn: float = 0.0  # what earlier stages add to the last one's first load


@dataclass(frozen=True)
class Details:
    """What the report shows besides the summary and the curve."""

    peak_step: int
    events: list[Event] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    cuts: list[CutForces] = field(default_factory=list)
    formulas: list[dict[str, Any]] = field(default_factory=list)  # rows of `rcpanel design --json`
    applied_kn: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the sum of the loads at the peak
    reactions_kn: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the sum of the reactions there
    #: size_mm, elements, peak_load_kn, status, `first` and, in newer results, failure_kind of each mesh that
    #: was run, from the coarsest on
    meshes: list[dict[str, Any]] = field(default_factory=list)
    mesh_check: dict[str, Any] | None = None  # the same of the run on half the size, and its `change`
    lead: Lead | None = None
    demands: Demands | None = None
