"""The default concrete in three dimensions."""

import math

from ..axes import Axes, Six, Triple, compose, dyad, net, principal, shearing, six
from ..jit import inline, kernel
from ..law import Floats, Ints, Record, Request
from ..simd.lanes import Lanes, some, spread, where
from ..simd.spans import runs_within
from ..simd.tiles import Tile, blank, copy, load, load_numbers, look_up, run, store, store_columns, view
from .curves import kept, uniaxial, unsolved
from .planes import remember
from .slip import add_dowels, keep_slip, next_slip, release, relief, resistance, set_slip, unsettled


@inline
def principal_stresses(c: Tile, point: Tile, strain: Triple, e: Tile, s: Tile, k: Tile) -> None:
    """Solve e_i = ε_i + ν/E · (the other two stresses) for the net strains, stresses and slopes."""
    poisson, close = c.nu / c.E, 1e-5 * (abs(strain[0]) + abs(strain[2]))
    for i in range(3):
        s[i] = point.crushing[i].last_stress
    for i in range(3):
        e[i] = strain[i] + poisson * (s[0] + s[1] + s[2] - s[i])
    for _ in range(30):
        for i in range(3):
            s[i], k[i] = uniaxial(c, point, i, e[i])
        total = s[0] + s[1] + s[2]
        going, pull, give = close < 0, 0.0, 0.0
        for i in range(3):
            r, share = strain[i] + poisson * (total - s[i]) - e[i], poisson * k[i] / (1 + poisson * k[i])
            going, pull, give = going | unsolved(r, e[i], close), pull + share * r, give + share
        for i in range(3):
            change = (strain[i] + poisson * (total - s[i]) - e[i] + pull / (1 - give)) / (1 + poisson * k[i])
            e[i], s[i] = e[i] + change, s[i] + k[i] * change
        if not some(going):
            break


@inline
def add_outer(tangent: Tile, size: Lanes, v: Six) -> None:
    for i in range(6):
        for j in range(6):
            tangent[6 * i + j] += size * v[i] * v[j]


@inline
def fill_tangent(c: Tile, tangent: Tile, at: tuple[Triple, Axes, Tile, Tile], softening: float) -> None:
    """`at` holds the principal strains, axes, stresses and slopes. Their stiffness is a diagonal plus an
    outer product."""
    (strain, axes, s, slopes), poisson = at, c.nu / c.E
    a, b = kept(slopes[0], softening, c.E), kept(slopes[1], softening, c.E)
    d = kept(slopes[2], softening, c.E)
    k = a / (1 + poisson * a), b / (1 + poisson * b), d / (1 + poisson * d)
    dyads = dyad(axes[0]), dyad(axes[1]), dyad(axes[2])
    for i in range(36):
        tangent[i] = 0.0
    add_outer(tangent, poisson / (1 - poisson * (k[0] + k[1] + k[2])), compose(k, dyads))
    for i, j in ((0, 1), (1, 2), (2, 0)):
        add_outer(tangent, k[i], dyads[i])
        gap = strain[i] - strain[j]
        turning = where(abs(gap) > 1e-10, (s[i] - s[j]) / (2 * gap), (k[i] + k[j]) / 4)
        m = shearing(axes[i], axes[j])
        mode = 2 * m[0], 2 * m[1], m[2], 2 * m[3], m[4], m[5]
        add_outer(tangent, kept(min(max(turning, -c.E), c.E), softening, c.E), mode)


@inline
def as_tensor(strain: Six, slip: float, mode: Six) -> Six:
    """A strain less a slip, with half its engineering shears."""
    xx, yy, zz = strain[0] - slip * mode[0], strain[1] - slip * mode[1], strain[3] - slip * mode[3]
    xy, xz, yz = strain[2] - slip * mode[2], strain[4] - slip * mode[4], strain[5] - slip * mode[5]
    return xx, yy, xy / 2, zz, xz / 2, yz / 2


@inline
def work(stress: Six, strain: Six) -> float:
    total = 0.0
    for m in range(6):
        total += stress[m] * strain[m]
    return total


@kernel
def respond(
    parameters: Record, edges: Floats, like: Record, batch: Record, request: Request, spans: Ints
) -> None:
    e, s, k, stress, tangent, zero = blank(3), blank(3), blank(3), blank(6), blank(36), spread(0.0)
    for first in runs_within(spans):
        rows = run(first, len(batch.group))
        groups = look_up(batch.group, rows)
        c, point, strain = (
            load(parameters, groups),
            view(batch.state, rows, like),
            load_numbers(batch.strain, rows, 6),
        )
        given, mode = net(strain, point.permanent, False), six(point.slip_mode, False)
        # The whole shear strain on the crack bounds its slip, and gives the way of it.
        whole, strength = 2 * work(as_tensor(given, zero, mode), mode), point.slip_strength
        way, bracket = math.copysign(1.0, whole), (zero, zero, abs(whole))
        for tries_left in range(40, -1, -1):
            slip = bracket[0]
            values, axes = principal(as_tensor(given, way * slip, mode), False)
            principal_stresses(c, point, values, e, s, k)
            found = compose((s[0], s[1], s[2]), (dyad(axes[0]), dyad(axes[1]), dyad(axes[2])))
            held, hardening = resistance(point, slip)
            excess = way * work(found, mode) - held
            moving = unsettled(slip, excess, strength)
            done = not (tries_left and some(moving))
            if request.tangent or not done:
                fill_tangent(c, tangent, (values, axes, s, k), request.softening if done else 1.0)
            if done:
                break
            bracket = next_slip(moving, bracket, excess, relief(tangent, point.slip_mode, stress) + hardening)
        for m in range(6):
            stress[m] = found[m]
        release(tangent, (slip > 0) & request.tangent, point.slip_mode, hardening)
        add_dowels(c, point, strain, stress, tangent)
        store(batch.stress, rows, stress)
        if request.tangent:
            store(batch.tangent, rows, tangent)

        if request.finish:
            new = copy(point)
            keep_slip(new, slip, way)
            remember(c, load_numbers(edges, groups, 9), new, axes, (e[0], e[1], e[2]), (s[0], s[1], s[2]))
            set_slip(c, new, given, found)
            store_columns(batch.trial, rows, new)
