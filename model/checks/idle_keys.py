"""Warnings of keys that are set where the analysis has no use for them.

A key at its default is passed over. Damaged plasticity warns of what its tables replace as it is built.
"""

from collections.abc import Iterator
from functools import cached_property

from ..geometry import XY, closed_end, place_lines
from ..schema.bars import Bar, BarGroup, Grid, Hoops, Trimming
from ..schema.base import Table
from ..schema.case import Case
from ..schema.frame import Beam, Column
from ..schema.frp import Bonded, Frp, FrpBar
from ..schema.load import Load
from ..schema.materials import Concrete, Steel
from ..schema.opening import Opening, Tube
from ..schema.readings import Gauge
from ..schema.stage import Stage, Target
from ..schema.support import FREEDOMS, Link, Support
from .findings import Finding, Findings, named, tables

#: Keys of one table, with spaces between them, and the rest of a sentence that begins "has no effect".
Idle = Iterator[tuple[str, str]]

_FLAT = 'on a membrane; remove it, or set panel.model = "shell"'
_FORMULAS = "only the design formulas read it"
_OUT_OF_PLANE = {"z", "rx", "ry"}


def idle_findings(case: Case) -> Findings:
    wall = _Wall(case)
    for key, table in wall.tables:
        reasons = {name: why for names, why in _idle(wall, table) for name in names.split()}
        for name, why in reasons.items():
            if _is_set(table, name):
                yield Finding(f"{key}.{name}".lstrip("."), f"has no effect {why}", doubt=True)
        # Layers that mirror each other stay plane in any model, so a membrane is true to them.
        if isinstance(table, Bar | Grid | Trimming | Tube) and wall.flat:
            offsets = table.z if isinstance(table.z, list) else [table.z]
            if any(-z not in wall.offsets for z in offsets):
                message = 'cannot bend a membrane; set panel.model = "shell" if this offset matters'
                yield Finding(f"{key}.z", message, doubt=True)
    for i, stage in enumerate(case.stage):
        if "gravity" in stage.model_fields_set and not stage.weighs:
            yield Finding(f"stage.{i}.gravity", "has no effect without self_weight = true", doubt=True)
    for i, region in enumerate(case.region):
        if not region.given("thickness", "concrete", "hoops"):
            message = "changes nothing but the mesh; give it a `thickness`, `concrete` or `hoops`"
            yield Finding(f"region.{i}", named(region) + message, doubt=True)
    for i, link in enumerate(case.link):
        if link.point:
            message = "takes the place of the link's edge or line, so that it ties nothing; remove it"
            yield Finding(f"link.{i}.point", message, doubt=True)
    if wall.kind == "shell" and case.mesh.layers == 1:
        yield Finding("mesh.layers", "is taken as 2, the fewest with which a shell can bend", doubt=True)


def _is_set(table: Table, path: str) -> bool:
    name, _, inner = path.partition(".")
    value = getattr(table, name)
    if inner:
        return value is not None and _is_set(value, inner)
    return bool(value != type(table).model_fields[name].get_default(call_default_factory=True))


class _Wall:
    """What the rules need to know of the whole case."""

    def __init__(self, case: Case) -> None:
        self.case, self.kind, self.tables = case, case.element_kind, list(tables(case))
        self.flat, self.weighed = self.kind == "membrane", any(stage.self_weight for stage in case.stage)
        concretes = [table for _, table in self.tables if isinstance(table, Concrete)]
        self.elastic = all(concrete.model in ("elastic", "masonry") for concrete in concretes)
        self.has_strength = not self.elastic or any(concrete.fc for concrete in concretes)

    @cached_property
    def offsets(self) -> set[float]:
        """Those of all bars and tubes."""
        layered = [table for _, table in self.tables if isinstance(table, Bar | Grid | Trimming)]
        return {z for table in layered for z in table.z} | {tube.z for tube in self.case.tube}

    @cached_property
    def fixed(self) -> set[tuple[tuple[XY, XY], float, str]]:
        """Each line that is held all along, with the offset and the direction."""
        return {
            (line, support.z, name)
            for support in self.case.support
            for line in place_lines(self.case, support)
            for name in support.fix
            if name in _OUT_OF_PLANE or not support.platen or ("rz" in support.fix and _is_across(line, name))
        }


def _is_across(line: tuple[XY, XY], axis: str) -> bool:
    return axis in ("x", "y") and line[0][axis == "y"] == line[1][axis == "y"]


def _idle(wall: _Wall, table: Table) -> Idle:
    match table:
        case Case():
            yield from _case(wall, table)
        case Concrete():
            yield from _concrete(wall, table)
        case Steel():
            yield from _steel(table)
        case Bonded():
            yield from _frp(wall, table)
        case Support():
            yield from _support(wall, table)
        case Link() | Load() | Gauge():
            yield from _place(wall, table)
        case Stage():
            yield from _stage(wall, table)
        case _:
            yield from _layout(wall, table)


def _case(wall: _Wall, case: Case) -> Idle:
    if all(table.steel for _, table in wall.tables if isinstance(table, BarGroup | Grid | Hoops)):
        yield "steel", "without bars that use it; add a [[grid]] or a [[bar]], or remove it"
    if wall.flat:
        yield "mesh.layers", _FLAT
    if case.mesh.file:
        yield "mesh.size", "beside `file`, whose elements are used as they are"
    if not case.can_check_its_mesh:
        yield (
            "mesh.check",
            "but in a run to failure on the default mesh; any other is checked by --mesh-check",
        )


def _concrete(wall: _Wall, concrete: Concrete) -> Idle:
    if not wall.weighed:
        yield "unit_weight", "unless a stage has self_weight = true"
    if concrete.model != "masonry":
        yield "fm", 'unless model = "masonry"; the strength of concrete is `fc`'
    if concrete.model in ("elastic", "masonry"):
        keys = "ft fracture_energy crushing_energy peak_strain aggregate_size scatter"
        yield keys, f'on the analysis of model = "{concrete.model}", which neither cracks nor crushes'
        parts: list[Frp | FrpBar] = [*wall.case.frp, *wall.case.frp_bar]
        if (concrete.E or concrete.model == "masonry") and not any(map(_slips, parts)):
            yield "fc", f'on the analysis of model = "{concrete.model}" with its modulus given; {_FORMULAS}'
    if given := concrete.plasticity:
        if wall.kind != "solid" and abs(given.K - 2 / 3) > 0.01:  # an input file rounds the default
            yield (
                "plasticity.K",
                f"on a {wall.kind}, since it only shapes the strength in triaxial compression",
            )
        if given.compression and not given.compression_damage:
            yield "plasticity.tension_recovery", "without `compression_damage`: no stiffness is lost"
        typed = given.ft or (concrete.fracture_energy and given.compression)
        if typed and not given.given("tension_damage", "tension_opening_damage"):
            yield "plasticity.compression_recovery", "without damage in tension: no stiffness is lost"


def _steel(steel: Steel) -> Idle:
    if steel.model == "elastic":
        yield "fy table", f'on the analysis of model = "elastic", which never yields; {_FORMULAS}'
        yield "fu ultimate_strain hardening_strain buckling_ratio", 'with model = "elastic"'
    elif steel.table:
        yield "fy fu hardening_strain", "beside `table`, which gives the whole curve"
    elif steel.fu == steel.fy:
        yield "hardening_strain", "where `fu` equals `fy`, since the steel never hardens"


def _layout(wall: _Wall, table: Table) -> Idle:
    """Openings, tubes, frame members and bars."""
    if isinstance(table, Opening) and table.trim_vertical and table.trim_horizontal:
        yield "trim", "beside both `trim_vertical` and `trim_horizontal`, which take its place"
    if isinstance(table, Tube) and table.x is not None:
        yield "cover span", "on a single void at `x`; it is for a row, given by `count`"
    if isinstance(table, Tube | Grid) and table.count == 1:
        yield "cover", "with count = 1, which lies in the middle"
    if isinstance(table, Grid) and table.spacing:
        yield "cover", "beside `spacing`, whose bars are centred; give `count`, or an outline"
    if isinstance(table, Column | Beam) and not any(
        isinstance(v, BarGroup | Hoops) for v in vars(table).values()
    ):
        yield "cover", "without bars or hoops"
    if isinstance(table, Hoops) and table.ratio is not None:
        yield "legs", "beside `ratio`, which counts all legs"


def _slips(part: Bonded) -> bool:
    return part.anchorage != "full" and not (isinstance(part, Frp) and part.wrap)


def _frp(wall: _Wall, part: Bonded) -> Idle:
    bond = "bond_energy bond_strength"
    if isinstance(part, Frp) and part.wrap:
        yield f"anchorage {bond}", "on a wrap, which cannot debond"
        if wall.elastic:
            yield (
                "wrap.corner_radius wrap.bolt_spacing",
                "on an elastic material, which a wrap cannot confine",
            )
    elif part.anchorage == "full":
        yield bond, 'with anchorage = "full", which stops all debonding'
    elif not (wall.has_strength or part.bond_energy):
        keys = "anchorage bond_strength" + " closed_side" * isinstance(part, Frp)
        yield keys, "on a material without `fc`, which never lets go; give `bond_energy`"
    if isinstance(part, Frp) and part.edge:
        yield "face angle bidirectional", "on a sheet on an `edge`, whose fibres run along it"
    if isinstance(part, Frp) and part.closed_side:
        if part.anchorage != "none":
            yield "closed_side", "beside `anchorage`, which holds both ends"
        elif not part.bidirectional and part.angle % 180 == 90 * (part.closed_side in ("left", "right")):
            yield "closed_side", "on a side that the fibres run along; check `angle`"
        elif closed_end(wall.case, part).length < 1:
            yield "closed_side", "away from an edge; end the sheet at the edge of the panel or of an opening"
    if isinstance(part, FrpBar):
        if wall.flat:
            yield "depth", _FLAT
        if part.area and not _slips(part) and (wall.flat or part.depth):
            yield "diameter", "beside `area`, on a bar that cannot slip"


def _support(wall: _Wall, support: Support) -> Idle:
    fix, lines = set(support.fix), place_lines(wall.case, support)
    for name in FREEDOMS[:5]:
        if all((line, support.z, name) in wall.fixed for line in lines):
            yield f"spring.{name}", f"where {name} is fixed; take it out of `fix`"
    if wall.flat:
        yield "spring.z spring.rx spring.ry", _FLAT
        if fix <= _OUT_OF_PLANE:
            yield "fix", _FLAT
    if support.point and "rz" in fix and len(fix) < len(FREEDOMS):
        yield "fix", 'in "rz" at a point, which cannot be kept from turning in the plane; give a `span`'
    sprung = set(support.spring.given("x", "y")) if support.spring else set()
    turns = {"x": "ry", "y": "rx"}
    if support.z and not (support.platen or sprung) and all(turns[name] in fix for name in fix & set(turns)):
        # An offset may be all that makes the wall a shell.
        centred = [one.model_copy(update={"z": 0.0}) if one is support else one for one in wall.case.support]
        same = wall.case.model_copy(update={"support": centred}).element_kind == wall.kind
        if same and ("rz" not in fix or fix >= {"rx", "ry"}):
            yield "z", "on a support that holds nothing in the plane, or cannot turn"


def _place(wall: _Wall, table: Link | Load | Gauge) -> Idle:
    if isinstance(table, Load):
        moved = set(table.moved_axes) - {"z"}
        if not (any(table.vector[:2]) or moved or table.platen or table.beam):
            yield "z", "on a load across the wall"
        if table.beam and table.edge and not table.vector[table.edge[0] in ("bottom", "top")]:
            yield "beam.jacks", "under a force along the edge, which is spread evenly"
        return
    way = table.measure if isinstance(table, Gauge) else table.direction
    if wall.flat:
        yield "z", _FLAT
        if way == "z":
            yield "measure" if isinstance(table, Gauge) else "direction", f'as "z" {_FLAT}'
    elif way == "z" and (wall.kind == "shell" or isinstance(table, Link)):
        yield "z", "on a movement across the wall"


def _stage(wall: _Wall, stage: Stage) -> Idle:
    to_failure = stage.until == "failure"
    if not to_failure:
        yield "drift_limit", 'without until = "failure"'
    targets = [stage.until] if isinstance(stage.until, Target) else stage.cycles or []
    if not (any(target.drift for target in targets) or (to_failure and stage.drift_limit)):
        yield "drift_height", "in a stage that names no drift"
    if not stage.load:
        yield "control", "in a stage without a `load`"
        if not (
            stage.unload
            or stage.strains
            or (stage.name and any(hole.stage == stage.name for hole in wall.case.opening))
        ):
            yield "gauge", "in a stage without a `load`; the gauge has its own column in any case"
    elif stage.control != "displacement" and any(load.displacement for load in stage.load):
        yield "control", "on a prescribed `displacement`, which is always followed as given"
