"""The default concrete in plane stress."""

import math

from ..jit import inline, kernel
from ..law import Floats, Ints, Record, Request
from ..simd.lanes import Lanes, some, spread, where
from ..simd.spans import runs_within
from ..simd.tiles import Tile, blank, copy, load, load_numbers, look_up, run, store, store_columns, view
from .curves import kept, uniaxial, unsolved
from .planes import remember
from .slip import add_dowels, keep_slip, next_slip, release, resistance, set_slip, unsettled


@inline
def principal_stresses(
    c: Tile, point: Tile, major: Lanes, minor: Lanes, s1: Lanes, s2: Lanes
) -> tuple[Lanes, ...]:
    """Solve e1 = ε1 + ν σ2/E and e2 = ε2 + ν σ1/E. Returns e, σ and the slope for each direction.

    `s1` and `s2` are first guesses. Poisson's effect follows the stress, so it fades as a crack opens.
    """
    poisson, close = c.nu / c.E, 1e-4 * (abs(major) + abs(minor))
    e1, e2 = major + poisson * s2, minor + poisson * s1
    for _ in range(20):
        (s1, k1), (s2, k2) = uniaxial(c, point, 0, e1), uniaxial(c, point, 1, e2)
        r1, r2 = major + poisson * s2 - e1, minor + poisson * s1 - e2
        d1 = (r1 + poisson * k2 * r2) / (1 - poisson * poisson * k1 * k2)
        d2 = r2 + poisson * k1 * d1
        e1, s1, e2, s2 = e1 + d1, s1 + k1 * d1, e2 + d2, s2 + k2 * d2
        if not some(unsolved(r1, e1, close) | unsolved(r2, e2, close)):
            break
    return e1, s1, k1, e2, s2, k2


@inline
def guessed_stresses(last: Tile) -> tuple[Lanes, Lanes]:
    """The principal stresses of the last evaluation. Most points have hardly moved since."""
    mean, half = (last[0] + last[1]) / 2, (last[0] - last[1]) / 2
    radius = math.sqrt(half * half + last[2] * last[2])
    return where(abs(mean) + radius < 1e4, (mean + radius, mean - radius), (0.0, 0.0))  # type: ignore[no-any-return]


@inline
def moduli(c: Tile, k1: Lanes, k2: Lanes, rise: Lanes, gap: Lanes, softening: float) -> tuple[Lanes, ...]:
    """In the principal axes, whose stresses differ by `rise` and strains by `gap`. The last is in shear."""
    k1, k2, poisson = kept(k1, softening, c.E), kept(k2, softening, c.E), c.nu / c.E
    inverse = 1 / (1 - poisson * poisson * k1 * k2)
    d11, d22, d12 = k1 * inverse, k2 * inverse, poisson * k1 * k2 * inverse
    turning = where(gap > 1e-10, min(max(rise / (2 * gap), -c.E), c.E), (d11 + d22 - 2 * d12) / 4)
    return d11, d22, d12, kept(turning, softening, c.E)


@inline
def fill_tangent(tangent: Tile, principal: tuple[Lanes, ...], cos2: Lanes, sin2: Lanes) -> None:
    (d11, d22, d12, shear), cc, ss, cs = principal, (1 + cos2) / 2, (1 - cos2) / 2, sin2 / 2
    for i, (along, across, between) in enumerate(((cc, ss, -sin2), (ss, cc, sin2), (cs, -cs, cos2))):
        a, b = d11 * along + d12 * across, d12 * along + d22 * across
        tangent[3 * i] = a * cc + b * ss - shear * between * sin2
        tangent[3 * i + 1] = a * ss + b * cc + shear * between * sin2
        tangent[3 * i + 2] = (a - b) * cs + shear * between * cos2


@kernel
def respond(
    parameters: Record, edges: Floats, like: Record, batch: Record, request: Request, spans: Ints
) -> None:
    for first in runs_within(spans):
        rows = run(first, len(batch.group))
        groups = look_up(batch.group, rows)
        c, point, strain = (
            load(parameters, groups),
            view(batch.state, rows, like),
            load_numbers(batch.strain, rows, 3),
        )
        permanent, mode, strength = point.permanent, point.slip_mode, point.slip_strength
        xx, yy, xy = strain[0] - permanent[0], strain[1] - permanent[1], strain[2] - permanent[2]
        # The whole shear strain on the crack bounds its slip, and gives the way of it.
        whole = 2 * mode[0] * (xx - yy) + mode[2] * xy
        way, zero = math.copysign(1.0, whole), spread(0.0)
        m0, m2, bracket = way * mode[0], way * mode[2], (zero, zero, abs(whole))
        guessed = guessed_stresses(load_numbers(batch.stress, rows, 3))
        if request.finish:  # what is kept must not hang on any step that was rejected
            guessed = point.crushing[0].last_stress, point.crushing[1].last_stress
        s1, s2 = where(abs(xx) + abs(yy) + abs(xy) > 0, guessed, (0.0, 0.0))  # at rest, exactly nothing
        for _ in range(40):
            slip = bracket[0]
            apart, shear = xx - yy - 2 * slip * m0, xy - slip * m2
            gap = math.sqrt(apart * apart + shear * shear)
            cos2, sin2 = where(gap > 1e-30, (apart / gap, shear / gap), (1.0, 0.0))
            e1, s1, k1, e2, s2, k2 = principal_stresses(
                c, point, (xx + yy + gap) / 2, (xx + yy - gap) / 2, s1, s2
            )
            lever, twist = m0 * cos2 + m2 * sin2 / 2, m2 * cos2 - 2 * m0 * sin2
            held, hardening = resistance(point, slip)
            excess = (s1 - s2) * lever - held
            moving = unsettled(slip, excess, strength)
            if not some(moving):
                break
            d11, d22, d12, turned = moduli(c, k1, k2, s1 - s2, gap, 1.0)
            stiffness = lever * lever * (d11 + d22 - 2 * d12) + turned * twist * twist
            bracket = next_slip(moving, bracket, excess, stiffness + hardening)

        cc, ss, stress, tangent = (1 + cos2) / 2, (1 - cos2) / 2, blank(3), blank(9)
        sx, sy, sxy = s1 * cc + s2 * ss, s1 * ss + s2 * cc, (s1 - s2) * sin2 / 2
        stress[0], stress[1], stress[2] = sx, sy, sxy
        fill_tangent(tangent, moduli(c, k1, k2, s1 - s2, gap, request.softening), cos2, sin2)
        release(tangent, slip > 0, mode, hardening)
        add_dowels(c, point, strain, stress, tangent)
        store(batch.stress, rows, stress)
        store(batch.tangent, rows, tangent)

        if request.finish:
            # Loading again keeps what only this branch reads out of the registers above.
            c, new = load(parameters, groups), copy(point)
            keep_slip(new, slip, way)
            nx, ny = math.sqrt(max(cc, 0.0)), math.copysign(math.sqrt(max(ss, 0.0)), sin2)
            axes = (nx, ny, zero), (-ny, nx, zero), (zero, zero, zero + 1)
            remember(c, load_numbers(edges, groups, 4), new, axes, (e1, e2, zero), (s1, s2, zero))
            set_slip(c, new, (xx, yy, xy, zero, zero, zero), (sx, sy, sxy, zero, zero, zero))
            store_columns(batch.trial, rows, new)
