"""The shear that splits a pressed shell, against principal stresses in space."""

import numpy as np
import pytest
from pytest import approx

from rcpanel.materials.splitting import Layered, by_thrust, pressed, strength_left

FT, FC, THICKNESS = 2.0, 40.0, 100.0


def section(pressure=0.0):
    return Layered(np.full((1, 4), THICKNESS / 4), np.array([FT]), np.array([FC]), np.array([pressure]))


def left(stress, degrees, unsplit=1e4, pressure=0.0):
    x, y = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    layers = np.broadcast_to(stress, (1, 4, 3))
    return strength_left(
        section(pressure), layers, np.array([[x * x, y * y, 2 * x * y]]), np.array([unsplit])
    )[0]


def test_thrust_helps_the_shear_along_it_and_weakens_that_across_it():
    # Half of fc leaves 1 − 0.8/4 of ft. Along the thrust, EN 1992-1-1's Eq. 6.4 holds.
    assert left([0, -20, 0], 90) == approx(2 / 3 * THICKNESS * np.sqrt(1.6**2 + 1.6 * 20))
    assert left([0, -20, 0], 0) == approx(2 / 3 * THICKNESS * 1.6)


@pytest.mark.parametrize("pressure", [0.0, 1.5])
@pytest.mark.parametrize("degrees", [0, 25, 70, 130])
def test_the_principal_tension_is_then_at_the_cracking_stress(degrees, pressure):
    plane = np.array([[-9.0, 6.0], [6.0, -24.0]])
    shear = 1.5 * left([-9, -24, 6], degrees, pressure=pressure) / THICKNESS
    across = shear * np.array([[np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]])
    space = np.block([[plane, across.T], [across, np.array([[-pressure]])]])
    assert np.linalg.eigvalsh(space)[-1] == approx(FT * (1 - 0.8 * (np.linalg.eigvalsh(plane)[0] / FC) ** 2))


def test_sound_concrete_keeps_its_reserve_and_no_strength_is_raised():
    assert left([1, 0, 0], 0, unsplit=500) == approx(500)
    assert left([0, -20, 0], 0, unsplit=50) == approx(50)
    # A fifth of fc is half of the linear limit, so half of the reserve is left.
    assert left([0, -8, 0], 0, unsplit=500) == approx((500 + 2 / 3 * THICKNESS * FT * (1 - 0.8 / 25)) / 2)


def test_bending_alone_hardly_presses_a_section():
    bent = np.array([[[0, -16, 0], [0, 0, 0], [0, 1, 0], [0, 0, 0]]])
    assert pressed(section(), bent) == approx([0.25])
    assert pressed(section(), np.broadcast_to([0, -30, 0], (1, 4, 3))) == [1]


def test_thrust_presses_by_its_greater_principal_stress_over_the_linear_limit():
    assert by_thrust(section(), np.array([[0.0, -800, 0]])) == approx([8 / (0.4 * FC)])
    assert by_thrust(section(), np.array([[0.0, 0, 400]])) == approx([4 / (0.4 * FC)])
    assert by_thrust(section(), np.array([[300.0, 100, 0]])) == [0]
