"""A case as a finite-element problem, which stages can then load, cut and strengthen."""

from concurrent.futures import Executor
from functools import cached_property
from itertools import combinations

import numpy as np

from ..fem.assembly import Stiffness
from ..fem.constraints import Reduction, reduce
from ..fem.structure import Structure
from ..materials.defaults import EXPANSION
from ..materials.law import Floats
from ..meshes.build import default_size
from ..meshes.sizing import too_narrow
from ..model.schema.case import Case
from ..model.units import LENGTH
from ..results.records import Assumption, Geometry
from .build import properties
from .build.bar_zones import Zones, zones_of
from .build.body import Body
from .build.concrete import ConcreteBody
from .build.confinement import wrap_effect
from .build.frp import Strengthening
from .build.rebar import Reinforcement
from .shear.across import ShearAcross
from .shear.in_plane import ShearInPlane
from .shear.plate_ends import PlateEnds
from .shear.tension_steel import Fibres
from .supports.boundary import Boundary, Rows
from .supports.rig import beam_key, loading_beam, overlap, springs, timer


class Problem:
    def __init__(
        self, case: Case, pool: Executor | None = None, threads: int = 1, fineness: float = 1.0
    ) -> None:
        self.case, self.fineness = case, fineness
        self.body = body = Body(case, fineness)
        self.boundary = Boundary(body)
        self.steel = Reinforcement(body)
        self.concrete = ConcreteBody(body, self.steel)
        self.frp = Strengthening(body)
        self.springs, self.sprung = springs(body, self.boundary)
        carried = {beam_key(case, load): load for load in case.loads if load.beam}
        self.beams = {key: loading_beam(body, self.boundary, load) for key, load in carried.items()}
        self.timer = timer(body) if case.imposes_strain else None
        self.has_crept = False
        rig = [
            self.springs,
            *(block for block, _ in self.beams.values()),
            *(joint.block for joint in self.boundary.joints),
            self.timer and self.timer.spring,
        ]
        blocks = [
            *(part.block for part in self.concrete.parts),
            self.concrete.shear,
            self.steel.block,
            *self.frp.blocks,
            self.frp.bond_block,
            *rig,
        ]
        self.structure = Structure(
            [block for block in blocks if block], body.places, body.lever.astype(float), pool, threads
        )
        self._stiffness: tuple[bytes, Stiffness] | None = None
        fibres = Fibres(body, self.steel, self.frp)
        self.sections = ShearInPlane(body, self.concrete, fibres, self.structure.blocks)
        self.across = ShearAcross(body, self.concrete, fibres) if self.concrete.shear else None
        self.structure.after_forecast = [self.concrete.follow_steel]
        plate_ends = PlateEnds(body, self.concrete, fibres, self.frp)
        self.structure.after_commit = [
            rule for rule in (self.sections, self.across, plate_ends, self.concrete.follow_cracks) if rule
        ]
        if self.across:
            self.structure.headroom = self.across.headroom
        self.bond(None, np.zeros(self.structure.size))

    @cached_property
    def bar_zones(self) -> Zones:
        return zones_of(self.body, self.steel)

    def stiffness(self, equations: Rows, values: Floats) -> Stiffness:
        """The matrix under these constraints. The last one is kept, since stages often share it."""
        mark = b"".join(part.tobytes() for part in (equations.indices, equations.data, values))
        if self._stiffness is None or self._stiffness[0] != mark:
            self._stiffness = None  # frees the old factor first
            reduction: Reduction = reduce(equations, values, self.structure.lever)
            self._stiffness = mark, Stiffness(self.structure, reduction)
        return self._stiffness[1]

    def cut(self, stage: str | None) -> bool:
        """Take out a stage's openings, with the steel and FRP in them. Returns whether there were any."""
        if not self.body.cut(stage):
            return False
        for block in self.structure.blocks:
            cell = block.elements.cell[block.owner]
            block.weight[(cell >= 0) & ~self.body.active[cell]] = 0.0
        self.steel.anchor()
        return True

    def bond(self, stage: str | None, u: Floats) -> None:
        """Bond a stage's FRP or, for None, that which is there from the start."""
        self.frp.bond(stage, u)
        for sheet in self.case.frp:
            if sheet.stage == stage and sheet.wrap and sheet.plies:
                self.concrete.confine(wrap_effect(self.body, sheet))
        self.sections.survey()

    def wear_as_cycled(self) -> None:
        """From now on, let a push wear the materials as the reversed cycles of a test would have."""
        self.concrete.wear_as_cycled()
        if self.steel.block:
            self.steel.law.wear_as_cycled()

    def can_wear(self) -> bool:
        """Whether the wall has gone far enough for cycles to have worn it."""
        bars = self.steel.block
        return self.concrete.has_slid() or bool(bars and self.steel.law.yielded(bars.state).any())

    def geometry(self) -> Geometry:
        body, steel, pieces = self.body, self.steel, self.frp.pieces
        width = np.array([strip.width for strip in self.frp.strips])[pieces.strip]
        return Geometry(
            body.kind,
            body.nodes,
            body.mesh.cells,
            body.mesh.thickness,
            steel.drawn_ends,
            steel.area[steel.drawn],
            pieces.ends,
            width,
        )

    def assumptions(self) -> list[Assumption]:
        case, body = self.case, self.body
        rows = [
            Assumption(
                "panel",
                "model",
                body.kind,
                "RATIO",
                "given" if case.panel.model else "from the loads and supports",
            ),
            Assumption(
                "panel",
                "sway",
                "on" if case.panel.sway else "off",
                "RATIO",
                "given" if "sway" in case.panel.model_fields_set else "second-order effects in the plane",
            ),
            Assumption(
                "mesh",
                "size",
                body.mesh.size,
                "LENGTH",
                "given" if case.mesh.size else "at most; graded by the wall's members",
            ),
        ]
        if any(stage.temperature for stage in case.stage):
            rows.append(
                Assumption("panel", "thermal expansion, per K", EXPANSION, "RATIO", "EN 1992-1-1, 3.1.3")
            )
        for zone in body.zones:
            if zone.concrete:
                rows += properties.concrete_assumptions(
                    zone.concrete, f"{zone.key}.concrete".removeprefix("panel."), case.panel.thickness
                )
        steels = {repr(source.steel): source for source in reversed(self.steel.sources)}
        for source in reversed(steels.values()):
            rows += properties.steel_assumptions(
                source.steel, "steel" if source.steel == case.steel else f"{source.key}.steel"
            )
        return rows + self.frp.assumptions()

    def warnings(self) -> list[str]:
        found = [*self.body.mesh.warnings, *self.concrete.warnings]
        if oversized := self.concrete.oversized():
            unit, size = LENGTH.bare(self.case.units)
            found.append(
                f"Elements of {oversized[0] / size:.4g} {unit} in plain concrete are too large "
                "for its fracture energy, "
                f"so cracking takes too much energy. Set mesh.size below {oversized[1] / size:.3g} {unit}."
            )
        found += self._coarseness()
        if any(overlap(*pair) for pair in combinations(self.beams, 2)):
            found.append(
                "Different loading beams lie on one stretch of an edge; the later takes the earlier's place."
            )
        if self.case.tube and self.body.kind != "solid":
            found.append(
                'Tubes are an equivalent section here, which may overrate shear; check with model = "solid".'
            )
        elif (
            self.case.tube
            and self.concrete.can_crack.any()
            and any(load.vector[0] for load in self.case.loads)
        ):
            found.append(
                "No test checks the shear of a wall with tubes, and another analysis gave half of ours. "
                "Take the formula of `rcpanel design` for it."
            )
        return found

    def _coarseness(self) -> list[str]:
        case, (unit, size) = self.case, LENGTH.bare(self.case.units)
        if case.mesh.file or not case.mesh.size:
            return []
        if self.concrete.can_crack.any() and (member := too_narrow(case)):
            where = ("beside", "above or below")[member.across]
            return [
                f"The mesh is too coarse for the {member.width / size:.4g} {unit} of concrete {where} "
                f"{member.key}, which can overrate it. Leave mesh.size out, or set it to "
                f"{member.width / 4 / size:.3g} {unit} or less."
            ]
        coarse = "The mesh is much coarser than the default, and can overrate the wall; leave mesh.size out."
        return [coarse] * bool(self.body.mesh.size > 2.5 * default_size(case))
