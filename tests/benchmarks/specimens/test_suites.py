"""The shipped suites describe the tests that were published."""

import math

import pytest

from rcpanel.analysis.run import check_case, run_case
from rcpanel.benchmarks.selection import matching, sampled
from rcpanel.benchmarks.specimens.shipped import tube_wall
from rcpanel.benchmarks.specimens.suites import SUITES
from rcpanel.model.files.case_file import load_case, parse_case


@pytest.mark.parametrize(
    ("name", "count"),
    {
        "popescu": 9,
        "axial-walls": 132,
        "kyoto": 4,
        "kyoto-openings": 18,
        "tube-wall": 9,
        "tube-layouts": 24,
        "full-size": 100,
    }.items(),
)
def test_every_specimen_is_a_valid_case(name, count):
    specimens = SUITES[name].specimens()
    assert len({specimen.label for specimen in specimens}) == count
    assert all(parse_case(specimen.case).loads for specimen in specimens)


def test_popescu_cases_carry_their_tests_and_the_suite_runs_without_them():
    for wall in SUITES["popescu"].specimens():
        carried = load_case(f"popescu-{wall.name.rstrip('12').lower()}").test.peak
        assert (1e3 * wall.measured_kn in carried) == wall.counted
        assert "test" not in wall.case and "crush" in wall.account


def test_popescu_histories():
    walls = {specimen.name: specimen for specimen in SUITES["popescu"].specimens()}
    assert [name for name, wall in walls.items() if not wall.counted] == ["III-L1"]
    for door, plies in (("S", 2), ("L", 3)):
        case = parse_case(walls[f"II-{door}"].case)
        assert case.loads[0].force[1] == -0.75e3 * walls[f"I-{door}"].measured_kn
        assert case.stage[1].unload
        assert (case.frp[0].stage, case.frp[0].plies) == (case.stage_names[2], plies)
    assert pytest.approx(210e3 * 8091e4, rel=1e-3) == case.loads[0].beam.EI  # HEB220


@pytest.mark.parametrize(("name", "ratio"), [("s1", 0.30), ("m1", 0.34), ("l1", 0.46)])
def test_kyoto_opening_ratio_and_base_moment(name, ratio):
    case = load_case(f"kyoto-{name}")
    door = case.opening[0]
    assert math.sqrt(door.width * door.height / (2500 * 1400)) == pytest.approx(ratio, abs=0.005)
    lateral, *columns = case.stage[-1].load
    moment = lateral.force[0] * lateral.line[0][1] - sum(c.force[1] * sum(c.span) / 2 for c in columns)
    assert moment == pytest.approx(2500 * lateral.force[0])


def test_tube_wall_loads_follow_from_the_moments():
    assert [s.measured_kn for s in SUITES["tube-wall"].specimens()[:2]] == pytest.approx(
        [31.3, 30.8], abs=0.06
    )


def test_samples_are_repeatable_and_nested_and_patterns_ignore_case():
    walls = SUITES["axial-walls"].specimens()
    few, more, other = ({s.label for s in sampled(walls, *draw)} for draw in ((5, 1), (20, 1), (20, 2)))
    assert len(few) == 5 and few < more and more != other
    assert len(matching(walls, ["swartz*", "SANJAYAN*"])) == 13


@pytest.mark.parametrize(("strain", "psi"), [(0.01, 50.87), (-0.01, 4899.1)])
def test_one_brick_with_the_thesis_tables_keeps_the_stress_of_their_last_rows(strain, psi):
    """So cracked concrete goes on carrying tension, and the thesis's model has no peak of its own."""
    cube = {
        "units": "US",
        "panel": {"length": 1, "height": 1, "thickness": 1, "model": "solid", "imperfection": 0},
        "concrete": tube_wall.abaqus_concrete(),
        "mesh": {"size": 1, "layers": 1},
        "support": [{"edge": "bottom", "fix": ["y", "z", "rx"]}, {"point": [0, 0], "fix": ["x"]}],
        "stage": [{"load": [{"edge": "top", "displacement": {"y": strain}}]}],
    }
    result = run_case(parse_case(cube))
    assert result.elements == 1
    assert result.peak_load_kn == pytest.approx((508.66 if strain > 0 else 5764) * 4.448e-3, rel=0.01)
    assert result.curve["load_kn"][-1] == pytest.approx(psi * 4.448e-3, rel=0.01)


@pytest.mark.parametrize(("force", "warns"), [([1, 0], True), ([0, -1], False)])
def test_bricks_with_tubes_warn_of_their_shear(force, warns):
    case = load_case("tube-wall-upright", {"mesh.layers": 2, "stage.0.load.0.force": force})
    assert any("shear of a wall with tubes" in text for text in check_case(case)[2]) == warns
