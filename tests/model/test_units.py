import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rcpanel.model import units as u
from rcpanel.model.quantities import unit_size

DIMENSIONS = [value for value in vars(u).values() if isinstance(value, u.Dimension)]


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("3m", u.LENGTH, 3000),
        (" 2.4\u00a0M ", u.LENGTH, 2400),
        ("−10 mm", u.LENGTH, -10),
        ("1e3mm", u.LENGTH, 1000),
        ("2 metres", u.LENGTH, 2000),
        ("150", u.LENGTH, 150),
        ('3/4"', u.LENGTH, 19.05),
        ("1-1/2 in", u.LENGTH, 38.1),
        ("8'-6\"", u.LENGTH, 2590.8),
        ("-8 ft 6 in", u.LENGTH, -2590.8),
        ("113 mm^2", u.AREA, 113),
        ("2 cm2", u.AREA, 200),
        ("1 in²", u.AREA, 645.16),
        ("4500 psi", u.STRESS, 31.0264),
        ("30 N/mm2", u.STRESS, 30),
        ("30 N mm-2", u.STRESS, 30),
        ("30 Mpa", u.STRESS, 30),
        ("5 kN/m**2", u.STRESS, 0.005),
        ("100 psf", u.STRESS, 0.00478803),
        ("300 kgf/cm2", u.STRESS, 29.41995),
        ("2 MN", u.FORCE, 2e6),
        ("2 KN", u.FORCE, 2e3),
        ("1000 lb", u.FORCE, 4448.22),
        ("2 kips", u.FORCE, 8896.44),
        ("168 J/m²", u.ENERGY, 0.168),
        ("3 kNm/rad", u.MOMENT, 3e6),
        ("1 kip-ft", u.MOMENT, 1355818),
        ("2 MNm2", u.RIGIDITY, 2e12),
        ("150 lb/ft3", u.WEIGHT, 2.35631e-5),
        ("0.4 %", u.RATIO, 0.004),
        ("2 mm/m", u.RATIO, 0.002),
        ("2000 microstrain", u.RATIO, 0.002),
        ("1/400", u.RATIO, 0.0025),
        ("45°", u.ANGLE, 45),
        ("1 rad", u.ANGLE, 57.29578),
        ("45 DEGREES", u.ANGLE, 45),
        ("2 KIPS", u.FORCE, 8896.44),
        ("2 mn", u.FORCE, 2e6),
        ("3 Inches", u.LENGTH, 76.2),
        ("8 FT 6 IN", u.LENGTH, 2590.8),
        ("40 mils", u.LENGTH, 1.016),
        ("5 KN/M2", u.STRESS, 0.005),
        ("1 kN/Mm", u.ENERGY, 1000),
    ],
)
def test_quantities_as_people_type_them(text, dimension, expected):
    assert u.to_internal(text, dimension) == pytest.approx(expected, rel=1e-5)


def test_bare_numbers_follow_the_system_and_units_do_not():
    assert u.to_internal(2, u.FORCE) == 2000
    assert u.to_internal(2, u.LENGTH, "US") == 50.8
    assert u.to_internal("2 mm", u.LENGTH, "US") == 2


@pytest.mark.parametrize(
    ("value", "dimension", "cause"),
    [
        ("2,4 m", u.LENGTH, "ambiguous"),
        ("1,200", u.LENGTH, "ambiguous"),
        ("1 200 mm", u.LENGTH, "ambiguous"),
        ("3 kg", u.LENGTH, "not a unit of length"),
        ("30 MPa", u.FORCE, "not a unit of force.*give its resultant"),
        ("30 kN/m", u.FORCE, "not a unit of force.*total over the loaded length"),
        ("2 ton", u.FORCE, "not a unit of force"),
        ("5 deg", u.RATIO, "not a unit of ratio"),
        ("5 %", u.ANGLE, "not a unit of angle"),
        ("20 degC", u.RATIO, "not a unit"),
        ("9**9**9 mm", u.LENGTH, "not a unit"),
        ("1 m**9**9**9", u.LENGTH, "not a unit"),
        ("1 __import__('os')", u.LENGTH, "not a unit"),
        ("1/0 in", u.LENGTH, "zero"),
        ("nan mm", u.LENGTH, "finite"),
        ("1e999 mm", u.LENGTH, "finite"),
        (float("inf"), u.LENGTH, "finite"),
        (10**400, u.LENGTH, "limit"),
        (1e-300, u.LENGTH, "close to zero"),
        (True, u.LENGTH, "expected one length"),
    ],
    ids=lambda value: str(getattr(value, "name", value))[:20],
)
def test_refused_quantities(value, dimension, cause):
    with pytest.raises(ValueError, match=cause):
        u.to_internal(value, dimension)


@pytest.mark.parametrize(
    "dimension", [d for d in DIMENSIONS if d not in (u.RATIO, u.ANGLE)], ids=lambda d: d.name
)
def test_the_short_list_of_units_agrees_with_pint(dimension):
    for name, size in [*dimension.common.items(), dimension.si, dimension.us]:
        assert unit_size(name, dimension.internal) == pytest.approx(size, rel=1e-12, abs=0)


def test_everyday_units_do_not_load_pint():
    script = (
        "import sys; from rcpanel.model.files.case_file import load_case;"
        "[load_case(name) for name in ('door-wall', 'elastic-plates', 'round-opening')];"
        "print('pint' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


PIECES = [*"0123456789.,-+e/*^ ()'\"%²°_·µ", "mm", "kN", "ft", "in", "Pa", "degC", "dB", "nan", "rad", "pi"]


@settings(max_examples=400)
@given(
    st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=7).map("".join),
    st.sampled_from(DIMENSIONS),
)
def test_any_text_gives_a_finite_number_or_a_value_error(text, dimension):
    for typed in (text, f"2 {text}"):
        try:
            value = u.to_internal(typed, dimension)
        except ValueError:
            continue
        assert abs(value) <= dimension.largest


@given(
    st.floats(-1e4, 1e4).filter(lambda number: abs(number) > 1e-6),
    st.sampled_from([("m", 1000), ("cm", 10), ("inches", 25.4), ("ft", 304.8), ("microns", 0.001)]),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from(["", " ", "\u00a0"]),
)
def test_any_length_comes_back_however_it_is_typed(number, unit, letters, gap):
    assert u.to_internal(f"{number!r}{gap}{letters(unit[0])}", u.LENGTH) == pytest.approx(number * unit[1])
