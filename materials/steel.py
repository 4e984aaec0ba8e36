"""Reinforcing steel: hardening, rupture, buckling, and Menegotto–Pinto curves after a reversal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .jit import inline, kernel
from .law import Batch, Floats, Ints, Record, Request, named, record, with_names
from .simd.spans import everywhere, points_within

_STATE = record(
    "strain",
    "stress",  # before any loss by rupture
    "heading",  # +1 or −1 once it has yielded, and 0 until then
    "turn_strain",  # at the last reversal
    "turn_stress",
    "sharpness",  # Menegotto and Pinto's R; 0 on the first loading, which follows the backbone exactly
    "most_plastic",
    "least_plastic",
    "most_strain",
    "slip",  # the strain that is taken by slip against the concrete
    "slipped",  # all of that so far, in either direction
    "further",  # the share by which its rupture is put off, since its strain is not that of the bar around
    "wear",  # the share of its stress that low-cycle fatigue has taken
)
_PARAMETERS = record(
    "E",
    "fy",
    "ultimate_strain",
    ("steel", np.int64),
    "developed",
    "length",
    "half_cycles",
    "hindered",  # the part of the ultimate strain that bond keeps from the bar between two cracks
    "bonded",  # the stress that it has more at a crack than its curve gives, when it breaks there
    "gauge",  # the length of bar that stretches, over that which the point stands for
)
PULL_OUT, FRICTION = 5.0, 0.4  # slip in mm over which bond falls to the share that friction leaves (assumed)
NECKING = 0.2  # the stress falls to zero over this share of the ultimate strain (assumed)
_LEAST_STRETCH = 0.25  # of a bare bar's plastic strain, that one in concrete has when it breaks (assumed)
_UNBONDED = 3e-4  # the wear at which no bond is left: that of a whole cycle of 0.5% plastic strain (assumed)
#: A half cycle of plastic strain ε costs (ε/WEARING)² of the stress, and (ε/FATIGUE)² of the bar's life
#: (Kunnath, Heo and Mohle 2009).
WEARING, FATIGUE = 0.389, 0.26
_WORN_OUT = (FATIGUE / WEARING) ** 2
#: Five half cycles at each amplitude, which grows by √2, wear a bar as this many at the last one would.
_TEST_HALF_CYCLES = 10.0


@dataclass(frozen=True)
class SteelProperties:
    E: float
    curve: tuple[tuple[float, float], ...]  # (strain, stress) from yield on; level after the last
    ultimate_strain: float
    buckling_ratio: float = 0.0

    @classmethod
    def hardening(
        cls,
        modulus: float,
        fy: float,
        fu: float,
        ultimate: float,
        plateau: float = 0.0,
        buckling: float = 0.0,
    ) -> SteelProperties:
        """A cubic from the end of the plateau to its crest at fu."""
        start = min(max(plateau, 1.001 * fy / modulus), 0.9 * ultimate)
        rise = [
            (start + x * (ultimate - start), fu - (fu - fy) * (1 - x) ** 3)
            for x in np.linspace(0, 1, 9) ** 1.5
        ]
        return cls(modulus, ((fy / modulus, fy), *rise), ultimate, buckling)

    @property
    def fy(self) -> float:
        return self.curve[0][1]

    def in_concrete(self, drop: Floats) -> tuple[Floats, Floats]:
        """`hindered` and `bonded`, if elastic bond takes the stress `drop` off the bar between a crack
        and the middle to the next: the tension chord of Marti, Alvarez, Kaufmann and Sigrist (1998)."""
        strain, stress = np.array(self.curve).T
        strength = np.interp(self.ultimate_strain, strain, stress)
        if strength <= self.fy or (np.diff(stress) < 0).any():  # ideally plastic, or with a fall of its own
            return 0 * drop, 0 * drop
        # From the crack on, the strain falls from the ultimate one to yield; `spent` is the drop so far.
        stretch = np.linspace(1, 0, 201) ** 2
        along = strain[0] + stretch * (self.ultimate_strain - strain[0])
        bond = yielded_bond((stretch[1:] + stretch[:-1]) / 2, strength / self.fy)
        spent = np.append(0, np.cumsum(-np.diff(np.interp(along, strain, stress)) / bond))
        each, which = np.unique(drop, return_inverse=True)
        mean = np.interp(each[:, None] * (np.arange(32) + 0.5) / 32, spent, along).mean(axis=1)[which]
        least = strain[0] + _LEAST_STRETCH * (self.ultimate_strain - strain[0])
        mean = np.where(drop > 0, np.maximum(mean, least), self.ultimate_strain)
        return self.ultimate_strain - mean, strength - np.interp(mean, strain, stress)

    def backbones(self) -> tuple[Floats, Floats]:
        """Rows of (strain, stress) in tension and in compression."""
        pulled = np.array(self.curve)
        return pulled, buckled(pulled, self.E, self.buckling_ratio) if self.buckling_ratio else pulled


def yielded_bond(stretch: Floats, hardening: float) -> Floats:
    """The share of its bond that a bar keeps (Ωy of fib Model Code 2010), by the share of its plastic strain
    that it has used, and fu/fy."""
    return np.asarray(1 - 0.85 * (1 - np.exp(-5 * stretch ** (2 - min(hardening, 1.9)) ** 2)))


def buckled(pulled: Floats, modulus: float, ratio: float) -> Floats:
    """The backbone of a bar that buckles over `ratio` diameters (Dhakal and Maekawa 2002)."""
    yield_strain, fy = pulled[0]
    slenderness, floor = ratio * math.sqrt(fy / 100), 0.2 * fy
    knee = yield_strain * max(55 - 2.3 * slenderness, 7)
    held = max(np.interp(knee, *pulled.T) * min(1.1 - 0.016 * slenderness, 1.0), 1.001 * floor)
    return np.array([pulled[0], (knee, held), (knee + (held - floor) / (0.02 * modulus), floor)])


@inline
def sharpness(excursion: float) -> float:
    """Menegotto and Pinto's R after a plastic excursion, in yield strains (Filippou et al. 1983)."""
    return 20 - 18.5 * excursion / (0.15 + excursion)


@inline
def backbone(curves: Floats, g: int, side: int, strain: float) -> tuple[float, float]:
    """Stress and slope on a table of (strain, stress), which is level beyond both ends."""
    if strain <= curves[g, side, 0, 0]:
        return curves[g, side, 0, 1], 0.0
    for row in range(1, curves.shape[2]):
        if strain < curves[g, side, row, 0]:
            run = curves[g, side, row, 0] - curves[g, side, row - 1, 0]
            slope = (curves[g, side, row, 1] - curves[g, side, row - 1, 1]) / run
            return curves[g, side, row - 1, 1] + slope * (strain - curves[g, side, row - 1, 0]), slope
    return curves[g, side, curves.shape[2] - 1, 1], 0.0


@inline
def transition(elastic: float, modulus: float, room: float, slope: float, r: float) -> tuple[float, float]:
    """Menegotto and Pinto's curve from an elastic line to a bound `room` away: the change and its slope."""
    if room <= 0 or (r == 0 and elastic >= room):
        return room, slope
    if r == 0 or elastic <= 0:
        return elastic, modulus
    power = min(elastic / room, 1e6) ** r
    share = (1 + power) ** (-1 / r)
    change = min(elastic, 1e6 * room) * share
    return change, (modulus * share + slope * power * change / room) / (1 + power)


@inline
def fatigued(wear: float) -> tuple[float, float]:
    """The share of its stress that a worn bar keeps, and its slope. Once it is worn out, it breaks."""
    if wear < _WORN_OUT:
        return 1 - wear, -1.0
    fall = (1 - _WORN_OUT) / (NECKING * _WORN_OUT)
    kept = 1 - _WORN_OUT - fall * (wear - _WORN_OUT)
    return (kept, -fall) if kept > 0 else (0.0, 0.0)


@kernel
def _respond(parameters: Record, curves: Floats, batch: Record, request: Request, spans: Ints) -> None:
    group, strain, state, trial, stress, tangent = batch
    for p in points_within(spans):
        c, past, new = parameters[group[p]], state[p], trial[p]
        own = 1 / c.gauge if strain[p, 0] > 0 else 1.0  # once its crack has closed, it shortens with the cell
        e = own * strain[p, 0] - past.slip
        if (
            past.heading == 0
            and abs(e) < c.ultimate_strain
            and abs(c.E * e) < min(c.fy, c.developed * FRICTION)
        ):
            stress[p, 0], tangent[p, 0, 0] = c.E * e, own * c.E
            if request.finish:
                trial[p] = past
                new.strain, new.stress, new.most_strain = e, c.E * e, max(past.most_strain, e)
            continue
        heading, turn_strain, turn_stress, r = (
            past.heading,
            past.turn_strain,
            past.turn_stress,
            past.sharpness,
        )
        if heading == 0:
            heading = 1.0 if e >= 0 else -1.0
        elif (e - past.strain) * heading < -1e-14:
            heading, turn_strain, turn_stress = -heading, past.strain, past.stress
            furthest = past.most_plastic if heading > 0 else past.least_plastic
            r = sharpness(abs(furthest - turn_strain + turn_stress / c.E) * c.E / c.fy)
        shift = -past.least_plastic if heading > 0 else past.most_plastic  # of the opposite backbone
        bound, slope = backbone(curves, c.steel, 0 if heading > 0 else 1, heading * e + shift)
        bond = max(1 - past.wear / _UNBONDED, 0.0)
        ultimate = c.ultimate_strain - bond * c.hindered
        if heading > 0 and bond * c.bonded > 0:
            run, more = ultimate - c.fy / c.E, bond * c.bonded
            spent = max(e + shift - c.fy / c.E, 0.0) / run
            bound, slope = bound + more * spent**2, slope + 2 * more * spent / run
            if spent > 1:
                bound, slope = backbone(curves, c.steel, 0, ultimate)[0] + more, 0.0
        elastic = c.E * heading * (e - turn_strain)
        change, slope = transition(elastic, c.E, bound - heading * turn_stress, slope, r)
        whole = turn_stress + heading * change

        ultimate *= 1 + past.further
        necked = (max(e, past.most_strain) / ultimate - 1) / NECKING
        # A bar that is pushed back after it has yielded in tension has gone through two half cycles.
        halves = c.half_cycles if heading > 0 else 2.0 * (past.most_plastic > 0)
        rate, start = halves / (WEARING * (1 + past.further)) ** 2, turn_strain - turn_stress / c.E
        before, now = past.strain - past.stress / c.E - start, e - whole / c.E - start
        wear = past.wear + rate * max(now * now - before * before, 0.0)
        sound, fall = fatigued(wear)
        fall *= 2 * rate * now * (1 - slope / c.E) * (now * now > before * before)
        left = min(max(1 - necked, 0.0), 1.0)
        slope, left = (slope * sound + whole * fall) * left, left * sound
        if 0 < necked < 1 and e >= past.most_strain:
            slope -= sound * whole / (NECKING * ultimate)
        held = c.developed * max(1 - (1 - FRICTION) * past.slipped * c.length / PULL_OUT, FRICTION)
        if abs(whole * left) > held:
            stress[p, 0], tangent[p, 0, 0] = math.copysign(held, whole), 1e-9 * c.E
            if request.finish:
                trial[p] = past
                new.strain, new.stress = past.strain + (stress[p, 0] - past.stress) / c.E, stress[p, 0]
                new.slip, new.slipped = own * strain[p, 0] - new.strain, past.slipped + abs(e - new.strain)
            continue
        stress[p, 0] = whole * left
        tangent[p, 0, 0] = own * (slope if slope > 0 else request.softening * slope)

        if request.finish:
            yielded = past.heading != 0 or change < elastic
            plastic = e - whole / c.E if yielded else 0.0
            new.strain, new.stress, new.heading = e, whole, heading if yielded else 0.0
            new.turn_strain, new.turn_stress, new.sharpness = turn_strain, turn_stress, r
            new.most_plastic = max(past.most_plastic, plastic)
            new.least_plastic = min(past.least_plastic, plastic)
            new.most_strain = max(past.most_strain, e)
            new.slip, new.slipped, new.further = past.slip, past.slipped, past.further
            new.wear = wear


class Rebar:
    """`kind` says which steel each group is of; left out, there is one of each."""

    state_size = _STATE.itemsize // 8

    def __init__(self, steels: Sequence[SteelProperties], kind: Ints | None = None) -> None:
        each = np.array(
            [(s.E, s.fy, s.ultimate_strain, i, np.inf, 0, 0, 0, 0, 1) for i, s in enumerate(steels)],
            _PARAMETERS,
        )
        self._steels = steels
        self._parameters = each if kind is None else each[kind]
        rows = max(3, *(len(s.curve) for s in steels))
        self._curves = np.array(
            [
                [np.pad(side, ((0, rows - len(side)), (0, 0)), "edge") for side in s.backbones()]
                for s in steels
            ]
        )

    def anchor(self, developed: Floats, length: Floats) -> None:
        """Let each group slip at the stress that bond has `developed`; it stands for `length` mm of bar."""
        self._parameters["developed"], self._parameters["length"] = developed, length

    def penetrate(self, gauge: Floats) -> None:
        """Let each group stretch over `gauge` times its own length, as a bar does in a footing."""
        self._parameters["gauge"] = gauge

    def embed(self, drop: Floats) -> None:
        """Let elastic bond lower each group's stress by `drop`, from a crack to the middle between two."""
        for kind, steel in enumerate(self._steels):
            own = self._parameters["steel"] == kind
            self._parameters["hindered"][own], self._parameters["bonded"][own] = steel.in_concrete(drop[own])

    def wear_as_cycled(self) -> None:
        self._parameters["half_cycles"] = _TEST_HALF_CYCLES

    def pulled_out(self, group: Ints, state: Floats) -> tuple[Floats, Floats]:
        """How far each point has slipped, in mm, and the work that took for a unit volume."""
        c, slipped = self._parameters[group], named(state, _STATE)["slipped"]
        return slipped * c["length"], slipped * np.where(slipped > 0, c["developed"], 0.0)

    def respond(self, batch: Batch, request: Request) -> None:
        self.respond_within(batch, request, everywhere(batch))

    def respond_within(self, batch: Batch, request: Request, spans: Ints) -> None:
        _respond(self._parameters, self._curves, with_names(batch, _STATE), request, spans)

    def utilisation(self, group: Ints, stress: Floats) -> float:
        return float((np.abs(stress[:, 0]) / self._parameters["fy"][group]).max())

    def stretch(self, state: Floats) -> Floats:
        """The largest plastic strain in tension."""
        return np.asarray(named(state, _STATE)["most_plastic"])

    def yielded(self, state: Floats) -> NDArray[np.bool_]:
        return np.asarray(named(state, _STATE)["heading"] != 0)

    def broken(self, group: Ints, state: Floats) -> NDArray[np.bool_]:
        points = named(state, _STATE)
        return np.asarray((self._spent(group, state) > 1 + points["further"]) | (points["wear"] > _WORN_OUT))

    def put_off_rupture(self, group: Ints, state: Floats, further: Floats) -> None:
        """Let the points that have not begun to neck stretch by this share beyond their ultimate strain."""
        whole = ~self.broken(group, state)
        named(state, _STATE)["further"][whole] = np.maximum(further, self._spent(group, state) - 1)[whole]

    def _spent(self, group: Ints, state: Floats) -> Floats:
        points, c = named(state, _STATE), self._parameters
        bond = np.maximum(1 - points["wear"] / _UNBONDED, 0.0)
        return np.asarray(points["most_strain"] / (c["ultimate_strain"][group] - bond * c["hindered"][group]))
