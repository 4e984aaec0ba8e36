"""Temperature, shrinkage, creep and prestress, as strains that cause no stress of themselves."""

import math
from collections.abc import Iterator

import numpy as np

from ...fem.block import Block
from ...materials.defaults import EXPANSION
from ...materials.elastic import isotropic
from ...materials.law import Floats
from ...materials.tensors import principal
from ...model.schema.stage import Stage
from ..build import properties
from ..build.concrete import Part
from ..problem import Problem

#: For each block, (material points, components) what its imposed strain grows by.
Increment = list[tuple[Block, Floats]]

#: Creep is that of a Kelvin unit, over this many of its retardation times. Stress that changes on the way
#: then creeps as by an ageing coefficient of 0.7 to 0.9.
_DURATION = 1.5
_LINEAR_CREEP = (
    0.4  # of fc; above it the coefficient grows by exp(1.5 (σ/fc − 0.4)) (fib Model Code 2010, 5.1-74)
)
_CARBON = 100_000.0  # MPa; FRP from this modulus on is of carbon fibres, which do not expand


def prestress(problem: Problem) -> Iterator[Increment]:
    """A bar that is released is shorter than the concrete around it."""
    steel = problem.steel
    if steel.block and steel.prestress.any():
        modulus = np.array([one.E for one in steel.steels])[steel.kind]
        yield [(steel.block, -(steel.prestress / modulus)[:, None])]


def parts_of(problem: Problem, stage: Stage) -> int:
    """Creep follows the stress as that changes, so it comes in parts."""
    return math.ceil(max(12, 8 * stage.creep) / problem.case.solver.step_scale) if stage.creep else 1


def with_time(problem: Problem, stage: Stage) -> Iterator[Increment]:
    """Each is worked out from the stresses that the last has left. Shrinkage and temperature keep pace."""
    count, whole = parts_of(problem, stage), 1 - math.exp(-_DURATION)
    pace = 1 - math.exp(-_DURATION / count)
    crept = [np.zeros_like(part.block.strain) for part in problem.concrete.parts]
    for done in range(count):
        share = (1 - pace) ** done * pace / whole
        heat, found = share * EXPANSION * stage.temperature, []
        for part, so_far in zip(problem.concrete.parts, crept, strict=True):
            creep = pace * (stage.creep / whole * _creeping_strain(problem, part) - so_far)
            so_far += creep
            normal = np.array([1.0, 1.0, 0.0, 1.0, 0.0, 0.0])[: creep.shape[1]]
            found.append((part.block, creep + (heat - share * stage.shrinkage) * normal))
        yield found + (_heated_fibres(problem, heat) if heat else [])


def _creeping_strain(problem: Problem, part: Part) -> Floats:
    """The elastic strain, and more where the compression is high."""
    concrete, stress = problem.concrete, part.block.stress
    cell = np.repeat(part.cells, len(stress) // len(part.cells))
    laws = [isotropic(*properties.elastic_constants(spec), stress.shape[1]) for spec in concrete.specs]
    strain = np.einsum("pij,pj->pi", np.linalg.inv(laws)[concrete.spec[cell]], stress)
    pressed = -principal(stress)[1] / concrete.shear_constants[cell, 1] * concrete.can_crack[cell]
    return np.asarray(strain * np.exp(1.5 * np.clip(pressed - _LINEAR_CREEP, 0.0, 0.6))[:, None])


def _heated_fibres(problem: Problem, strain: float) -> Increment:
    steel, frp = problem.steel, problem.frp
    glass = np.array([strip.spec.E < _CARBON for strip in frp.strips])
    found = [(block, strain * glass[block.group, None]) for block in frp.blocks]
    return found + ([(steel.block, np.full_like(steel.block.strain, strain))] if steel.block else [])
