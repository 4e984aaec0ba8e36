"""The curves of the default concrete along one principal direction, and its empirical laws.

Every number stands for eight points, as `simd` describes.
`c` is the concrete of a cell, `d` the direction's setting for this step and `past` its crushing so far.
With the settings held, the stress derives from a potential, so the tangent is symmetric and exact.
"""

import math

from ..defaults import STEEL_MODULUS
from ..jit import inline
from ..simd.lanes import Lanes, Mask, decay, some, where
from ..simd.tiles import Tile

LINEAR_LIMIT = 0.4  # of the peak stress (EN 1992-1-1, 3.1.3)
PLASTIC_SHARE = 0.7  # of the inelastic compressive strain (Birtel and Mark 2006)
FRICTION = 4.1  # strength gained for each unit of confining pressure (Richart et al. 1928)
STRAIN_GAIN = 5.0  # the peak strain gains this many times what the strength does (Mander et al. 1988)
LEAST_CURVING = 1.15  # the peak strain over the elastic strain there, at least; keeps the curve convex
DUCTILITY = 30.0  # relative gain of crushing energy for each unit of confining pressure over fc (assumed)
CYCLE_LOSS = 0.08  # of the stress regained at the same strain after a full cycle (Mander et al. 1988)
TENSION_LOSS = 0.8  # of ft, under a lateral compression of fc (after Kupfer and Gerstle 1973)
EQUAL_BIAXIAL = 1.16  # strength over fc under equal stresses (Kupfer et al. 1969)
BIAXIAL_RISE, BIAXIAL_BEND = 0.772, 0.5466  # a parabola through that, and their 1.27 at a stress ratio of ½
STIFFENING_DECAY = 500.0  # Collins and Mitchell (1991)
DOWEL_SHARE = 0.9  # κ₂ of a very rough joint, whose bars are also pulled (fib Model Code 2010, 7.3.3.6)
CUBE_STRENGTH = 1.2  # over that of a cylinder
HARMLESS_OPENING = 0.37  # lateral strain over the peak strain that costs nothing (Vecchio and Collins 1993)


@inline
def cracking_loss(lateral: Lanes) -> Lanes:
    """The share of ft that a lateral compression, over fc, takes away."""
    return TENSION_LOSS * min(lateral * lateral, 1.0)


@inline
def biaxial_gain(lateral: Lanes) -> Lanes:
    """The relative gain of strength under a lateral compression, over fc."""
    lateral = min(lateral, EQUAL_BIAXIAL)
    return (BIAXIAL_RISE - BIAXIAL_BEND * lateral) * lateral


@inline
def lateral_weakening(c: Tile, opening: Lanes) -> Lanes:
    """The share of the compressive stress that a lateral crack strain takes (after Belarbi and Hsu 1995).

    Cycles would have ratcheted the cracks further open, once their bars yield.
    """
    opening += c.ratchet * max(opening - c.yield_strain, 0.0)
    excess = max(opening / c.peak_strain - HARMLESS_OPENING, 0.0)
    return 1 - max(1 / math.sqrt(1 + c.lateral_slope * excess), c.lateral_floor)


@inline
def interlock(c: Tile, width: Lanes, pressure: Lanes) -> Lanes:
    """The shear on a crack at which it slips (Walraven's tests, as Vecchio and Collins 1986 fit them)."""
    most = c.root_fc / (0.31 + 24 * width / c.roughness)
    pressure = min(pressure / most, 1.0)
    return most * (0.18 + (1.64 - 0.82 * pressure) * pressure)


@inline
def slip_stiffness(c: Tile, width: Lanes) -> Lanes:
    """The shear on a crack for each mm of its slip (Walraven and Reinhardt 1981, with one power for two)."""
    root, cube = math.sqrt(max(width, 0.01)), CUBE_STRENGTH * c.root_fc * c.root_fc
    narrow = 1 / (root * math.sqrt(root))
    return c.sharp_faces * (1.8 * narrow + max(0.234 * narrow - 0.2, 0.0) * cube)


@inline
def dowel_action(c: Tile, major: Lanes, minor: Lanes) -> Lanes:
    """The shear that bars carry across a crack, κ₂ ρ √(fc fy), given cos² to their axes."""
    held = c.steel_major * major + c.steel_minor * minor
    return DOWEL_SHARE * held * c.root_fc / math.sqrt(STEEL_MODULUS * c.yield_strain)


@inline
def stiffening(c: Tile, d: Tile, ft: Lanes, crack_strain: Lanes) -> tuple[Lanes, Lanes]:
    """The mean tension between cracks (Collins and Mitchell 1991), by the bars' strain; its slope.

    Bond keeps only a share of it. Cracks at 45° or less to bars that run one way keep all, by interlock.
    """
    crossed = d.to_major + d.to_minor * c.steel_minor / (c.steel_major + 1e-30)
    share = c.stiffening + (1 - c.stiffening) * where(c.steel_minor < 1e-6, min(2 * (1 - crossed), 1.0), 0.0)
    root = math.sqrt(STIFFENING_DECAY * crossed * crack_strain) + 1e-3
    both = 1 / (root * (1 + root))
    stress = share * ft * root * both
    return stress, -stress * both * crossed * (STIFFENING_DECAY / 2)


@inline
def steel_reserve(c: Tile, point: Tile, major: Lanes, minor: Lanes, strain: Lanes) -> tuple[Lanes, Lanes]:
    """The stress that the bars can still take over at a crack, and its slope; given cos² to their axes.

    They are taken to be as strained as the point, or as they were at the forecast if that is more.
    """
    stress = slope = 0.0
    for capacity, cos2, forecast in (
        (c.steel_major, major, point.used_major),
        (c.steel_minor, minor, point.used_minor),
    ):
        rate = cos2 / c.yield_strain
        used = strain * rate
        stress += capacity * cos2 * max(1 - max(used, forecast), 0.0)
        slope -= where((forecast < used) & (used < 1), capacity * cos2 * rate, 0.0)
    return stress, slope


@inline
def softened(opening: Lanes) -> tuple[Lanes, Lanes]:
    """The share of ft that a crack holds at an opening over Gf/ft, and its slope (Hordijk 1991)."""
    x, end = min(opening / 5.136, 1.0), 28 * math.exp(-6.93)
    cubic, fading = 1 + 27 * x * x * x, decay(6.93 * x)
    slope = ((81 * x * x - 6.93 * cubic) * fading - end) / 5.136
    return max(cubic * fading - x * end, 0.0), where(x < 1, slope, 0.0)


@inline
def tension(c: Tile, point: Tile, d: Tile, damage: Lanes, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Softening that spends Gf over the band, held up by bond as far as cracks pass that on."""
    secant, ft = c.E * (1 - damage), c.ft * (1 - d.cracking_loss)
    cracked = c.E * strain > ft
    if not some(cracked):
        return secant * strain, secant
    onset, hold = ft / c.E, ft * where(d.band > 0, d.band, c.size)
    rate = 2 * hold / max(2 * c.fracture_energy - onset * hold, onset * hold)
    opening = max(strain - onset, 0.0)
    left, fall = softened(opening * rate)
    stress, slope = ft * left, ft * fall * rate
    may_hold = cracked & (stress < d.by_interlock)
    if some(may_hold):
        held, fall = steel_reserve(c, point, d.to_major, d.to_minor, strain)
        fall = where((d.by_strut < held) & (held < d.by_interlock), fall, 0.0)
        held = min(max(held, d.by_strut), d.by_interlock)
        bonded, drop = stiffening(c, d, ft, opening)
        held, fall = where(held < bonded, (held, fall), (bonded, drop))
        stress, slope = where(may_hold & (held > stress), (held, fall), (stress, slope))
    return where(
        cracked & (secant * strain >= stress * (1 - 1e-10)), (stress, slope), (secant * strain, secant)
    )


@inline
def crack_damage(point: Tile, d: Tile) -> Lanes:
    """That of the crack which a direction opens."""
    damage = point.cracks[0].damage
    for k in range(1, len(point.cracks)):
        damage = where(d.crack == k, point.cracks[k].damage, damage)
    return damage


@inline
def peak(c: Tile, d: Tile, confinement: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Peak compressive stress, the strain there (Mander et al. 1988), and all the confinement over fc."""
    pressure = confinement / c.fc + d.pressure
    stress = c.fc * (1 + FRICTION * pressure) * (1 + d.gain)
    strain = c.peak_strain * (1 + STRAIN_GAIN * FRICTION * pressure) * (1 + max(d.gain, 0.0))
    return stress, max(strain, LEAST_CURVING * stress / c.E), pressure


@inline
def envelope(c: Tile, d: Tile, past: Tile, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Compression, counted positive. The cover outside any hoops is not confined by them, and spalls."""
    stress, slope = compression(c, d, past.band, (c.confinement, c.residual), strain)
    if some(c.cover > 0):
        bare = c.confinement - c.hoop_pressure, where(c.wrap_gain > 0, c.residual, 0.0)
        outside, fall = compression(c, d, past.band, bare, strain)
        stress, slope = stress + c.cover * (outside - stress), slope + c.cover * (fall - slope)
    return stress, slope


@inline
def compression(
    c: Tile, d: Tile, band: Lanes, held: tuple[Lanes, Lanes], strain: Lanes
) -> tuple[Lanes, Lanes]:
    """A line, Sargin's curve to the peak, and a fall that spends Gc; `held` is confinement and residual."""
    (top, at_top, pressure), residual = peak(c, d, held[0]), held[1]
    knee = LINEAR_LIMIT * top / c.E
    rise, run = (1 - LINEAR_LIMIT) * top, at_top - knee
    n, x = c.E * run / rise, min((strain - knee) / run, 1.0)
    under = 1 / (1 + (n - 2) * x)
    y = (n - x) * x * under
    curved = LINEAR_LIMIT * top + rise * y, rise / run * (n - 2 * x - (n - 2) * y) * under
    stress, slope = where(strain < at_top, curved, (top, 0.0))
    crest = max(at_top, c.wrap_strain)
    if some(c.wrap_gain > 0):
        # A wrap takes hold only as the concrete swells: it adds a straight line (Lam and Teng 2003).
        hardening = c.wrap_gain / (crest - at_top / 2)
        stress += hardening * max(min(strain, crest) - at_top / 2, 0.0)
        slope += where((strain > at_top / 2) & (strain < crest), hardening, 0.0)
    if some(strain > crest):
        fall = stress - top + top * (1 - residual) / (1 + FRICTION * pressure)  # friction outlasts cohesion
        energy = c.crushing_energy * (1 + DUCTILITY * pressure)
        run = max(2 * energy / (c.fc * where(band > 0, band, c.size)), fall / c.E)
        x = min(max((strain - crest) / run, 0.0), 1.0)
        stress, slope = stress - fall * x * x * (3 - 2 * x), slope - 6 * fall / run * x * (1 - x)
    return where(strain <= knee, (c.E * strain, c.E), (stress, slope))


@inline
def uniaxial(c: Tile, point: Tile, rank: int, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Stress and slope for a strain that is net of permanent strain and Poisson's effect.

    No direction is weaker in tension than one that is strained more. If it were, the stress would jump where
    their strains are equal, and iterations would be drawn to that edge.
    """
    d, past, pulled = point.settings[rank], point.crushing[rank], strain > 0
    slope, total = c.E * (1 - past.damage), past.plastic - strain
    stress = slope * strain
    curved = ~pulled & (c.E * total > LINEAR_LIMIT * c.fc)
    if some(curved):
        most, rise = envelope(c, d, past, total)
        stress, slope = where(curved & (-stress >= most * (1 - 1e-10)), (-most, rise), (stress, slope))
    stress, slope = where(pulled, -1.0, stress * (1 - d.weakening)), slope * (1 - d.weakening)
    for i in range(rank + 1 if some(pulled) else 0):
        pull, rise = tension(c, point, point.settings[i], crack_damage(point, point.settings[i]), strain)
        stress, slope = where(pulled & (pull > stress), (pull, rise), (stress, slope))
    return stress, slope


@inline
def unsolved(left: Lanes, strain: Lanes, close: Lanes) -> Mask:
    """Whether too much is `left` of a direction's Poisson strain.

    Beside a wide crack, what is `close` for the whole strain would still open or shut the other direction.
    """
    return abs(left) > min(close, 1e-4 * abs(strain) + 3e-9) + 1e-20


@inline
def kept(slope: Lanes, softening: float, modulus: Lanes) -> Lanes:
    """A stiffness with only the asked share of its negative part, and never quite zero."""
    return max(slope, softening * slope) + modulus * (1e-9 + 1e-6 * (1 - softening))


@inline
def crush(c: Tile, d: Tile, past: Tile, strain: Lanes, stress: Lanes) -> Lanes:
    """Bring a direction's crushing up to date. Returns the growth of its permanent strain."""
    last, past.last_stress = past.last_stress, stress
    stress, last = stress / (1 - d.weakening), last / (1 - d.weakening)
    top, at_top, _ = peak(c, d, c.confinement)
    intact, before, total = 1 - past.damage, past.plastic, past.plastic - strain
    yields = (strain < 0) & (-stress < -c.E * intact * strain * (1 - 1e-9))
    unloaded, near = max(min(stress, 0.0) - last, 0.0), min(past.reached, 1.0)
    worn = intact * (1 - CYCLE_LOSS * near * near * min(unloaded / top, 1.0))
    past.plastic = where(yields, max(before, PLASTIC_SHARE * (total + stress / c.E)), before)
    past.damage = 1 - where(yields, min(intact, -stress / (c.E * (total - past.plastic))), worn)
    past.reached = where(yields, max(past.reached, total / at_top), past.reached)
    return past.plastic - before
