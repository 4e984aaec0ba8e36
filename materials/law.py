"""What the elements ask of a material.

Strains and stresses are ordered xx, yy, xy, zz, xz, yz, with engineering shear strains.
Plane stress has the first three; a fibre has one.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Record = Any  # of named numbers, or an array of such


class Request(NamedTuple):
    """How one evaluation is to be made."""

    softening: float = 1.0  # the share of any negative stiffness that the tangent keeps: 1 is exact
    finish: bool = False  # whether to write the trial state; iterations do without
    time_step: float = 1.0  # the step over the stage so far, for viscous laws
    tangent: bool = True  # a law may leave the tangent out if this is false


class Batch(NamedTuple):
    """The arrays of a run of points. All are C-contiguous, but for the states of a law `by_columns`."""

    group: Ints  # (points,) each point's row in the law's parameters
    strain: Floats  # (points, components) total strain
    state: Floats  # (points, state_size) committed, all zero at the start; never written
    trial: Floats  # (points, state_size) out, in full, if the request says `finish`
    stress: Floats  # (points, components) out
    tangent: Floats  # (points, components, components) out, symmetric


def record(*fields: str | tuple[Any, ...]) -> np.dtype:
    """A record of named numbers. A tuple gives a field as NumPy takes it, such as an array."""
    return np.dtype([(field, np.float64) if isinstance(field, str) else field for field in fields])


def named(state: Floats, fields: np.dtype) -> Record:
    """The same memory as `state`, with a record for each point."""
    return np.frombuffer(state, fields)


class Named:
    """As `named`, for a state (..., size) of any layout: `points["cracks"]["damage"]` is a view of it."""

    def __init__(self, state: Floats, fields: np.dtype) -> None:
        self._state, self._fields = state, fields

    def __getitem__(self, name: str) -> Record:
        assert self._fields.fields
        field, offset, *_ = self._fields.fields[name]
        first = offset // 8
        part = self._state[..., first : first + field.itemsize // 8]
        part = part.reshape(*part.shape[:-1], *field.shape, field.base.itemsize // 8)
        return Named(part, field.base) if field.base.names else part[..., 0]

    def __setitem__(self, name: str, values: Floats) -> None:
        self[name][...] = values


def with_names(batch: Batch, fields: np.dtype) -> Record:
    """A batch whose states are records, for a kernel to read as `state[p].damage`."""
    group, strain, state, trial, stress, tangent = batch
    return Batch(group, strain, named(state, fields), named(trial, fields), stress, tangent)


class Law(Protocol):
    """A material: a pure function from strain and committed state to stress, tangent and trial state.

    A point that cannot be evaluated answers with a stress of NaN, and the solver cuts the step back.
    A dear law may also have `respond_within(batch, request, spans)`, which need only answer for the points
    in some rising spans (n, 2) of first and end.
    """

    state_size: int

    def respond(self, batch: Batch, request: Request) -> None: ...

    def utilisation(self, group: Ints, stress: Floats) -> float:
        """The largest stress over that at which the law stops being linear. It sizes the first step."""


@dataclass(frozen=True)
class Site:
    """What surrounds each group of concrete points. A group is a cell, or one layer of a shell's cell."""

    axes: Floats  # (groups, dimensions, dimensions) the cell's edge vectors, a row each; 2 is plane stress
    strength: Floats  # (groups,) fc here over its mean
    confinement: Floats  # (groups,) effective pressure of hoops or a footing that are not meshed, MPa
    steel: Floats  # (groups, 3) xx, yy, xy of Σ ρ·fy·d⊗d over the bars that are bonded to it, MPa
    yield_strain: Floats  # (groups,) of those bars
    bar_axis: Floats | None = None  # (groups, 2) the way that most of them run, or the nearest bar
    spacing: Floats | None = None  # (groups, 2) of the cracks across that axis and along it, mm; inf if none
    wrap: Floats | None = None  # (groups, 2) the strength that an FRP wrap adds, MPa, and its strain
    hoops: Floats | None = None  # (groups, 2) their part of the confinement, and the share outside them
    cycled: bool = False  # whether a push stands for reversed cycles


@dataclass(frozen=True)
class Damage:
    """The condition of concrete points, for crack maps and the diagnosis."""

    crack_strain: Floats  # (points,) present strain across the main crack, less the elastic part
    crack_normal: Floats  # (points, 3)
    band: Floats  # (points,) the width that this strain is spread over, mm
    cracked: NDArray[np.bool_]  # (points,)
    crushing: Floats  # (points,) compressive strain reached, over that at peak stress


class ConcreteLaw(Law, Protocol):
    def damage(self, group: Ints, strain: Floats, state: Floats) -> Damage: ...
