"""The planes that cracks have formed on: how they are remembered, and what a step meets on them."""

import math

from ..axes import Axes, Triple, cell_width, dot, dyad
from ..jit import inline
from ..simd.lanes import Lanes, Mask, some, where
from ..simd.tiles import Tile, blend, copy
from .curves import biaxial_gain, cracking_loss, crush, interlock, lateral_weakening, tension

SAME_PLANE = math.sqrt(0.5)  # cos 45°: a direction further than this from every crack is uncracked
TURNING = 4.0  # a crack's opening over Gf/ft when it stops turning; 2% of its tension is left
FULL_BOND = 0.25  # ρ fy over ft from which bars hold the concrete around them (assumed)
#: ρ fy over ft up to which bending opens one crack only, and from which the bars force others (assumed)
ONE_CRACK, MANY_CRACKS = 0.4, 0.8
WIDEST_BAND = 1000.0  # mm; bars that space cracks further apart than this hardly hold them


@inline
def normal(crack: Tile) -> Triple:
    return crack.x, crack.y, crack.z


@inline
def is_fixed(c: Tile, crack: Tile) -> Mask:
    """A crack may turn until it has opened far enough to have lost all of its tension."""
    return crack.widest * c.ft > TURNING * c.fracture_energy


@inline
def nearest(cracks: Tile, n: Triple) -> Lanes:
    """The crack that a direction opens, or the place for a new one."""
    found, best, free = 0.0, -1.0, -1.0
    for k in range(len(cracks) - 1, -1, -1):
        cosine, formed = abs(dot(normal(cracks[k]), n)), cracks[k].damage > 0
        free = where(formed, free, k)
        found, best = where(formed & (cosine > best), (k, cosine), (found, best))
    return where((best < SAME_PLANE) & (free >= 0), free, found)


@inline
def to_bars(c: Tile, n: Triple) -> tuple[Lanes, Lanes]:
    """cos² of a direction's angles to the bars' two axes."""
    along, across = n[0] * c.steel_x + n[1] * c.steel_y, n[1] * c.steel_x - n[0] * c.steel_y
    return along * along, across * across


@inline
def crack_spacing(c: Tile, major: Lanes, minor: Lanes) -> Lanes:
    """From the spacings along the bars' two axes (Vecchio and Collins 1986), given cos² to each."""
    return 1 / (math.sqrt(major) / c.spacing_major + math.sqrt(minor) / c.spacing_minor + 1e-6)


@inline
def crack_band(c: Tile, point: Tile, major: Lanes, minor: Lanes, cell: Lanes) -> Lanes:
    """The length that one crack's opening is spread over: their spacing where steel crosses them.

    Too little steel cannot force further cracks, so one may be alone, in a band as narrow as its cell.
    """
    held = (c.steel_major * major + c.steel_minor * minor) / c.ft
    spacing = min(where(c.steel_minor > 0, crack_spacing(c, major, minor), c.spacing_major), WIDEST_BAND)
    alone = min(max(cell, spacing * (1 - point.gathered)), spacing)
    forced = min(max((held - ONE_CRACK) / (MANY_CRACKS - ONE_CRACK), 0.0), 1.0)
    return cell + min(held / FULL_BOND, 1.0) * (alone + forced * (spacing - alone) - cell)


@inline
def set_tension(c: Tile, point: Tile, d: Tile, n: Triple, cell: Lanes, strain: Lanes, strut: Lanes) -> None:
    """The band of a direction, and what its cracks can pass on of the tension between them.

    Where bars run one way only, that tension puts shear on the cracks, which their interlock must carry.
    Away from the bars it may then pull no more along them than the `strut` beside it pushes.
    """
    d.to_major, d.to_minor = to_bars(c, n)
    d.band = crack_band(c, point, d.to_major, d.to_minor, cell)
    tan2, opening = d.to_major / (1 - d.to_major + 1e-9), max(strain, 0.0)
    # Strain that has gathered in one row of cells opens a crack by that row's width alone.
    length = max(crack_spacing(c, d.to_major, d.to_minor) * (1 - point.gathered), cell)
    shear = interlock(c, opening * length, 0.0)
    weaker = c.steel_minor * max(1 - opening * d.to_minor / c.yield_strain, 0.0) * (d.to_major + d.to_minor)
    by_strut = strut / (tan2 + 1e-9) * max(1 - c.steel_major / (FULL_BOND * c.ft), 0.0)
    limits = weaker + shear * math.sqrt(tan2), by_strut
    d.by_interlock, d.by_strut = where(c.spacing_major < math.inf, limits, (0.0, 0.0))


@inline
def open_crack(c: Tile, point: Tile, d: Tile, crack: Tile, n: Triple, cell: Lanes, strain: Lanes) -> None:
    """Let a direction's strain form its crack, or damage it further."""
    stress = tension(c, point, d, crack.damage, strain)[0]
    opens = (strain > 0) & (stress < c.E * strain * (1 - 1e-9))
    formed = crack.cell, crack.cracking_loss
    crack.cell, crack.cracking_loss = where(crack.damage > 0, formed, (cell, d.cracking_loss))
    crack.x, crack.y, crack.z = where(is_fixed(c, crack), normal(crack), n)
    crack.damage = where(opens, max(crack.damage, 1 - stress / (c.E * strain)), crack.damage)
    crack.widest = max(crack.widest, (strain - stress / c.E) * d.band)
    for k in range(len(point.cracks)):
        blend(point.cracks[k], opens & (d.crack == k), crack)


@inline
def remember(c: Tile, edges: Tile, point: Tile, axes: Axes, e: Triple, s: Triple) -> None:
    """Move a copy of the committed state on to the principal strains `e` and stresses `s`."""
    point.opening = max(e[0] - c.ft / c.E, 0.0)
    for i in range(len(point.settings)):
        d, past, n = point.settings[i], point.crushing[i], axes[i]
        one, other = (1, 2) if i == 0 else (0, 3 - i)
        lesser, greater = max(-max(s[one], s[other]), 0.0), max(-min(s[one], s[other]), 0.0)
        before, width = past.reached, cell_width(edges, n)
        flow, along = crush(c, d, past, e[i], s[i]), dyad(n)
        for m in range(len(point.permanent)):
            point.permanent[m] -= flow * along[m] * (1.0 if m < 2 or m == 3 else 2.0)

        # Crushing swells the concrete; counting that as cracking would soften it twice, by an amount that
        # depends on the mesh.
        weakening = lateral_weakening(c, max(e[one], e[other]) * (1 - point.gathered))
        # Only the share of a step that comes before the peak counts, or longer steps would weaken more.
        share = min(max(1 - before, 0.0) / (past.reached - before + 1e-12), 1.0)
        past.peak_weakening += share * (weakening - past.peak_weakening)
        # Weakened struts spend their crushing energy at a lower stress, and so over more strain.
        past.band = where((before < 1) | (past.band == 0), width * (1 - past.peak_weakening), past.band)
        d.weakening = min(weakening, past.peak_weakening)
        d.gain, d.pressure = biaxial_gain((greater - lesser) / c.fc), lesser / c.fc

        d.crack, crack = nearest(point.cracks, n), copy(point.cracks[0])
        for k in range(1, len(point.cracks)):
            blend(crack, d.crack == k, point.cracks[k])
        formed = crack.damage > 0
        d.cracking_loss = where(formed, crack.cracking_loss, d.cracking_loss)
        stretched = formed | (e[i] > 0)
        if some(stretched):
            ahead = copy(d)
            set_tension(c, point, ahead, n, where(formed, crack.cell, width), e[i], greater)
            blend(d, stretched, ahead)
            open_crack(c, point, d, crack, n, width, e[i])
        d.cracking_loss = where(crack.damage > 0, d.cracking_loss, cracking_loss(greater / c.fc))
