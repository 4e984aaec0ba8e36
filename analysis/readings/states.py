"""The parts of a snapshot."""

from dataclasses import dataclass

from ...materials.law import Floats
from ..build.body import Mask


@dataclass(frozen=True)
class BlockState:
    strain: Floats
    stress: Floats
    state: Floats
    force: Floats
    present: Mask


@dataclass(frozen=True)
class Cells:
    """The concrete of each side of each cell, (sides, cells, ...): means over the Gauss points."""

    strain: Floats
    stress: Floats
    crack_strain: Floats
    crack_normal: Floats
    band: Floats
    cracked: Mask
    crushing: Floats  # the most of any point


@dataclass(frozen=True)
class Strips:
    """Each piece of FRP."""

    strain: Floats
    utilisation: Floats
    debonded: Mask
    broken: Mask
    active: Mask
