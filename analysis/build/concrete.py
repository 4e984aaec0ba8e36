"""The wall's concrete as blocks of elements."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...fem.block import Block, cell_elements, shear_elements
from ...fem.elements import shell
from ...materials import wrap
from ...materials.cracking.concrete import SmearedCrack
from ...materials.elastic import Elastic, isotropic
from ...materials.law import ConcreteLaw, Floats, Ints, Record, Site
from ...materials.shear_crack import TransverseShear
from ...materials.splitting import Layered
from . import properties
from .body import Body, distinct
from .bonding import bonding
from .confinement import footing_pressure, hooped_core
from .layers import section_layers
from .neighbourhood import Neighbourhood
from .random_field import strength_factors
from .rebar import Reinforcement

_WIDEST_REACH = 3.0  # thicknesses; it stands for the spacing of cracks where no bars set one (assumed)


@dataclass(frozen=True)
class Part:
    """The cells that share one law. Its points are ordered by cell, Gauss point and layer."""

    cells: Ints
    block: Block
    layers: int

    @property
    def law(self) -> ConcreteLaw:
        return self.block.law  # type: ignore[return-value]

    def by_cell(self, values: np.ndarray) -> np.ndarray:
        """Values of the points as (cells, Gauss points, layers, ...)."""
        return values.reshape(len(self.cells), -1, self.layers, *values.shape[1:])

    def means(self, values: Floats) -> Floats:
        """Over the Gauss points: (cells, layers, ...)."""
        flat = values.reshape(len(self.cells), -1, self.layers * values[0].size)
        count = flat.shape[1]
        return np.asarray(np.full(count, 1 / count) @ flat).reshape(-1, self.layers, *values.shape[1:])


class ConcreteBody:
    def __init__(self, body: Body, reinforcement: Reinforcement) -> None:
        self._body, self._steel = body, reinforcement
        self.specs, of_zone = distinct([body.concrete(zone) for zone in range(len(body.zones))])
        self.spec: Ints = of_zone[body.concrete_zone]  # of each cell
        self._z: Floats | None = None
        self._thickness: Floats | None = None
        if not body.mesh.solid:
            self._z, self._thickness = section_layers(body)
        self.can_crack = np.array([spec.model not in ("elastic", "masonry") for spec in self.specs])[
            self.spec
        ]
        #: (cells, 4) E, fc, ft and the roughness of cracks
        self.shear_constants = np.array(
            [properties.shear_constants(s, body.case.panel.thickness) for s in self.specs]
        )[self.spec]
        ft = self.shear_constants[:, 2]
        self.bonding = bonding(body, reinforcement, self._z if body.kind == "shell" else None, ft)
        self.faces = [-1, 0] if body.kind == "shell" else [0]  # the layers at the front and the back
        self._layers = self.bonding.strength.shape[1]
        fc = np.array([spec.fc or 0.0 for spec in self.specs])[self.spec]
        self._core, self._footing = np.column_stack(hooped_core(body)), fc * footing_pressure(body)
        self._wrap = np.zeros((len(fc), 2))
        self._cycled = False
        self.warnings: list[str] = []
        self._strength = np.ones(len(self.spec))
        for index, spec in enumerate(self.specs):
            if spec.scatter:
                self._strength[self.spec == index] = strength_factors(
                    spec.scatter, body.centres[self.spec == index]
                )
        # Concretes of the default kind share a block, and so do elastic ones.
        kinds = [
            {"smeared-crack": -1, "elastic": -2, "masonry": -2}.get(s.model, i)
            for i, s in enumerate(self.specs)
        ]
        kind = np.array(kinds)[self.spec]
        self.parts = [self._part(np.flatnonzero(kind == one)) for one in np.unique(kind)]
        #: (cells,) how far the mean of a crack strain is taken
        self.reach = np.minimum(self.bonding.spacing.min(axis=(1, 2)), _WIDEST_REACH * body.mesh.thickness)
        reinforcement.embed(self.reach * (kind == -1))  # other concretes bring their own tension stiffening
        sizes = body.gauss_weights.sum(axis=1)
        faces = (
            np.abs(np.cross(body.axes[:, :, 0], body.axes[:, :, 1])).max(axis=1) if body.mesh.solid else sizes
        )
        self._neighbourhoods = [
            (part, Neighbourhood(*(a[part.cells] for a in (body.centres, sizes, faces, self.reach))))
            for part in self.parts
            if not isinstance(part.law, Elastic)
        ]
        self.shear = self._transverse_shear() if body.kind == "shell" else None

    def _transverse_shear(self) -> Block:
        assert self._thickness is not None
        moduli = np.array([e / (2 + 2 * nu) for e, nu in map(properties.elastic_constants, self.specs)])
        law, cells = (
            TransverseShear(5 / 6 * moduli[self.spec] * self._thickness.sum(axis=1)),
            np.arange(len(self.spec)),
        )
        return Block(shear_elements(self._body.host, cells), law, np.repeat(cells, 4))

    @cached_property
    def _peak_stress(self) -> Floats:
        thickness = self._body.case.panel.thickness
        return np.array([properties.peak_stress(spec, thickness) for spec in self.specs])[self.spec]

    def layered(self) -> Layered:
        """The sections of a shell, with the wraps that are on them now."""
        assert self._thickness is not None
        return Layered(
            self._thickness, self.shear_constants[:, 2], self._peak_stress, self._wrap[:, 0] / wrap.GAIN
        )

    def follow_steel(self) -> None:
        """Tell the concrete how much of its bars' strength a step is forecast to use."""
        if self._steel.block:
            used = (self.bonding.shares @ self._steel.used()).reshape(len(self.spec), 1, self._layers, 2)
            for part in self.parts:
                if isinstance(part.law, SmearedCrack):
                    points = part.law.points(part.by_cell(part.block.state))
                    points["used_major"], points["used_minor"] = (
                        used[part.cells, ..., 0],
                        used[part.cells, ..., 1],
                    )

    def follow_cracks(self) -> None:
        """Tell the concrete and its bars how far their strain has gathered in one crack."""
        at_bars = np.zeros(len(self.spec))
        for part, around in self._neighbourhoods:
            if isinstance(part.law, SmearedCrack):
                points = part.law.points(part.block.state)
                opening = part.means(points["opening"]) * self._body.active[part.cells, None]
                gathered = around.gathered(opening)
                part.by_cell(points["gathered"])[:] = gathered[:, None]
                at_bars[part.cells] = gathered[np.arange(len(opening)), opening.argmax(axis=1)]
        self._steel.spread_rupture(at_bars)

    def gathered(self, strain: Floats) -> Floats:
        """(sides, cells) the share of each crack strain that the concrete around falls short of."""
        found = np.zeros(strain.shape)
        for part, around in self._neighbourhoods:
            found[:, part.cells] = around.gathered(strain[:, part.cells].T).T
        return found

    def confine(self, effect: Floats) -> None:
        """Add a wrap's gain of strength and its strain, (cells, 2). The concrete keeps its damage."""
        self._wrap = np.column_stack([self._wrap[:, 0] + effect[:, 0], np.maximum(self._wrap, effect)[:, 1]])
        for part in self.parts:
            part.block.law = self._law(part.cells)

    def wear_as_cycled(self) -> None:
        self._cycled = True
        for part in self.parts:
            part.block.law = self._law(part.cells)

    def may_have_cracked(self) -> bool:
        """False only if no point has a crack. It is far quicker than a look at every cell."""
        return self._may_have(lambda points: points["cracks"]["damage"][:, 0].any())

    def may_have_crushed(self) -> bool:
        """Likewise, for a point that is past its peak strain."""
        return self._may_have(lambda points: points["crushing"]["reached"].max() > 1)

    def _may_have(self, shows: Callable[[Record], bool]) -> bool:
        return any(
            shows(law.points(block.state))
            if isinstance(law := block.law, SmearedCrack)
            else not isinstance(law, Elastic)
            for block in (part.block for part in self.parts)
        )

    def has_slid(self) -> bool:
        return any(
            part.law.points(part.block.state)["cracks"]["slid"].any()
            for part in self.parts
            if isinstance(part.law, SmearedCrack)
        )

    def weight(self) -> Floats:
        """(cells,) in N."""
        solid = 1.0 if self._thickness is None else self._thickness.sum(axis=1) / self._body.mesh.thickness
        return np.asarray(
            np.array([properties.unit_weight(s) for s in self.specs])[self.spec] * self._body.volume * solid
        )

    def oversized(self) -> tuple[float, float] | None:
        """The worst side of a plain cell that is too large for its fracture energy, and the limit."""
        limits = [
            properties.smeared_crack(s, self._body.case.panel.thickness).largest_band
            if s.model == "smeared-crack"
            else np.inf
            for s in self.specs
        ]
        side, limit = np.linalg.norm(self._body.axes, axis=2).max(axis=1), np.array(limits)[self.spec]
        excess = side / limit * ~self.bonding.strength.any(axis=(1, 2))
        return (side[excess.argmax()], limit[excess.argmax()]) if excess.max() > 1 else None

    def _part(self, cells: Ints) -> Part:
        body, layers, thickness = self._body, None, None
        if self._z is not None and self._thickness is not None:
            thickness = self._thickness[cells].sum(axis=1)
            if body.kind == "shell":
                layers, thickness = shell.Layers(self._z[cells], self._thickness[cells]), None
        groups = np.arange(len(cells) * self._layers).reshape(-1, 1, self._layers)
        group = np.repeat(groups, body.mesh.cells.shape[1], axis=1).ravel()
        return Part(
            cells,
            Block(cell_elements(body.host, cells, thickness), self._law(cells), group, layers),
            self._layers,
        )

    def _law(self, cells: Ints) -> ConcreteLaw:
        each = np.repeat(cells, self._layers)
        used, mix = np.unique(self.spec[each], return_inverse=True)
        specs = [self.specs[index] for index in used]
        site = Site(
            axes=self._body.axes[each],
            strength=self._strength[each],
            confinement=self._footing[each] + self._core[each, 0],
            hoops=self._core[each],
            cycled=self._cycled,
            wrap=self._wrap[each],
            steel=self.bonding.strength[cells].reshape(-1, 3),
            bar_axis=self.bonding.axis[cells].reshape(-1, 2),
            spacing=self.bonding.spacing[cells].reshape(-1, 2),
            yield_strain=self.bonding.yield_strain[each],
        )
        if specs[0].model == "smeared-crack":
            return SmearedCrack(
                [properties.smeared_crack(spec, self._body.case.panel.thickness) for spec in specs], mix, site
            )
        if specs[0].model == "damaged-plasticity":
            from . import plasticity

            key = f"{self._body.zones[self._body.concrete_zone[cells[0]]].key}.concrete".removeprefix(
                "panel."
            )
            found = plasticity.warnings(specs[0], site, key)
            found += plasticity.lost_confinement(self._body, cells, key)
            self.warnings += [text for text in found if text not in self.warnings]
            return plasticity.build_law(specs[0], site)
        components = 6 if self._body.mesh.solid else 3
        return Elastic(
            np.array([isotropic(*properties.elastic_constants(spec), components) for spec in specs])[mix]
        )
