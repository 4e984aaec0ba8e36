"""Concrete damaged plasticity as Abaqus defines it, in three dimensions and in plane stress."""

from dataclasses import dataclass
from math import radians, sqrt, tan

import numpy as np

from .. import tensors
from ..axes import Six, cell_width, compose, dyad, net, principal, six
from ..jit import inline, kernel
from ..law import Batch, Damage, Floats, Ints, Record, Request, Site, named, record, with_names
from .curves import Curve
from .return_mapping import Constants, Curves, Hardening, Outcome, solve, split, tensile_weight
from .stiffness import Past, exact_block, factors, integrity, magnitude, moduli, turn_tangent

_STATES = {
    components: record(
        ("plastic", float, components),
        ("lag", float, components),  # of the viscous plastic strain behind that
        *("tension", "compression"),  # the hardening variables
        *("dt", "dc", "pull", "push"),  # as in `Past`
        *("band", "damage"),
    )
    for components in (3, 6)
}
_SHARPEST = 1e-3  # the least eccentricity: at 0 the flow has no direction at the apex
_CRACKED = 0.02  # the loss of tensile strength from which a point counts as cracked


@dataclass(frozen=True)
class Parameters:
    modulus: float
    poisson: float
    tension: Curve
    compression: Curve
    dilation_angle: float  # degrees
    eccentricity: float
    fb0_fc0: float
    K: float
    viscosity: float
    compression_recovery: float
    tension_recovery: float


@inline
def _hooke(c: Constants, e: Six) -> Six:
    lame, shear = moduli(c)
    mean = lame * (e[0] + e[1] + e[3])
    zz = 0.0 if c.plane else mean + 2 * shear * e[3]
    return mean + 2 * shear * e[0], mean + 2 * shear * e[1], shear * e[2], zz, shear * e[4], shear * e[5]


@inline
def _strain_of(c: Constants, s: Six) -> Six:
    soft, mean = (1 + c.poisson) / c.modulus, c.poisson / c.modulus * (s[0] + s[1] + s[3])
    return (
        soft * s[0] - mean,
        soft * s[1] - mean,
        2 * soft * s[2],
        soft * s[3] - mean,
        2 * soft * s[4],
        2 * soft * s[5],
    )


@inline
def _surely_elastic(c: Constants, s: Six, ft: float, fc: float) -> bool:
    """The yield function of an undamaged point, at both bounds on the largest principal stress."""
    mean = (s[0] + s[1] + s[3]) / 3
    normal = (s[0] - mean) ** 2 + (s[1] - mean) ** 2 + (s[3] - mean) ** 2
    q = sqrt(1.5 * normal + 3 * (s[2] * s[2] + s[4] * s[4] + s[5] * s[5]))
    upper = mean + 2 * q / 3
    if c.plane:
        upper = 1.5 * mean + sqrt((s[0] - s[1]) ** 2 / 4 + s[2] * s[2])
    beta = max(fc / ft * (1 - c.alpha) - 1 - c.alpha, 0.0)
    return q + 3 * c.alpha * mean + (beta if upper > 0 else c.gamma) * upper < (1 - c.alpha) * fc


@inline
def _isotropic(tangent: Floats, p: int, lame: float, shear: float) -> None:
    for i in range(tangent.shape[1]):
        for j in range(tangent.shape[1]):
            tangent[p, i, j] = lame if i != 2 and i < 4 and j != 2 and j < 4 else 0.0
        tangent[p, i, i] += 2 * shear if i != 2 and i < 4 else shear


@inline
def _hardening(c: Constants, was: Record, band: float, strength: Record) -> tuple[Hardening, Hardening]:
    length = min(band * strength.tension, c.widest_band) if c.by_opening else 1.0
    return (
        Hardening(was.tension, strength.tension, length, min(c.widest_damage / length, 1.0)),
        Hardening(was.compression, strength.compression, 1.0, 1.0),
    )


@inline
def _record(c: Constants, new: Record, past: Past, end: Outcome, plastic: Six, band: float) -> None:
    """Move a copy of the committed state on to the end of the step."""
    for i in range(len(new.plastic)):
        new.plastic[i] += plastic[i]
        new.lag[i] = (1 - past.relaxed) * (new.lag[i] + plastic[i])
    pull, push, _, _ = split(end.stress, end.stress)
    whole, _ = integrity(c, tensile_weight(pull, push, 0.0, 0.0)[0], end.dt, end.dc, 0.0, 0.0, 0.0)
    new.tension, new.compression, new.band = end.tension, end.compression, band
    new.dt, new.dc, new.pull, new.push = end.dt, end.dc, pull, push
    new.damage = 1 - past.relaxed * whole - (1 - past.relaxed) * past.integrity


@kernel
def _respond(
    c: Constants, curves: Curves, axes: Floats, strengths: Record, batch: Record, finish: bool, relaxed: float
) -> None:
    group, strain, state, out, stress, tangent = batch
    n = strain.shape[1]
    lame, shear = moduli(c)
    block = np.empty((3, 3))
    for p in range(len(group)):
        g, was, new = group[p], state[p], out[p]
        trial = _hooke(c, net(strain[p], was.plastic, c.plane))
        if finish:
            out[p] = was
        ft, fc = strengths[g].tension * curves[0][0].stress, strengths[g].compression * curves[1][0].stress
        if was.tension == was.compression == 0 and _surely_elastic(c, trial, ft, fc):
            for i in range(n):
                stress[p, i] = trial[i]
            _isotropic(tangent, p, lame, shear)
            if finish:
                values = principal(trial, c.plane)[0]
                new.pull, new.push, _, _ = split(values, values)
            continue

        values, directions = principal(trial, c.plane)
        band = was.band if was.tension > c.first_opening else cell_width(axes[g], directions[0])
        hardening = _hardening(c, was, band, strengths[g])
        mu, end = solve(c, curves, hardening, values)

        # Duvaut and Lions: plastic strain and damage relax towards those of the inviscid point.
        past = Past(was.dt, was.dc, was.pull, was.push, 1 - was.damage, relaxed)
        drop = values[0] - end.stress[0], values[1] - end.stress[1], values[2] - end.stress[2]
        a, b, d = values[0] - relaxed * drop[0], values[1] - relaxed * drop[1], values[2] - relaxed * drop[2]
        pulled, pushed, _, _ = factors(c, past, end)
        damaged = (
            a * (pulled if a > 0 else pushed),
            b * (pulled if b > 0 else pushed),
            d * (pulled if d > 0 else pushed),
        )
        dyads = dyad(directions[0]), dyad(directions[1]), dyad(directions[2])
        ahead, behind = compose(damaged, dyads), _hooke(c, six(was.lag, c.plane))
        for i in range(n):
            stress[p, i] = ahead[i] + (1 - relaxed) * past.integrity * behind[i]

        exact_block(c, curves, hardening, past, values, mu, end, block)
        turning = shear * (1 - relaxed + relaxed / (1 + 3 * shear * mu))
        turn_tangent(tangent, p, magnitude(block), directions, (a, b, d), pulled * turning, pushed * turning)
        if finish:
            _record(c, new, past, end, _strain_of(c, compose(drop, dyads)), band)


class DamagedPlasticity:
    """A `ConcreteLaw`, whose tangent is never negative, whatever `Request.softening` says.

    `Site.strength` scales the compression curve along both axes, and the tension curve by its power 2/3.
    """

    def __init__(self, parameters: Parameters, site: Site) -> None:
        p = self.parameters = parameters
        plane = site.axes.shape[1] == 2
        self.fields = _STATES[3 if plane else 6]
        self.state_size = self.fields.itemsize // 8
        self._axes = np.ascontiguousarray(site.axes, dtype=float)
        self._edges = self._axes.reshape(len(site.axes), -1)
        self._strengths = np.column_stack([site.strength ** (2 / 3), site.strength]).astype(float)
        self._factors = named(self._strengths, record("tension", "compression"))
        self._curves = p.tension.rows(), p.compression.rows()
        dilation = tan(radians(p.dilation_angle))
        self._constants = Constants(
            modulus=float(p.modulus),
            poisson=float(p.poisson),
            alpha=(p.fb0_fc0 - 1) / (2 * p.fb0_fc0 - 1),
            gamma=0.0 if plane else 3 * (1 - p.K) / (2 * p.K - 1),
            dilation=dilation,
            tip=float(max(p.eccentricity, _SHARPEST) * p.tension.stress[0] * dilation),
            compression_recovery=float(p.compression_recovery),
            tension_recovery=float(p.tension_recovery),
            widest_band=p.tension.widest_band(p.modulus),
            widest_damage=p.tension.widest_damage(),
            first_opening=self._first_opening(),
            by_opening=p.tension.by_opening,
            plane=plane,
        )

    def _first_opening(self) -> float:
        """The plastic strain or displacement of a crack that has just formed."""
        curve = self.parameters.tension
        if len(curve.stress) == 1:
            return 0.0
        change = max(abs(curve.stress[1] / curve.stress[0] - 1), 10 * _CRACKED)
        return float(_CRACKED / change * (curve.inelastic[1] - curve.recoverable[1]))

    def respond(self, batch: Batch, request: Request) -> None:
        viscosity = self.parameters.viscosity
        relaxed = request.time_step / (request.time_step + viscosity) if viscosity else 1.0
        batch = with_names(batch, self.fields)
        _respond(self._constants, self._curves, self._edges, self._factors, batch, request.finish, relaxed)

    def utilisation(self, group: Ints, stress: Floats) -> float:
        c = self._constants
        ft, fc = (self._strengths[group] * [rows[0]["stress"] for rows in self._curves]).T
        normal = stress[:, [0, 1, 3] if stress.shape[1] == 6 else [0, 1]]
        trace, most = normal.sum(axis=1), tensors.principal(stress)[0]
        squares = 3 * np.sum(stress**2, axis=1) - 1.5 * np.sum(normal**2, axis=1) - trace**2 / 2
        lode = np.where(most > 0, fc / ft * (1 - c.alpha) - 1 - c.alpha, c.gamma)
        used = (np.sqrt(np.maximum(squares, 0)) + c.alpha * trace + lode * most) / ((1 - c.alpha) * fc)
        return float(used.max(initial=0))

    def damage(self, group: Ints, strain: Floats, state: Floats) -> Damage:
        c, points = self._constants, named(state, self.fields)
        cracked = points["tension"] > c.first_opening
        elastic = (strain - points["plastic"] + points["lag"]) * (1 - points["damage"][:, None])
        most, _, direction = tensors.principal((strain - elastic)[cracked], shear=0.5)
        crack_strain, normal = np.zeros(len(strain)), np.tile([1.0, 0.0, 0.0], (len(strain), 1))
        crack_strain[cracked], normal[cracked] = np.maximum(most, 0), direction
        band = np.abs(np.einsum("pij,pj->pi", self._axes[group], normal[:, : self._axes.shape[1]])).sum(
            axis=1
        )

        curve = self.parameters.compression
        plastic, total = curve.inelastic - curve.recoverable, curve.inelastic + curve.stress / c.modulus
        reached = points["compression"]
        shortening = np.interp(reached, plastic, total) + np.maximum(reached - plastic[-1], 0)
        crushing = np.where(reached > 1e-12, shortening / total[curve.stress.argmax()], 0)
        return Damage(crack_strain, normal, band, cracked, crushing)
