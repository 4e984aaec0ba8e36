"""A shell's strength in shear across its thickness: one-way and by splitting, and punching at bearings."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
import shapely

from ...fem.block import Block
from ...materials import shear_crack, splitting
from ...materials.law import Floats, Ints
from ...materials.shear_crack import Sections
from ...model.geometry import holds, is_two_way_slab, outline, patch_shape, place_lines
from ...model.schema.case import Case
from ..build.body import Body
from ..build.concrete import ConcreteBody
from ..build.confinement import tie_strength
from .flows import Flows
from .tension_steel import Fibres

_MOST_ARCHING = 2.5  # the gain close to a support, which is 4 in EN 1992-1-1, 6.2.2, on a lower strength
_NEAR = 0.8  # the share of its strength from which a cell gains no more by arching
_AT_AN_EDGE = 0.7  # what uneven shear leaves of a perimeter that is not closed (fib Model Code 2010, 7.3.5.2)
#: The loss of a failing cell's strength in one step that shows a running crack, and the next step's length.
_RUNNING, _RUNNING_STEP = 0.05, 0.01
_SHARING_STEP = 0.005  # in a two-way slab, whose load climbs on while the crack runs
_PUNCHING_STEP = 0.02  # the shortest that a ring near its limit asks for
_QUARTERS = np.full(4, 0.25)


@dataclass(frozen=True)
class _Ring:
    """The cells that a control perimeter runs through."""

    cells: Ints
    inside: Floats  # (cells, 4) 1 for the nodes within it
    length: float
    within: Ints  # the cells that it encloses, which a strut carries
    around: Ints  # those up to two depths from the bearing, which fail with it or not at all
    zone: shapely.Geometry  # up to three depths from it


class ShearAcross:
    """`round_bearings` marks the cells that punch, should they fail."""

    def __init__(self, body: Body, concrete: ConcreteBody, fibres: Fibres) -> None:
        assert concrete.shear and isinstance(concrete.shear.law, shear_crack.TransverseShear)
        self._law = concrete.shear.law
        self._body, self._concrete, self._fibres, self.block = body, concrete, fibres, concrete.shear
        self._ties = tie_strength(body)
        self._gain = self._strength = np.full(len(body.volume), np.inf)  # of the last step
        self._headroom, self._areas = np.inf, body.gauss_weights.sum(axis=1)
        self._flows = Flows(body)
        self._running_step = _SHARING_STEP if is_two_way_slab(body.case) else _RUNNING_STEP
        self._rings = [ring for bearing in _bearings(body.case) if (ring := self._ring(bearing))]
        self._excused = _excused(body, self._rings)
        self.round_bearings = np.isin(np.arange(len(body.volume)), [c for r in self._rings for c in r.cells])

    def __call__(self) -> None:
        """Set the strengths for the next step, from the forces of the last."""
        body, points = self._body, self._law.points(self.block.state)
        layers, stress = self._concrete.layered(), self._layer_stress(attrgetter("stress"))
        resultants = self._resultants()
        felt = self._flows.felt(self.block.stress, resultants, splitting.by_thrust(layers, resultants[:, 0]))
        shear, s = felt.shear, self._sections(felt.dyad, felt.moment >= 0)
        # The moment is that at the cell's far side, so that it does not depend on the cell's size.
        moment = np.abs(felt.moment) + shear * felt.width / 2
        gain = np.minimum(shear_crack.arching(moment / (shear * s.depth), 2), _MOST_ARCHING)
        # Shear that a failing neighbour sheds lowers M/(V d), but brings no support nearer.
        gain = self._gain = np.where(shear > _NEAR * self._strength, np.minimum(gain, self._gain), gain)
        interlock = shear_crack.interlock_left(self._slip_strain(self.block.state) * felt.width, s.depth)
        ties = shear_crack.of_stirrups(self._ties, s.depth)
        unsplit = gain * shear_crack.one_way(s, shear, moment, -felt.pull) * interlock
        strength = splitting.strength_left(layers, stress, felt.dyad, unsplit) + ties
        failing = body.active & (shear > _NEAR * self._strength)
        running = (failing & (strength < (1 - _RUNNING) * self._strength)).any()
        self._strength, self._headroom = strength, self._running_step if running else np.inf
        # Twisting adds shear that the crack does not feel.
        limits = strength[:, None] + (felt.at_points - shear[:, None]).clip(0)
        for ring in self._rings:
            around = ring.around[self._excused[ring.around]]
            least = shear_crack.punching(s.among(around), np.zeros(1))
            limits[around], limits[ring.within] = np.maximum(limits[around], least[:, None]), 0.0
        for ring in self._rings:
            cells = ring.cells[body.active[ring.cells]]
            carried = abs(np.sum(self.block.force[ring.cells, 2::5] * ring.inside)) + 1e-9
            whole = shear_crack.punching_ahead(s.among(cells), self._rotation(ring), carried / ring.length)
            each = whole * interlock[cells] + ties[cells] / shear_crack.STIRRUP_REACH
            share = each @ shear[cells] / (shear[cells].sum() + 1e-9) * ring.length / carried
            if len(cells):
                self._headroom = min(self._headroom, max(share - 1, _PUNCHING_STEP))
            limits[cells] = felt.at_points[cells] * min(share, 1.0) + 1e-6
            limits[cells] += max(share - 1, 0.0) * shear[cells].sum() / max(len(cells), 1)
        points["strength"] = (limits * self._concrete.can_crack[:, None]).ravel()
        points["harmless"] = np.repeat(1 - felt.share, 4)

    def headroom(self) -> float:
        """The longest step, as a share of the way so far, that the strengths hold for.

        Near punching, the shear would turn in a long step and pass a ring's limit. And a shear crack that
        runs gains a cell at most in each step.
        """
        return self._headroom

    def slip(self, state: Floats) -> Floats:
        """(cells,) how far each has slipped, over the slip that spends its interlock."""
        spent = shear_crack.FINAL_SLIP * self._body.mesh.thickness
        return np.asarray(self._slip_strain(state) * np.sqrt(self._areas) / spent)

    @property
    def between_bearings(self) -> bool:
        """Whether punching and one-way shear meet in a narrow panel."""
        return not self._excused.all()

    def length(self, cells: np.ndarray) -> float:
        """Of some cells, laid in a row."""
        return float(np.sqrt(self._areas) @ cells)

    def pressed(self, stress_of: Callable[[Block], Floats]) -> Floats:
        """(cells,) 1 where concrete is so compressed that it cannot slip without splitting."""
        return splitting.pressed(self._concrete.layered(), self._layer_stress(stress_of))

    def _slip_strain(self, state: Floats) -> Floats:
        return np.asarray(self._law.points(state)["slip"].reshape(-1, 4) @ _QUARTERS)

    def _layer_stress(self, stress_of: Callable[[Block], Floats]) -> Floats:
        """(cells, layers, 3) in the concrete."""
        parts = self._concrete.parts
        stress = np.empty((len(self._body.volume), parts[0].layers, 3))
        for part in parts:
            stress[part.cells] = part.means(stress_of(part.block))
        return stress

    def _resultants(self) -> Floats:
        """(cells, 2, 3) the in-plane forces and the moments for a unit width, of concrete and fibres."""
        total = self._fibres.resultants() / self._areas[:, None, None]
        for part in self._concrete.parts:
            total[part.cells] += (_QUARTERS @ part.block.section_stress.reshape(-1, 4, 6)).reshape(-1, 2, 3)
        return np.asarray(total)

    def _sections(self, dyad: Floats, front_pulled: np.ndarray) -> Sections:
        stiffness, offset = self._fibres.on_a_face(dyad, front_pulled)
        height = self._body.mesh.thickness
        depth = np.maximum(height / 2 + offset, height / 10)  # FRP may lie on the pressed face itself
        return Sections(height, depth, stiffness / self._areas, *self._concrete.shear_constants.T)

    def _rotation(self, ring: _Ring) -> float:
        """How far the slab turns away from a bearing: the most, within ten thicknesses of it."""
        body = self._body
        slopes = np.zeros((len(body.volume), 2))
        for part in self._concrete.parts:
            slopes[part.cells] = part.block.tilt[:, 2:] - part.block.bow[:, 2:]
        turns = self.block.strain.reshape(-1, 4, 2).mean(axis=1) - slopes
        way = body.centres[:, :2] - body.centres[ring.cells, :2].mean(axis=0)
        reach = np.linalg.norm(way, axis=1) + 1e-9
        radial = np.einsum("ni,ni->n", turns - turns[ring.cells].mean(axis=0), way) / reach
        near = (reach < reach[ring.cells].max() + 10 * body.case.panel.thickness) & body.active
        return float(np.abs(radial[near]).max(initial=0.0))

    def _ring(self, bearing: shapely.Geometry) -> _Ring | None:
        body = self._body
        near = body.tree.query([*bearing.centroid.coords[0], 0.0])[1]
        dyad, sides = np.tile([0.5, 0.5, 0.0], (len(body.volume), 1)), np.ones(len(body.volume), bool)
        depth = max(self._sections(dyad, front).depth[near] for front in (sides, ~sides))
        control = bearing.buffer(depth / 2)
        inside = shapely.intersects_xy(control, *body.nodes[:, :2].T)[body.mesh.cells]
        cells = np.flatnonzero(inside.any(axis=1) & ~inside.all(axis=1))
        length = control.exterior.intersection(outline(body.case)).length
        closed = length > 0.999 * control.exterior.length
        return (
            _Ring(
                cells,
                inside[cells] * 1.0,
                length * (1.0 if closed else _AT_AN_EDGE),
                np.flatnonzero(inside.all(axis=1)),
                np.flatnonzero(body.inside(bearing.buffer(2 * depth))),
                bearing.buffer(3 * depth),
            )
            if length and len(cells)
            else None
        )


def _excused(body: Body, rings: list[_Ring]) -> np.ndarray:
    """(cells,) false in the zones of rings that together cross a narrow panel, which can fail one way."""
    excused, panel = np.ones(len(body.volume), bool), body.case.panel
    for zone in shapely.get_parts(shapely.union_all([ring.zone for ring in rings])):
        left, bottom, right, top = zone.bounds
        if (left <= 0 and right >= panel.length) != (bottom <= 0 and top >= panel.height):
            excused &= ~body.inside(zone)
    return excused


def _bearings(case: Case) -> list[shapely.Geometry]:
    """Where loads and supports bear across the wall on less than half its length and half its height."""
    held = [support for support in case.support if holds(support, "z")]
    loads = [load for load in case.loads if load.vector[2]]
    figures = [patch_shape(case, load).convex_hull for load in loads if load.face]
    figures += [
        shapely.MultiPoint(line).convex_hull for place in held + loads for line in place_lines(case, place)
    ]
    return [
        figure
        for figure in dict.fromkeys(figures)
        if (
            np.subtract(figure.bounds[2:], figure.bounds[:2]) < [case.panel.length / 2, case.panel.height / 2]
        ).all()
    ]
