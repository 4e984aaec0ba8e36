"""The flat layered shell: the membrane, with Mindlin bending and MITC4 transverse shear.

A node has u, v, w, βx, βy, and the layer at z moves by u + z·βx and v + z·βy. A section has eight
strains: three in the mid-plane, three curvatures and two transverse shears, which have a law of their own.
"""

from dataclasses import dataclass

import numpy as np
from numba import uint64

from ...materials.jit import kernel
from ...materials.law import Floats, Ints
from ...materials.simd.tiles import put, take
from . import continuum, shapes


def strain_rows(corners: Floats) -> tuple[Floats, Floats]:
    """As `continuum.strain_rows`: (cells, 4, 8, 20), and each point's area."""
    membrane, weights = continuum.strain_rows(corners)
    rows = np.zeros((len(corners), 4, 8, 4, 5))
    rows[:, :, 0:3, :, 0:2] = rows[:, :, 3:6, :, 3:5] = membrane.reshape(-1, 4, 3, 4, 2)
    # Dvorkin and Bathe (1984): the shear along each side is taken at its middle.
    gauss, along_sides = shapes.GAUSS[2], np.zeros((len(corners), 4, 2, 4, 5))
    for axis, side, (a, b) in ((0, -1, (0, 1)), (0, 1, (3, 2)), (1, -1, (0, 3)), (1, 1, (1, 2))):
        blend = (1 + side * gauss[:, 1 - axis]) / 2
        for node, sign in ((a, -1), (b, 1)):
            along_sides[:, :, axis, node, 2] += sign * blend / 2
            along_sides[:, :, axis, node, 3:] += (
                blend[:, None] * (corners[:, None, b] - corners[:, None, a]) / 4
            )
    inverse = np.linalg.inv(shapes.jacobian(corners[:, None], gauss))
    rows[:, :, 6:] = np.einsum("epij,epjnk->epink", inverse, along_sides)
    return rows.reshape(-1, 4, 8, 20), weights


@dataclass(frozen=True)
class Layers:
    """The section of each cell."""

    z: Floats  # (cells, layers) from the back to the front
    thickness: Floats  # (cells, layers) that each stands for


@kernel
def spread(due: Ints, z: Floats, section: Floats, strain: Floats) -> None:
    """Fill the strain of every layer in the cells that are `due`."""
    layers = z.shape[1]
    for n in range(4 * len(due)):
        p = 4 * due[n // 4] + n % 4
        for layer in range(layers):
            for i in range(3):
                strain[uint64(p * layers + layer), i] = (
                    section[p, i] + z[uint64(p >> 2), layer] * section[p, 3 + i]
                )


@kernel
def gather_stress(due: Ints, z: Floats, thickness: Floats, stress: Floats, out: Floats) -> None:
    """Sum the layers' stresses to forces and moments."""
    layers = z.shape[1]
    for n in range(4 * len(due)):
        p = 4 * due[n // 4] + n % 4
        for i in range(3):
            force = moment = 0.0
            for layer in range(layers):
                part = thickness[uint64(p >> 2), layer] * stress[uint64(p * layers + layer), i]
                force += part
                moment += part * z[uint64(p >> 2), layer]
            out[p, i], out[p, 3 + i] = force, moment


@kernel
def gather_tangent(due: Ints, z: Floats, thickness: Floats, tangent: Floats, out: Floats) -> None:
    """Sum the layers' tangents to that of the section."""
    layers, sums = z.shape[1], np.empty((3, 3, 3))  # times 1, z and z²
    for n in range(4 * len(due)):
        p = 4 * due[n // 4] + n % 4
        a = b = c = 0.0  # the first eight entries of each
        sums[0, 2, 2] = sums[1, 2, 2] = sums[2, 2, 2] = 0.0
        for layer in range(layers):
            share, at = thickness[uint64(p >> 2), layer], z[uint64(p >> 2), layer]
            eight, ninth = (
                take(tangent, (p * layers + layer, 0, 0)),
                tangent[uint64(p * layers + layer), 2, 2],
            )
            a, b, c = a + share * eight, b + share * at * eight, c + share * at * at * eight
            sums[0, 2, 2] += share * ninth
            sums[1, 2, 2] += share * at * ninth
            sums[2, 2, 2] += share * at * at * ninth
        put(sums, (0, 0, 0), a)
        put(sums, (1, 0, 0), b)
        put(sums, (2, 0, 0), c)
        for i in range(3):
            for j in range(3):
                out[p, i, j], out[p, 3 + i, 3 + j] = sums[0, i, j], sums[2, i, j]
                out[p, i, 3 + j] = out[p, 3 + i, j] = sums[1, i, j]
