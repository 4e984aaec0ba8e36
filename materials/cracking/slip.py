"""Slip along a crack whose shear has reached its strength. One crack of a point may slip in a step."""

import math

from ..axes import Six, Triple, dot, shearing, traction
from ..jit import inline
from ..simd.lanes import Lanes, Mask, some, where
from ..simd.tiles import Tile, copy
from .curves import dowel_action, interlock, slip_stiffness, steel_reserve
from .planes import crack_band, is_fixed, normal, to_bars

DOWEL = 2.0  # the shear modulus that pressed bars lend a crack, over their own ρ σ (assumed)


@inline
def add_dowels(c: Tile, point: Tile, strain: Tile, stress: Tile, tangent: Tile) -> None:
    """Pressed bars that hold a crack open also keep it from swaying, by their stiffness in bending."""
    pressed = -c.steel_major * min(point.used_major, 0.0) - c.steel_minor * min(point.used_minor, 0.0)
    modulus = where(point.cracks[0].damage > 0, DOWEL * pressed, 0.0)
    if some(modulus > 0):
        x, y = c.steel_x, c.steel_y
        mode = -2 * x * y, 2 * x * y, x * x - y * y
        shear = mode[0] * strain[0] + mode[1] * strain[1] + mode[2] * strain[2]
        for i in range(3):
            stress[i] += modulus * shear * mode[i]
            for j in range(3):
                tangent[len(stress) * i + j] += modulus * mode[i] * mode[j]


@inline
def set_slip(c: Tile, point: Tile, strain: Six, stress: Six) -> None:
    """Find the open crack that is nearest to slipping, its strength and its way.

    The bars that cross it clamp it with what they have in reserve, and act as dowels.
    """
    own, worst = point.section_strength == 0, -1.0
    point.slip_strength = where(own, 0.0, point.slip_strength)
    for k in range(len(point.cracks)):
        crack = point.cracks[k]
        fixed = own & is_fixed(c, crack)
        if not some(fixed):
            continue
        n = normal(crack)
        moved, pull = traction(strain, n, 0.5), traction(stress, n, 1.0)
        opening = dot(moved, n)
        way = moved[0] - opening * n[0], moved[1] - opening * n[1], moved[2] - opening * n[2]
        size = math.sqrt(dot(way, way))
        way = way[0] / size, way[1] / size, way[2] / size
        major, minor = to_bars(c, n)
        clamping = max(steel_reserve(c, point, major, minor, opening)[0] - dot(pull, n), 0.0)
        band, dowels = crack_band(c, point, major, minor, crack.cell), dowel_action(c, major, minor)
        strength = interlock(c, opening * band, clamping) + dowels
        stiffness = slip_stiffness(c, opening * band)
        used, mode = abs(dot(pull, way)) / strength, shearing(n, way)
        worse = fixed & (opening > 0) & (size >= 1e-12) & (used > worst)
        worst, point.slip_strength = where(worse, (used, strength), (worst, point.slip_strength))
        way_up = stiffness * crack.slid + c.sharp_faces * dowels + 1e-3 * c.root_fc, stiffness * band
        point.slip_start, point.slip_modulus = where(worse, way_up, (point.slip_start, point.slip_modulus))
        point.slip_crack, point.slip_band = (
            where(worse, k, point.slip_crack),
            where(worse, band, point.slip_band),
        )
        for m in range(len(point.slip_mode)):
            point.slip_mode[m] = where(worse, mode[m], point.slip_mode[m])


@inline
def resistance(point: Tile, slip: Lanes) -> tuple[Lanes, Lanes]:
    """The shear that makes the crack slip so far in this step, and its slope."""
    rising = point.slip_start + point.slip_modulus * slip
    return where(rising < point.slip_strength, (rising, point.slip_modulus), (point.slip_strength, 0.0))


@inline
def unsettled(slip: Lanes, excess: Lanes, strength: Lanes) -> Mask:
    """Where the slip has yet to be found."""
    return (strength > 0) & ((excess > 0) | (slip > 0)) & (abs(excess) > 1e-5 * strength)


@inline
def next_slip(moving: Mask, bracket: Triple, excess: Lanes, stiffness: Lanes) -> Triple:
    """Newton's step towards the slip at which the shear has no excess, kept inside a shrinking bracket.

    That is the slip, and its lower and upper bounds.
    """
    slip, low, high = bracket
    low, high = where(excess > 0, (slip, high), (low, slip))
    slip = where(stiffness > 0, slip + excess / stiffness, high)
    return where(moving, (where((low < slip) & (slip < high), slip, (low + high) / 2), low, high), bracket)


@inline
def relief(tangent: Tile, mode: Tile, out: Tile) -> Lanes:
    """Fill `out` with the stress that a unit slip releases. Returns the stiffness against that slip."""
    stiffness = 0.0
    for i in range(len(mode)):
        out[i] = 0.0
        for j in range(len(mode)):
            out[i] += tangent[len(mode) * i + j] * mode[j]
        stiffness += mode[i] * out[i]
    return stiffness


@inline
def release(tangent: Tile, slipping: Mask, mode: Tile, hardening: Lanes) -> None:
    """Take out of a tangent its stiffness against a slip, but for a trace and the slip's own `hardening`."""
    if some(slipping):
        released = copy(mode)
        stiffness = relief(tangent, mode, released)
        share = where(slipping & (stiffness > 0), (1 - 1e-5) / (stiffness + hardening), 0.0)
        for i in range(len(mode)):
            for j in range(len(mode)):
                tangent[len(mode) * i + j] -= share * released[i] * released[j]


@inline
def keep_slip(point: Tile, slip: Lanes, way: Lanes) -> None:
    for m in range(len(point.permanent)):
        point.permanent[m] += way * slip * point.slip_mode[m]
    point.section_slip += where(point.section_strength > 0, slip, 0.0)
    for k in range(len(point.cracks)):
        own = (point.slip_crack == k) & (point.section_strength == 0)
        point.cracks[k].slid += where(own, slip * point.slip_band, 0.0)
