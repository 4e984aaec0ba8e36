"""Reinforcing steel at one point."""

import numpy as np
import pytest
from pytest import approx

from rcpanel.materials.driver import MaterialPoint
from rcpanel.materials.steel import Rebar, SteelProperties

E = 200_000.0


def bar(fu=600.0, plateau=0.0, buckling=0.0):
    return MaterialPoint(Rebar([SteelProperties.hardening(E, 500.0, fu, 0.1, plateau, buckling)]), 1)


def stresses(one, strains):
    return np.array([one.probe([strain], commit=True)[0][0] for strain in strains])


@pytest.mark.parametrize("sign", [1, -1])
def test_it_yields_stays_level_and_hardens_to_its_strength(sign):
    found = stresses(bar(plateau=0.02), sign * np.array([0.001, 0.0025, 0.015, 0.06, 0.1]))
    assert sign * found[[0, 1, 2, 4]] == approx([200, 500, 500, 600])
    assert 550 < sign * found[3] < 600


def test_small_cycles_are_elastic():
    strains = np.array([0.002, -0.002, 0.0024, 0.0])
    assert stresses(bar(), strains) == approx(E * strains)


def test_a_table_is_followed_between_its_rows():
    one = MaterialPoint(Rebar([SteelProperties(E, ((0.002, 400), (0.01, 420), (0.05, 520)), 0.1)]), 1)
    assert stresses(one, [0.006, 0.03, 0.08]) == approx([410, 470, 520])


def test_a_broken_bar_carries_nothing_ever_after():
    one = bar()
    assert stresses(one, [0.1, 0.13, 0.05, -0.01, 0.05]) == approx([600, 0, 0, 0, 0])
    assert one.law.broken(np.zeros(1, int), one.state).all()


def test_it_unloads_elastically_and_yields_early_in_reverse():
    one = bar(fu=500)
    _, back, early, late = stresses(one, [0.02, 0.0199, 0.015, -0.02])
    assert back == approx(500 - 20, abs=0.2)
    # Menegotto and Pinto at the corner of the two asymptotes: 2^(−1/R), with R = 20 − 18.5·ξ/(0.15 + ξ).
    assert early == approx(500 - 1000 * 2 ** (-1 / (20 - 18.5 * 7 / 7.15)), abs=5)
    assert -500 < late < -480


def test_the_loop_does_not_depend_on_the_steps():
    corners = [0, 0.02, -0.01, 0.03]
    fine = stresses(bar(), np.interp(np.linspace(0, 3, 301), range(4), corners))
    assert stresses(bar(), corners) == approx(fine[::100], abs=0.5)


def test_a_small_reversal_does_not_cost_strength():
    plain, jogged = stresses(bar(), [0.02, 0.024])[-1], stresses(bar(), [0.02, 0.0195, 0.024])[-1]
    assert jogged == approx(plain, rel=0.01)


def test_a_slender_bar_buckles_as_dhakal_and_maekawa_have_it():
    slenderness = 10 * np.sqrt(5)
    knee = 0.0025 * max(55 - 2.3 * slenderness, 7)
    held = 500 * (1.1 - 0.016 * slenderness)
    found = stresses(bar(fu=500, buckling=10), [-0.0025, -knee, -knee - 0.01, -0.2])
    assert -found == approx([500, held, held - 0.02 * E * 0.01, 100])
    assert stresses(bar(fu=500, buckling=10), [0.05]) == approx([500])


@pytest.mark.parametrize("buckling", [0, 10])
@pytest.mark.parametrize("seed", range(4))
def test_on_any_path_the_tangent_matches_and_the_stress_is_continuous_and_bounded(seed, buckling):
    one = bar(buckling=buckling)
    for strain in np.cumsum(np.random.default_rng(seed).normal(0, 0.004, 100)):
        slope = (one.probe([strain + 1e-9])[0] - one.probe([strain - 1e-9])[0]) / 2e-9
        stress, tangent = one.probe([strain], commit=True)
        assert tangent[0] == approx(slope, abs=1e-4 * E)
        assert abs(stress[0]) <= 600
        assert [one.probe([strain + nudge])[0][0] for nudge in (-1e-8, 1e-8)] == approx(
            [stress[0]] * 2, abs=0.01
        )


def test_cycles_wear_a_bar_and_break_it_by_coffin_and_mansons_law():
    one, cycles = bar(fu=500), 0
    while not one.law.broken(np.zeros(1, int), one.state).any():
        stresses(one, [0.0225, -0.0225])
        cycles += 1
    # The plastic range is 0.04, and a life is (0.26/0.04)² half cycles.
    assert cycles == approx((0.26 / 0.04) ** 2 / 2, abs=1.5)


def test_a_push_that_stands_for_a_test_wears_as_its_ten_half_cycles_would():
    one = bar(fu=500)
    one.law.wear_as_cycled()
    assert stresses(one, [0.002, 0.0425]) == approx([400, 500 * (1 - 10 * (0.04 / 0.389) ** 2)])
    assert stresses(one, [0.095]) == approx(0)
