"""A block: like elements with one material law, and the arrays that hold their state."""

import weakref
from dataclasses import dataclass, field

import numpy as np

from ..materials.law import Batch, Floats, Ints, Law, Request
from ..materials.simd.lanes import WIDTH
from ..materials.simd.tiles import by_columns, padded
from .elements import continuum, integration, shell
from .elements.host import Host

_IN_PLANE = np.eye(3)[None]


@dataclass(frozen=True)
class Elements:
    """The kinematics of a block. `elements.integration` says how they are used."""

    dofs: Ints  # (elements, freedoms)
    start: Ints  # (elements + 1,) each element's first point
    rows: Floats  # (points, components, freedoms) strain by displacement
    weight: Floats  # (points,) the volume of each; for a shell, its area
    cell: Ints  # (elements,) the mesh cell that each lies in, or -1
    slopes: Floats = field(default_factory=lambda: np.zeros((0, 2, 1)))
    stretch: Floats = field(default_factory=lambda: _IN_PLANE)


def cell_elements(host: Host, cells: Ints, thickness: Floats | None = None) -> Elements:
    """Membranes of the given thickness, shells without their transverse shear, or bricks."""
    rows, weight = (shell if host.kind == "shell" else continuum).strain_rows(host.corners(cells))
    if thickness is not None:
        weight = weight * thickness[:, None]
    start = np.arange(len(cells) + 1) * weight.shape[1]
    rows = rows.reshape(-1, *rows.shape[2:])[:, :6]
    return Elements(host.dofs(cells), start, rows, weight.ravel(), cells, host.slopes(cells))


def shear_elements(host: Host, cells: Ints) -> Elements:
    """The shear across the thickness of shells."""
    rows, weight = shell.strain_rows(host.corners(cells))
    return Elements(
        host.dofs(cells),
        4 * np.arange(len(cells) + 1),
        rows[:, :, 6:].reshape(-1, 2, 20),
        weight.ravel(),
        cells,
    )


def fibre_elements(host: Host, cells: Ints, points: Floats, direction: Floats, volume: Floats) -> Elements:
    """Uniaxial points (n, 3) along unit vectors (n, 3), bonded to `cells`, which must be sorted."""
    held, first = np.unique(cells, return_index=True)
    dx, dy = direction[:, 0], direction[:, 1]
    rows, stretch = host.strain(cells, points, direction), np.column_stack([dx * dx, dy * dy, dx * dy])
    start = np.append(first, len(cells))
    return Elements(host.dofs(held), start, rows[:, None], volume, held, host.slopes(held), stretch[:, None])


def spring_elements(dofs: Ints, rows: Floats, weight: Floats) -> Elements:
    """One point each, whose strain is `rows` (n, freedoms) times the displacements of `dofs`."""
    count = len(dofs)
    return Elements(dofs, np.arange(count + 1), rows[:, None], weight, np.full(count, -1))


class Block:
    """`group` gives each material point's parameters. A shell has a material point for each layer."""

    def __init__(self, elements: Elements, law: Law, group: Ints, layers: shell.Layers | None = None) -> None:
        self.elements, self.law, self.layers = elements, law, layers
        self.group = np.ascontiguousarray(group, dtype=np.int64)
        self._dofs, self._start = (np.array(a, np.int64, order="C") for a in (elements.dofs, elements.start))
        self._rows, self._slopes = integration.shared(elements.rows), integration.shared(elements.slopes)
        self._stretch = np.ascontiguousarray(elements.stretch, dtype=float)
        (count, freedoms), (points, components, _) = elements.dofs.shape, elements.rows.shape
        self.size, self._runs = count, (0,) * (self._rows[0].shape[2] // WIDTH)
        self.owner = np.repeat(np.arange(count), np.diff(elements.start))  # each point's element
        self.weight = np.array(elements.weight, dtype=float)  # zero while a point is not in the structure
        (self.bow, self.tilt), self.thrust = (
            np.zeros((2, count, elements.slopes.shape[1])),
            np.zeros((count, 3)),
        )
        self.padded_force = padded(np.zeros((count, freedoms)))
        self.force = self.padded_force[:, :freedoms]
        self.unstrained = np.zeros((points, components))
        self._section = _point_arrays(points, components)
        self.strain, self.stress, self.tangent = _point_arrays(len(group), 3) if layers else self._section
        self.section_stress = self._section[1]  # for a shell, its forces and moments
        self.state, self.trial = self._blank(), self._blank()
        self._lent: list[list[weakref.ref[Floats]]] = [[], []]  # views of those two
        self._kinematics = self._dofs, self._start, self._rows, self._slopes, self._stretch
        #: (material points, components) the strain that causes no stress, if any has been imposed
        self.imposed: Floats | None = None
        self._growth: tuple[Floats, int] | None = None

    def strain_from(self, u: Floats, due: Ints) -> None:
        strain = self._section[0]
        integration.strains(
            due, *self._kinematics, self.bow, self.unstrained, u, strain, self.tilt, self._runs
        )
        if self.layers:
            shell.spread(due, self.layers.z, strain, self.strain)
        if self.imposed is not None:
            rate, time = (self._growth[0], u[self._growth[1]]) if self._growth else (self.imposed, 0.0)
            integration.take_off(self._spans(due), self.imposed, rate, time, self.strain)

    def impose(self, rate: Floats, timer: int) -> None:
        """Let the imposed strain grow by `rate` for each unit that the freedom `timer` moves."""
        self.imposed = np.zeros_like(self.strain) if self.imposed is None else self.imposed
        self._growth = rate, timer

    def keep_imposed(self, u: Floats) -> None:
        """Let it stay as it is at `u`."""
        if self._growth and self.imposed is not None:
            self.imposed += u[self._growth[1]] * self._growth[0]
        self._growth = None

    def respond(self, request: Request, due: Ints) -> None:
        """A law that cannot pick its points is given all from the first to the last."""
        spans, arrays = self._spans(due), (self.strain, self.state, self.trial, self.stress, self.tangent)
        if picking := getattr(self.law, "respond_within", None):
            picking(Batch(self.group, *arrays), request, spans)
        else:
            span = slice(spans[0, 0], spans[-1, 1])
            self.law.respond(Batch(self.group[span], *[a[span] for a in arrays]), request)

    def evaluate(self, u: Floats, request: Request, due: Ints) -> None:
        """Bring the strains, stresses and nodal forces of some elements up to the displacements `u`."""
        self.strain_from(u, due)
        self.respond(request, due)
        stress = self.section_stress
        if layers := self.layers:
            shell.gather_stress(due, layers.z, layers.thickness, self.stress, stress)
        integration.forces(due, *self._shape(), stress, self.padded_force, self.thrust, self._runs)

    def stiffen(self, geometric: float, matrix: Floats, slots: Ints, due: Ints) -> None:
        """Add the element matrices of the last evaluation, each to its slot in `matrix`."""
        tangent = self._section[2]
        if layers := self.layers:
            shell.gather_tangent(due, layers.z, layers.thickness, self.tangent, tangent)
        integration.stiffness(due, *self._shape(), tangent, self.thrust, geometric, matrix, slots, self._runs)

    def add_forces(self, total: Floats, due: Ints) -> None:
        integration.add_forces(due, self._dofs, self.padded_force, total)

    def commit(self) -> None:
        self.state, self.trial = self.trial, self.state
        self._lent.reverse()

    def kept_state(self) -> Floats:
        """The committed state, to be read later; its lagged columns mean nothing.

        That of a law `by_columns` is large, and is seldom wanted after the next step, so it is not copied.
        """
        if not getattr(self.law, "by_columns", False):
            return self.state.copy()
        view = self.state.view()
        view.flags.writeable = False
        self._lent[0].append(weakref.ref(view))
        return view

    def free_trial(self) -> None:
        """Before `trial` is written: leave it to whoever still keeps it, and take another."""
        if any(view() is not None for view in self._lent[1]):
            self.trial = self._blank()
        self._lent[1].clear()

    def replace_state(self, state: Floats) -> None:
        self.state, self._lent[0] = self._blank(), []
        self.state[:] = state

    def switch_on(self, points: Ints, u: Floats) -> None:
        """Bring points into the structure, free of strain at the displacements `u`."""
        self.strain_from(u, np.arange(self.size))
        self.unstrained[points] += self._section[0][points]
        self.weight[points] = self.elements.weight[points]
        self.replace_state(self.state)
        self.state[points] = 0.0

    def _blank(self) -> Floats:
        shape = len(self.group), self.law.state_size
        return by_columns(*shape) if getattr(self.law, "by_columns", False) else np.zeros(shape)

    def _spans(self, due: Ints) -> Ints:
        return integration.point_spans(due, self._start, len(self.group) // len(self.weight))

    def _shape(self) -> tuple[Ints, integration.Shared, integration.Shared, Floats, Floats, Floats]:
        return self._start, self._rows, self._slopes, self._stretch, self.tilt, self.weight


def _point_arrays(points: int, components: int) -> tuple[Floats, Floats, Floats]:
    shape = points, components
    return np.zeros(shape), np.zeros(shape), np.zeros((*shape, components))
