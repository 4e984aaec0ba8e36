"""The critical shear crack (Muttoni and Fernández Ruiz): a member with few stirrups or none fails in shear
when one crack, which runs through its depth, has grown too wide for its faces to interlock.

All public functions take arrays, in N, mm and MPa. Forces are for a unit width.
"""

import math
from typing import NamedTuple

import numpy as np

from . import calibrated
from .jit import inline, kernel
from .law import Batch, Floats, Ints, Record, Request, named, record, with_names

#: How fast a crack's width lowers its strength. Muttoni and Fernández Ruiz (2008) give 120; this is chosen
#: on tests, so that no trend with depth is left.
NARROWING = 175.0
SLENDER = 2.5  # M/(V d) below which a strut can run from the load to the support above the crack
STIRRUP_REACH = 2.5  # cot θ of the flattest strut (EN 1992-1-1, 6.2.3)
FINAL_SLIP, RESIDUAL = 0.01, 0.2  # slip over d at which the interlock is lost, and the share left (assumed)
_GROWTH = 1.25  # of the forces, at the most, before the strength is worked out again


def roughness(fc: Floats, aggregate: Floats) -> Floats:
    """16 mm plus the aggregate's size, less in strong concrete, whose grains break (Bentz et al. 2006)."""
    return np.asarray(16 + aggregate * np.clip((70 - fc) / 10, 0, 1))


class Sections(NamedTuple):
    """Cross-sections of unit width."""

    height: Floats
    depth: Floats  # to the steel on the side that is in tension
    stiffness: Floats  # E·A of that steel; 0 if there is none
    modulus: Floats
    fc: Floats
    ft: Floats
    roughness: Floats

    def among(self, some: Ints) -> "Sections":
        return Sections(*(values[some] for values in self))


def one_way(
    s: Sections, shear: Floats, moment: Floats, thrust: Floats, besides: Floats | float = 0.0
) -> Floats:
    """The shear strength as the three forces grow together; `thrust` stays, and is positive in compression.

    The crack's width goes with the strain at 0.6 d, half a depth from the section, times d. What is carried
    `besides` the concrete is not counted, but widens the crack too.
    """
    found, table = np.empty(len(shear)), np.array([*s, shear, moment, thrust, besides + 0 * shear])
    _one_way(table, calibrated.value("closed_crack"), found)
    return found


@kernel
def _one_way(table: Floats, closed_crack: float, found: Floats) -> None:
    for e in range(len(found)):
        height, depth, stiffness, modulus, fc, ft, rough, shear, moment, thrust, besides = table[:, e]
        ratio = stiffness / (modulus * depth) + 1e-12
        zone = min(ratio * (math.sqrt(1 + 2 / ratio) - 1), 0.5)  # in compression, over d
        lever = depth * (1 - zone / 3)
        to_strain = (0.6 - zone) / (1 - zone) / (ratio * modulus * depth * lever)
        to_width = NARROWING * depth / rough * to_strain
        growth = to_width * max(moment / shear - depth / 2, 1e-9)
        start = 1 - to_width * thrust * (height / 2 - zone * depth / 3)
        closed = closed_crack * math.sqrt(fc) * depth
        wider = start + growth * besides
        cracked = 2 * closed / max(wider + math.sqrt(wider**2 + 4 * growth * closed), 2.0)
        # Where there is little shear yet, the moment will not grow with it for long.
        next_step = closed / max(start + _GROWTH * growth * shear, 1.0)
        found[e] = max(cracked, next_step, _uncracked_part(height, ft, stiffness == 0, moment, thrust))


@inline
def _uncracked_part(height: float, ft: float, plain: bool, moment: float, thrust: float) -> float:
    """The shear at which the part that bending leaves whole cracks diagonally (EN 1992-1-1, 6.4)."""
    depth = height
    if 6 * moment / height**2 - thrust / height >= ft:
        pressed = min(3 * (height / 2 - moment / max(thrust, 1e-9)), height)
        # Plain concrete has no critical crack: once it cracks, it fails in bending.
        depth = max(pressed, height / 4 if plain else 0.0)
    return 2 / 3 * math.sqrt(max((ft * depth) ** 2 + ft * depth * thrust, 0.0))


def arching(span_ratio: Floats, power: float) -> Floats:
    """The gain of strength where M/(V d) is small."""
    return np.asarray(np.maximum(SLENDER / np.maximum(span_ratio, 1e-3), 1.0) ** power)


def of_stirrups(strength: Floats, depth: Floats) -> Floats:
    """What stirrups of this ρ fy carry at the most (EN 1992-1-1, 6.2.3)."""
    return STIRRUP_REACH * strength * 0.9 * depth


def of_strips(at_45: Floats, concrete: Floats) -> Floats:
    """What FRP carries, given its force across a crack at 45° and the strength without it.

    The less FRP, the flatter the crack, and the more strips it crosses (chosen on tests).
    """
    return np.asarray(np.clip(np.sqrt(concrete * at_45), at_45, STIRRUP_REACH * at_45))


def punching(s: Sections, rotation: Floats) -> Floats:
    """The strength half a depth from a column, at the slab's `rotation` (Muttoni and Fernández Ruiz 2017)."""
    left = (s.roughness / (25 * (rotation + 1e-9) * s.depth)) ** (2 / 3)
    return np.asarray(0.55 * np.sqrt(s.fc) * s.depth * np.minimum(left, 1.0))


def punching_ahead(s: Sections, rotation: float, shear: float) -> Floats:
    """The same, at the rotation that the slab will have when `shear` has grown to meet it."""
    growth = np.ones(1)
    for _ in range(4):
        growth = np.clip(np.sqrt(growth * punching(s, rotation * growth**1.5) / shear), 1.0, _GROWTH)
    return punching(s, rotation * growth**1.5)


def interlock_left(slip: Floats, depth: Floats) -> Floats:
    return np.asarray(np.maximum(1 - slip / (FINAL_SLIP * depth), RESIDUAL))


#: A strength of 0 sets no limit. Slips are strains, and the `harmless` share of one wears no interlock.
_STATE = record("strength", "harmless", "x", "y", "slip")


@kernel
def _respond(stiffness: Floats, batch: Record, request: Request) -> None:
    group, strain, state, trial, stress, tangent = batch
    for p in range(len(group)):
        k, past = stiffness[group[p]], state[p]
        x, y = strain[p, 0] - past.x, strain[p, 1] - past.y
        size = np.sqrt(x * x + y * y)
        share = past.strength / (k * size) if 0 < past.strength < k * size else 1.0
        along = (1 - 1e-6) * k * share / size**2 if share < 1 else 0.0
        stress[p, 0], stress[p, 1] = k * share * x, k * share * y
        tangent[p, 0, 0], tangent[p, 1, 1] = k * share - along * x * x, k * share - along * y * y
        tangent[p, 0, 1] = tangent[p, 1, 0] = -along * x * y
        if request.finish:
            new = trial[p]
            new.x, new.y = past.x + (1 - share) * x, past.y + (1 - share) * y
            new.strength, new.harmless = past.strength, past.harmless
            new.slip = past.slip + (1 - share) * size * (1 - past.harmless)


class TransverseShear:
    """The two shear forces across a shell's thickness: elastic up to a strength that is set for each step."""

    state_size = _STATE.itemsize // 8

    def __init__(self, stiffness: Floats) -> None:
        self._stiffness = np.array(stiffness, float)

    def respond(self, batch: Batch, request: Request) -> None:
        _respond(self._stiffness, with_names(batch, _STATE), request)

    def utilisation(self, group: Ints, stress: Floats) -> float:
        return 0.0

    def points(self, state: Floats) -> Record:
        return named(state, _STATE)
