"""The smeared-crack concrete at one point, in plane stress (2 dimensions) and in a solid (3)."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from rcpanel.materials.cracking.concrete import ConcreteProperties, SmearedCrack
from rcpanel.materials.driver import MaterialPoint, plain_concrete, plain_site
from rcpanel.materials.elastic import isotropic
from rcpanel.materials.law import Batch, Request

E, FC, FT, GF, GC = 30_000.0, 30.0, 3.0, 0.1, 50.0
MIX = replace(
    ConcreteProperties.from_strength(FC),
    E=E,
    nu=0.2,
    ft=FT,
    fracture_energy=GF,
    crushing_energy=GC,
    peak_strain=0.002,
    strength_factor=1.0,
    residual=0.0,
    stiffening=1.0,
    lateral_slope=1.2,
    lateral_floor=0.4,
)
ROWS, COLUMNS = [0, 1, 0, 2, 0, 1], [0, 1, 1, 2, 2, 2]
both = pytest.mark.parametrize("dimensions", [2, 3])


def point(dimensions, size=100.0, **site):
    arrays = {name: np.array([value], float) for name, value in site.items()}
    law = SmearedCrack([MIX], np.zeros(1, np.int64), replace(plain_site(size, dimensions), **arrays))
    return MaterialPoint(law, 3 * (dimensions - 1))


def vector(one, *values):
    return np.pad(np.array(values, float), (0, len(one.strain) - len(values)))


def uniaxial(one, *targets, steps=200, held=None):
    """Strain and stress along x, from where the point is through each target."""
    ends = [one.strain[0], *targets]
    strains = np.concatenate([np.linspace(a, b, steps + 1)[1:] for a, b in zip(ends, targets, strict=False)])
    strain, stress = one.load(vector(one, 1), strains, held)
    return strain[:, 0], stress[:, 0]


def turned(values, rotation, shear):
    """A stress (`shear` = 1) or an engineering strain (2) after a rotation."""
    count, scale = len(values), np.where(np.equal(ROWS, COLUMNS), 1, shear)[: len(values)]
    tensor = np.zeros((3, 3))
    tensor[ROWS[:count], COLUMNS[:count]] = tensor[COLUMNS[:count], ROWS[:count]] = values / scale
    return (rotation @ tensor @ rotation.T)[ROWS[:count], COLUMNS[:count]] * scale


@both
def test_it_starts_as_hookes_law(dimensions):
    one = point(dimensions)
    strain, hooke = (
        np.random.default_rng(0).normal(0, 1e-5, len(one.strain)),
        isotropic(E, 0.2, len(one.strain)),
    )
    stress, tangent = one.probe(strain)
    assert stress == approx(hooke @ strain)
    assert tangent == approx(hooke, abs=1e-3)
    assert one.probe(0 * strain)[1] == approx(hooke, abs=1e-3)


@both
@pytest.mark.parametrize("size", [20, 100, 250])
def test_a_crack_takes_the_fracture_energy(dimensions, size):
    strain, stress = uniaxial(point(dimensions, size), FT / E, 0.05 / size, 0.5 / size, steps=60)
    assert stress.max() == approx(FT)
    assert np.trapezoid([0, *stress], [0, *strain]) * size == approx(GF, rel=0.01)


def test_the_band_is_the_cells_width_across_the_crack():
    one = point(2, axes=[[40, 0], [0, 160]])
    strain, stress = uniaxial(one, FT / E, 0.001, 0.012, steps=60)
    assert np.trapezoid([0, *stress], [0, *strain]) == approx(GF / 40, rel=0.01)


@both
@pytest.mark.parametrize("size", [50, 200])
def test_crushing_peaks_at_fc_and_takes_the_crushing_energy(dimensions, size):
    strain, stress = uniaxial(point(dimensions, size), -0.002, -0.002 - 4 / size, steps=100)
    assert (stress.min(), strain[stress.argmin()]) == approx((-FC, -0.002), rel=1e-3)
    assert np.trapezoid(stress[99:], strain[99:]) * size == approx(GC, rel=0.03)


@both
@pytest.mark.parametrize(("ratio", "strength"), [(1.0, 1.16), (0.5, 1.27)])
def test_biaxial_compression_gives_kupfers_strengths(dimensions, ratio, strength):
    one = point(dimensions)
    stress = one.load(vector(one, 1, ratio), np.linspace(0, -0.003, 100)[1:])[1]
    assert -stress[:, 0].min() / FC == approx(strength, rel=0.015)


@both
def test_lateral_compression_lowers_the_tensile_strength(dimensions):
    # Kupfer's tests crack at 0.5 to 0.8 ft under 0.6 fc.
    one = point(dimensions)
    stress = one.load(vector(one, 0.1, -1), np.linspace(0, 4e-4, 200)[1:])[1]
    assert 0.5 * FT < stress[:, 0].max() < 0.8 * FT


@pytest.mark.parametrize("pressure", [1.5, 6.0])
def test_lateral_pressure_gives_richarts_strength(pressure):
    one = point(3)
    strain, stress = uniaxial(one, -0.014, held=-pressure * vector(one, 0, 1, 0, 1))
    assert -stress.min() == approx(FC + 4.1 * pressure, rel=0.01)
    assert -strain[stress.argmin()] > 0.002 * (1 + 10 * pressure / FC)


@both
def test_hoops_give_richarts_strength_and_manders_strain(dimensions):
    strain, stress = uniaxial(point(dimensions, confinement=3), -0.01)
    assert -stress.min() == approx(FC + 4.1 * 3, rel=0.002)
    assert -strain[stress.argmin()] == approx(0.002 * (1 + 5 * 0.41), rel=0.02)


def test_a_cracked_point_is_weaker_along_the_crack():
    one = point(2)
    stress = [one.probe(vector(one, -e, 0.006), commit=True)[0][0] for e in np.linspace(0, 0.004, 100)]
    assert -min(stress) == approx(FC / (1 + 1.2 * (0.006 / 0.002 - 0.37)) ** 0.5, rel=0.02)


@both
@pytest.mark.parametrize("strains", [(0.0018, 0.003), (0.0019, 0.0021, 0.003)])
def test_a_strut_keeps_the_weakening_of_its_peak_however_long_the_step(dimensions, strains):
    one = MaterialPoint(plain_concrete(replace(MIX, nu=0.0), 100.0, dimensions), 3 * (dimensions - 1))
    for e in strains:  # the lateral strain is 0.006 at the peak
        one.probe(vector(one, -e, 3 * e), commit=True)
    left = 1 - one.law.points(one.state)["settings"]["weakening"][0, -1]
    assert left == approx((1 + 1.2 * (0.006 / 0.002 - 0.37)) ** -0.5, rel=0.02)


def test_a_weakened_strut_still_spends_its_crushing_energy():
    one, strains = point(2), np.linspace(0, 0.08, 2001)
    stress = -np.array([one.probe(vector(one, -e, 0.006), commit=True)[0][0] for e in strains])
    assert 100 * np.trapezoid(stress[strains >= 0.002], dx=strains[1]) == approx(GC, rel=0.03)


@both
def test_poissons_effect_fades_as_a_crack_opens(dimensions):
    one = point(dimensions)
    lateral = one.load(vector(one, 1), np.array([1e-4, 5e-3]))[0][:, 1]
    assert lateral == approx([-2e-5, 0], abs=1e-9)


@both
def test_a_crack_closes_and_reopens_without_new_strength(dimensions):
    one = point(dimensions)
    before = uniaxial(one, 6e-4, steps=20)[1][-1]
    assert uniaxial(one, -2e-4, steps=20)[1][-1] == approx(-2e-4 * E, rel=0.01)
    again = uniaxial(one, 6e-4, steps=20)[1]
    assert again.max() == again[-1] == approx(before, rel=0.01)


@both
def test_crushing_leaves_a_permanent_strain_and_a_lower_stiffness(dimensions):
    # Karsan and Jirsa (1969): 0.145·x² + 0.13·x of the peak strain, which is 0.0017 at x = 2.
    one = point(dimensions)
    top = uniaxial(one, -0.004, steps=40)[1][-1]
    strain, stress = uniaxial(one, 0, steps=200)
    permanent = -strain[np.argmax(stress >= 0)]
    assert 0.0016 < permanent < 0.0025
    assert -top / (0.004 - permanent) < 0.7 * E
    assert 0.85 < uniaxial(one, -0.004, steps=40)[1][-1] / top < 0.99


@both
def test_bars_hold_up_the_tension_until_they_yield(dimensions):
    along = point(dimensions, steel=[5, 0, 0], yield_strain=0.0025, spacing=[150, np.inf])
    strain, stress = uniaxial(along, 0.004)
    # Collins and Mitchell's curve, and then what the bars have left.
    expected = [FT / (1 + np.sqrt(500 * 0.0014)), 5 * (1 - 0.88), 0]
    assert np.interp([0.0015, 0.0022, 0.003], strain, stress) == approx(expected, abs=0.01)
    across = point(dimensions, steel=[0, 5, 0], yield_strain=0.0025, spacing=[150, np.inf])
    assert uniaxial(across, 0.002)[1][-1] < 0.01


@both
def test_damage_stays_with_its_plane(dimensions):
    one = point(dimensions)
    uniaxial(one, 0.003, 0, steps=20)
    one.probe(vector(one, 0, 1e-5), commit=True)
    assert one.probe(vector(one, 0, 5e-5), commit=True)[0][1] == approx(
        5e-5 * isotropic(E, 0.2, len(one.strain))[1, 1], rel=1e-3
    )
    one.probe(vector(one, 1e-5), commit=True)
    assert abs(one.probe(vector(one, 5e-5))[0][0]) < 0.01


@both
def test_a_crack_slides_by_walravens_stiffness_before_its_interlock_is_spent(dimensions):
    one = point(dimensions)
    uniaxial(one, 0.005, steps=20)
    for shear in np.linspace(0, 0.001, 200):
        carried = one.probe(vector(one, 0.005, -5e-4, shear), commit=True)[0][2]
    slid = 100 * one.law.points(one.state)["permanent"][0, 2]
    stiffness = 1.8 * 0.5**-0.8 + (0.234 * 0.5**-0.707 - 0.2) * 1.2 * FC
    assert carried / slid == approx(stiffness, rel=0.05)


@both
@pytest.mark.parametrize("width", [0.5, 2.0])
def test_an_open_crack_slips_at_the_strength_of_its_interlock(dimensions, width):
    one = point(dimensions)
    uniaxial(one, width / 100, steps=20)
    for shear in np.linspace(0, 0.9 * width / 100, 400):
        pull, _, carried = one.probe(vector(one, width / 100, -5e-4, shear), commit=True)[0][:3]
    # Vecchio and Collins (1986), with 16 mm aggregate.
    most = np.sqrt(FC) / (0.31 + 24 * width / 32)
    assert carried == approx(0.18 * most - 1.64 * min(pull, 0) - 0.82 * min(pull, 0) ** 2 / most, rel=0.02)
    assert abs(one.law.points(one.state)["permanent"][0, 2]) > 1e-4


@both
def test_bars_that_have_yielded_still_act_as_dowels(dimensions):
    def slips_at(steel):
        one = point(dimensions, steel=[steel, 0, 0], yield_strain=0.0025, spacing=[100, 100], bar_axis=[1, 0])
        uniaxial(one, 0.02, steps=40)
        one.probe(vector(one, 0.02, -5e-4, 1e-4), commit=True)
        return one.law.points(one.state)["slip_strength"][0]

    # κ₂ ρ √(fc fy), for 1% of steel with fy = 500.
    assert slips_at(10.0) - slips_at(5.0) == approx(0.9 * 0.01 * np.sqrt(FC * 500), rel=0.02)


def wander(seed, components, steps=40):
    """A path that cracks, crushes, turns and reverses."""
    random = np.random.default_rng(seed)
    return np.cumsum(random.normal(0, 10 ** random.uniform(-4.3, -3), (steps, components)), axis=0)


@both
@pytest.mark.parametrize("seed", range(6))
def test_the_tangent_matches_finite_differences(dimensions, seed):
    one = point(dimensions, steel=[5, 2, 1], yield_strain=0.0025)
    for strain in wander(seed, len(one.strain)):
        steps = 1e-9 * np.eye(len(strain))
        slopes = [(one.probe(strain + step)[0] - one.probe(strain - step)[0]) / 2e-9 for step in steps]
        assert one.probe(strain)[1] == approx(np.array(slopes), abs=1e-3 * E)
        assert np.linalg.eigvalsh(one.probe(strain, softening=0.0)[1]).min() > 0
        one.probe(strain, commit=True)


@both
@pytest.mark.parametrize("seed", range(6))
def test_no_path_gives_back_more_work_than_it_took(dimensions, seed):
    one = point(dimensions)
    corners = np.vstack([0 * one.strain, wander(seed, len(one.strain), 8) * 3, 0 * one.strain])
    path = np.array([np.interp(np.linspace(0, 9, 900), np.arange(10), column) for column in corners.T]).T
    stress = np.array([one.probe(strain, commit=True)[0] for strain in path])
    assert np.cumsum(np.sum((stress[1:] + stress[:-1]) / 2 * np.diff(path, axis=0), axis=1)).min() > 0


@both
@pytest.mark.parametrize("seed", range(3))
def test_turning_the_cell_and_its_strain_turns_the_stress(dimensions, seed):
    rotation = Rotation.from_rotvec([0.4, -0.3, 0.7] if dimensions == 3 else [0, 0, 0.7]).as_matrix()
    one, other = point(dimensions), point(dimensions, axes=100 * rotation.T[:dimensions, :dimensions])
    for strain in wander(seed, len(one.strain)):
        stress = one.probe(strain, commit=True)[0]
        assert other.probe(turned(strain, rotation, 2), commit=True)[0] == approx(
            turned(stress, rotation, 1), abs=1e-5
        )


@both
def test_turning_principal_axes_build_up_no_stress_across_a_crack(dimensions):
    # The test of Willam, Pramono and Sture (1987).
    one = point(dimensions)
    uniaxial(one, FT / E, steps=2)
    start = one.strain
    path = [start + s * vector(one, 0.5, 0.75, 1) for s in np.linspace(0, 0.02, 400)]
    xx, yy, xy = np.array([one.probe(strain, commit=True)[0][:3] for strain in path]).T
    most = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    assert most.max() <= FT * (1 + 1e-9)
    assert most[-1] < 0.01 * FT


@pytest.mark.parametrize("fc", [12, 20, 50, 90, 130])
def test_a_concrete_from_its_strength_alone_reaches_its_share_of_it(fc):
    mix = ConcreteProperties.from_strength(fc)
    stress = uniaxial(MaterialPoint(plain_concrete(mix, 100), 3), -0.006, steps=150)[1]
    assert -stress.min() == approx(fc * mix.strength_factor, rel=0.003)
    assert 0.025 * fc < mix.ft < 0.15 * fc


@pytest.mark.parametrize("last", [0.0, 0.1, -0.1])
def test_the_stress_along_a_wide_crack_does_not_hang_on_the_last_evaluation(last):
    one = point(2)
    for _ in range(2):
        one.probe([0.01, 0, 0], commit=True)
    stress, strain = np.array([[last, 0.0, 0]]), np.array([[0.01, -3e-7, 0]])
    batch = Batch(np.zeros(1, np.int64), strain, one.state, one.state.copy(), stress, np.empty((1, 3, 3)))
    one.law.respond(batch, Request())
    weakening = one.law.points(one.state)["settings"]["weakening"][0, 1]
    assert weakening > 0.3
    assert stress[0, :2] == approx([0, -3e-7 * E * (1 - weakening)], abs=1e-4)
