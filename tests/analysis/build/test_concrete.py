"""Plain concrete pulled and pressed to failure: ft = 3 and fc = 30 MPa, Gf = 0.1 N/mm, E = 30,000 MPa."""

import numpy as np
import pytest
from pytest import approx

from rcpanel.analysis.run import run_case
from rcpanel.model.files.case_file import parse_case

E = 30_000


def pull(until="failure", force=1, **keys):
    return [{"until": until, "load": [{"edge": "top", "force": [0, force]}], **keys}]


@pytest.fixture
def bar(run):
    """A bar of 50 × 50 mm on rollers, with one row of thinner cells that carry 0.96 × 7.5 kN."""

    def analyse(height, size, stage, model="membrane", **tables):
        across = [] if model == "membrane" else ["z"]
        support = [
            {"edge": "bottom", "fix": ["y", *across]},
            {"edge": ["left", "right"], "fix": ["x", *across]},
        ]
        weak = {"fc": 30, "E": E, "nu": 0, "ft": 2.88, "fracture_energy": 0.1}
        return run(
            (50, height, 50),
            size,
            concrete={"nu": 0},
            panel={"model": model},
            support=support,
            region=[{"from": [0, 50], "to": [50, 50 + size], "concrete": weak}],
            stage=stage,
            **tables,
        )

    return analyse


def work(result):
    return np.trapezoid(result.curve["load_kn"] * 1e3, result.curve["displacement_mm"])


@pytest.mark.parametrize(
    ("model", "size"), [("membrane", 50), ("membrane", 25), ("membrane", 12.5), ("shell", 50), ("solid", 50)]
)
def test_a_crack_takes_the_fracture_energy_on_any_mesh_and_leaves_nothing(bar, model, size):
    result = bar(150, size, pull({"displacement": 0.4}), model)
    assert work(result) == approx(0.1 * 2500, rel=0.03)
    assert result.peak_load_kn == approx(7.2, rel=0.01)
    assert abs(result.curve["load_kn"][-1]) < 0.001 * 7.2
    assert result.fields(result.steps).crack_width.max() == approx(0.4, rel=0.01)
    assert (result.status, result.failure_kind) == ("peak_passed", "cracking")


def test_arc_length_traces_a_snap_back(bar):
    result = bar(2000, 50, pull({"displacement": 0.25}, control="arc-length"))
    load, moved = result.curve["load_kn"], result.curve["displacement_mm"]
    after = (np.arange(len(load)) > load.argmax()) & (load > 0.05)
    # The bar unloads elastically, while the crack opens by Hordijk's curve beyond its elastic stretch.
    stress, onset, x = load[after] / 2.5, 2.88 / E * 50, np.linspace(1, 0, 2001)
    held = 2.88 * ((1 + (3 * x) ** 3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93))
    exact = stress / E * 1950 + onset + (0.1 / 2.88 - onset / 2) * 5.136 * np.interp(stress, held, x)
    assert moved[after] == approx(exact, rel=0.01)
    assert moved[after].min() < 0.55 * moved[load.argmax()]
    assert work(result) == approx(0.1 * 2500, rel=0.05)


@pytest.mark.parametrize("control", ["auto", "displacement", "arc-length"])
def test_each_control_finds_the_peak_before_a_snap_back(bar, control):
    result = bar(2000, 50, pull(control=control))
    assert result.status == "peak_passed"
    assert result.peak_load_kn == approx(7.2, rel=0.01)
    assert result.max_residual < 1e-3


def test_load_control_comes_within_one_percent_of_the_peak(bar):
    result = bar(150, 50, pull(control="load"))
    assert 0.99 * 7.2 < result.peak_load_kn < 1.001 * 7.2
    assert result.status in ("peak_passed", "not_converged")


@pytest.mark.parametrize("control", ["auto", "load", "displacement", "arc-length"])
def test_each_control_lands_on_a_given_load(prism, control):
    result = prism(
        (100, 200, 100), 100, stage=[{"control": control, "load": [{"edge": "top", "force": [0, -270]}]}]
    )
    assert result.status == "target_reached"
    assert result.peak_load_kn == approx(270, rel=1e-4)
    assert 27 / E * 200 < result.displacement_at_peak_mm < 0.002 * 200


@pytest.mark.parametrize("model", ["membrane", "shell", "solid"])
def test_a_prism_crushes_at_its_cylinder_strength(prism, model):
    panel = {"model": model} | ({} if model == "membrane" else {"imperfection": 0})
    result = prism((100, 200, 100), 100, panel=panel, stage=pull(force=-1))
    assert (result.status, result.failure_kind) == ("peak_passed", "crushing")
    assert result.peak_load_kn == approx(300, rel=0.01)
    assert result.displacement_at_peak_mm == approx(0.4, rel=0.15)


def test_a_uniform_bar_cracks_in_one_place(prism):
    stage = [{"load": [{"edge": "top", "displacement": {"y": 0.5}}]}]
    result = prism((50, 200, 50), 50, concrete={"nu": 0}, stage=stage)
    assert work(result) == approx(0.1 * 2500, rel=0.1)


def test_equal_biaxial_compression_gives_kupfers_strength(run):
    loads = [{"edge": "top", "force": [0, -1]}, {"edge": "right", "force": [-1, 0]}]
    support = [{"edge": "bottom", "fix": ["y"]}, {"edge": "left", "fix": ["x"]}]
    result = run((100, 100, 100), 100, support=support, stage=[{"until": "failure", "load": loads}])
    assert result.peak_load_kn == approx(1.16 * 300, rel=0.02)


def test_the_cover_spalls_and_leaves_the_core(prism):
    # Hoops too weak to confine lie 0.7 of 40 mm deep, so the core is 144 mm square. It keeps a fifth of fc.
    column = [{"x": 100, "width": 200, "thickness": 200, "cover": 40, "hoops": {"ratio": 1e-6}}]
    stage = pull({"displacement": 5.0}, force=-1)
    result = prism((200, 200, 200), 200, column=column, stage=stage, panel={"sway": False})
    assert result.peak_load_kn == approx(1200, rel=0.01)
    assert result.curve["load_kn"][-1] == approx(0.2 * 30 * 144**2 / 1e3, rel=0.02)


def test_hoops_add_strength(prism):
    hoops = [{"from": [0, 0], "to": [200, 400], "hoops": {"ratio": 0.02}}]
    result = prism((200, 400, 200), 200, region=hoops, stage=pull(force=-1))
    # Richart's 4.1 on a pressure of ρ·fy/2 is the most, with no arching between the ties.
    assert 1.15 * 1200 < result.peak_load_kn < 40 * (30 + 4.1 * 0.01 * 500)


def test_elements_too_large_for_the_fracture_energy_are_named(prism):
    result = prism((1000, 1000, 100), 1000, stage=pull())
    assert any("1000 mm" in text and "333 mm" in text for text in result.warnings)
    assert result.peak_load_kn == approx(300, rel=0.01)


@pytest.fixture(scope="module")
def pier(wall):
    """A small reinforced wall with a door, as a function of its pattern's size and further tables."""
    return lambda force=1, **tables: wall(
        (900, 600, 100),
        150,
        opening=[{"shape": "door", "x": 375, "width": 150, "height": 300}],
        grid=[{"ratio": 0.005}],
        stage=[{"until": "failure", "load": [{"edge": "top", "force": [0, -force], "platen": "rigid"}]}],
        **tables,
    )


@pytest.fixture(scope="module")
def usual(pier):
    return run_case(pier())


@pytest.mark.parametrize("force", [0.001, 10_000])
def test_the_size_of_the_pattern_does_not_matter(pier, usual, force):
    assert run_case(pier(force)).peak_load_kn == approx(usual.peak_load_kn, rel=1e-3)


def test_half_the_step_gives_the_same_peak(pier, usual):
    assert run_case(pier(solver={"step_scale": 0.5})).peak_load_kn == approx(usual.peak_load_kn, rel=0.01)


def test_half_the_step_gives_the_same_peak_where_cracks_weaken_the_struts(run):
    press = {"edge": "top", "force": [0, -1], "platen": "rigid"}
    usual, finer = (
        run(
            (1600, 1200, 200),
            200,
            steel={"fu": 600},
            opening=[{"shape": "circle", "centre": [800, 600], "diameter": 300}],
            grid=[{"diameter": 8, "spacing": 150}],
            stage=[{"until": "failure", "load": [press]}],
            solver={"step_scale": scale},
        )
        for scale in (1, 0.5)
    )
    assert finer.peak_load_kn == approx(usual.peak_load_kn, rel=0.01)


def test_us_units_give_the_same_peak(pier, usual):
    inch, ksi, data = 25.4, 6.894757293, pier().data
    factors = dict.fromkeys(["length", "height", "thickness", "x", "width", "size"], inch)
    factors |= dict.fromkeys(["fc", "E", "ft", "fy", "fu"], ksi)
    factors |= dict.fromkeys(["fracture_energy", "crushing_energy"], ksi * inch)

    def converted(table):
        return {key: value / factors[key] if key in factors else value for key, value in table.items()}

    tables = {key: converted(data[key]) for key in ("panel", "concrete", "steel", "mesh")}
    result = run_case(parse_case(data | tables | {"units": "US", "opening": [converted(data["opening"][0])]}))
    assert result.peak_load_kn == approx(usual.peak_load_kn, rel=1e-3)


def test_stresses_balance_the_load_at_every_stored_step(wall, tmp_path):
    door = {"shape": "door", "x": 375, "width": 150, "height": 300}
    case = wall((900, 600, 100), 150, opening=[door], stage=pull({"displacement": 3}, force=-1))
    result = run_case(case, tmp_path / "out")
    assert result.curve["load_kn"][-1] < 0.8 * result.peak_load_kn
    x, y, _ = result.geometry.nodes[result.geometry.cells].T
    areas = 100 * np.ptp(x, axis=0) * (y.min(axis=0) == 0)
    carried = [-result.fields(step).stress[0, :, 1] @ areas / 1e3 for step in result.stored_steps]
    assert carried == approx(result.curve["load_kn"][result.stored_steps], abs=1e-3 * result.peak_load_kn)
    assert result.details.reactions_kn == approx((0, result.peak_load_kn, 0), abs=1e-3 * result.peak_load_kn)
