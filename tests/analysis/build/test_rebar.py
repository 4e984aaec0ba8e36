"""Reinforced members against hand calculation: fc = 30, ft = 3 and fy = 500 MPa, with no hardening."""

import numpy as np
import pytest
from pytest import approx

import rcpanel
from rcpanel.benchmarks.specimens.shipped import full_size

BAR = np.pi * 6**2  # mm², of a 12 mm bar


def pull(until):
    return [{"until": until, "load": [{"edge": "top", "force": [0, 1], "platen": "rigid"}]}]


def stretch(distance):
    """Between grips that cannot turn."""
    return [{"load": [{"edge": "top", "displacement": {"y": distance}}]}]


def moment_capacity(area, depth, width):
    """kN·mm, by Whitney's block."""
    return area * 0.5 * (depth - area * 500 / (0.85 * 30 * width) / 2)


@pytest.mark.parametrize("model", ["membrane", "shell", "solid"])
@pytest.mark.parametrize("steel", [{"diameter": 12, "count": 2}, {"ratio": 2 * BAR / 2e4}])
def test_a_tie_cracks_and_then_carries_the_yield_force_of_its_bars(run, model, steel):
    guides = [] if model == "membrane" else [{"edge": ["left", "right"], "fix": ["z"]}]
    result = run(
        (200, 400, 100),
        100,
        panel={"model": model},
        mesh={"layers": 2} if model == "solid" else {},
        grid=[steel | {"direction": "vertical"}],
        support=[{"edge": "bottom", "fix": ["y"]}, {"point": [0, 0], "fix": ["x"]}, *guides],
        stage=pull({"displacement": 3}),
    )
    load, moved = result.curve["load_kn"], result.curve["displacement_mm"]
    assert load[1] / moved[1] == approx((30 * 2e4 + 200 * 2 * BAR) / 400, rel=0.002)
    assert result.first_crack_kn == approx(3e-3 * (2e4 + 2 * BAR * 200 / 30), rel=0.03)
    assert load[-1] == approx(2 * BAR * 0.5, rel=0.01)
    # A point that has not cracked, beside a bar that yields, adds a little on the way.
    assert result.peak_load_kn == approx(2 * BAR * 0.5, rel=0.02)
    # Between cracking and yield, the concrete stiffens the bare bars by less than its own strength.
    assert 0 < np.interp(0.4, moved, load) - 200 * 2 * BAR * 0.001 < 60


def test_tension_stiffening_adds_nothing_to_the_yield_force_under_uniform_strain(prism):
    result = prism((200, 100, 100), 200, grid=[{"ratio": 0.012, "direction": "vertical"}], stage=stretch(1))
    assert (result.first_yield_kn, result.peak_load_kn) == approx((120, 120), rel=0.002)


def test_a_tie_hardens_and_breaks(prism):
    steel = {"fu": 600, "ultimate_strain": 0.04}
    result = prism(
        (200, 100, 100),
        100,
        steel=steel,
        grid=[{"diameter": 12, "count": 2, "direction": "vertical"}],
        stage=stretch(6),
    )
    assert (result.status, result.failure_kind) == ("peak_passed", "bar rupture")
    assert result.peak_load_kn == approx(2 * BAR * 0.6, rel=0.01)
    # Cracks are 4/3 (44 + 12 / (7.2 × 0.0113)) = 255 mm apart. Over half of that, a bond of 4.71 MPa takes
    # off 200 MPa. With Ωy = 0.15 + 0.85 exp(−5 a^0.64) and σ = 600 − 100 (1 − a)³, Simpson's rule spends that
    # by a = 0.265, and gives a mean of 0.47 for a, the share of the plastic strain.
    assert result.displacement_at_peak_mm == approx(100 * (0.0025 + 0.0375 * 0.47), rel=0.1)


def test_reversed_yielding_wears_off_the_bond_that_made_a_bar_break_early(prism):
    def last_load(history):
        grid = [{"diameter": 12, "count": 2, "direction": "vertical"}]
        stage = [{"load": [{"edge": "top", "displacement": {"y": 1}}], "history": history}]
        steel = {"fu": 600, "ultimate_strain": 0.04}
        return prism((200, 100, 100), 100, steel=steel, grid=grid, stage=stage).curve["load_kn"][-1]

    assert last_load([2.5]) < 0.1 * BAR
    # At a strain of 2.5% the bare curve gives 600 - 100 × 0.4³, and fatigue has taken under 1%.
    assert last_load([1, 0, 2.5]) == approx(2 * BAR * 0.594, rel=0.02)


def test_a_dip_at_cracking_does_not_end_the_run(prism):
    # The bars yield at 50 kN, below the 62 kN that cracks the tie, but harden to 75 kN.
    steel = {"fu": 750, "ultimate_strain": 0.04}
    result = prism(
        (200, 100, 100),
        100,
        steel=steel,
        grid=[{"ratio": 0.005, "direction": "vertical"}],
        stage=pull("failure"),
    )
    assert result.peak_load_kn == approx(75, rel=0.01)


def test_an_opening_cuts_the_bars_that_cross_it(prism):
    result = prism(
        (600, 500, 100),
        100,
        opening=[{"shape": "rectangle", "centre": [300, 250], "width": 200, "height": 100}],
        grid=[{"diameter": 12, "count": 6, "direction": "vertical"}],
        stage=stretch(4),
    )
    assert result.curve["load_kn"][-1] == approx(4 * BAR * 0.5, rel=0.02)


@pytest.fixture
def slab(run):
    """A strip with bars at z = +20, in four-point bending towards `side`. Returns the moment at the peak."""

    def analyse(side, model):
        loads = [{"line": [[0, y], [100, y]], "force": [0, 0, side]} for y in (600, 1000)]
        result = run(
            (100, 1600, 100),
            100,
            concrete={"ft": 1},
            panel={"model": model},
            mesh={"layers": 15 if model == "shell" else 8},
            grid=[{"ratio": 0.006, "direction": "vertical", "z": 20}],
            support=[{"edge": "bottom", "fix": ["x", "y", "z"]}, {"edge": "top", "fix": ["z"]}],
            stage=[{"until": {"displacement": 40}, "load": loads}],
        )
        return result.peak_load_kn * 600

    return analyse


@pytest.mark.parametrize(("side", "depth", "model"), [(1, 70, "shell"), (-1, 30, "shell"), (1, 70, "solid")])
def test_a_strip_is_strong_when_its_steel_is_on_the_tension_side(slab, side, depth, model):
    assert slab(side, model) == approx(moment_capacity(60, depth, 100), rel=0.06)


def test_a_beam_reaches_its_moment_capacity(run):
    # Half of a beam in four-point bending, with a shear span of 1,200 mm.
    result = run(
        (1600, 300, 200),
        50,
        bar=[{"from": [0, 50], "to": [1600, 50], "area": 400}],
        grid=[{"ratio": 0.004, "direction": "vertical"}],
        support=[
            {"edge": "bottom", "span": [0, 200], "fix": ["y"], "platen": "rigid"},
            {"edge": "right", "fix": ["x"]},
        ],
        stage=[
            {"until": {"displacement": 20}, "load": [{"edge": "top", "span": [1200, 1400], "force": [0, -1]}]}
        ],
    )
    assert result.peak_load_kn * 1200 == approx(moment_capacity(400, 250, 200), rel=0.04)
    assert result.failure_kind == "flexural yield"


def test_a_panel_in_pure_shear_yields_at_its_plastic_limit(run):
    # Nielsen: τ = fy·√(ρx·ρy), with the cracks turning to suit the unequal steel.
    loads = [
        {"edge": edge, "force": force}
        for edge, force in (("top", [1, 0]), ("bottom", [-1, 0]), ("right", [0, 1]), ("left", [0, -1]))
    ]
    result = run(
        (500, 500, 100),
        500,
        concrete={"ft": 1.5},
        grid=[{"ratio": 0.008, "direction": "horizontal"}, {"ratio": 0.004, "direction": "vertical"}],
        support=[{"point": [0, 0], "fix": ["x", "y"]}, {"point": [500, 0], "fix": ["y"]}],
        stage=[{"until": {"displacement": 10}, "load": loads}],
    )
    assert result.peak_load_kn / 50 == approx(500 * np.sqrt(0.008 * 0.004), rel=0.02)


def test_a_column_carries_its_concrete_and_its_bars(prism):
    stage = [{"until": "failure", "load": [{"edge": "top", "force": [0, -1], "platen": "rigid"}]}]
    result = prism(
        (200, 200, 100),
        100,
        steel={"fy": 300, "fu": 300},
        grid=[{"ratio": 0.02, "direction": "vertical"}],
        stage=stage,
    )
    assert result.peak_load_kn == approx(600 + 400 * 0.3, rel=0.02)


@pytest.mark.parametrize("model", ["shell", "solid"])
def test_a_stocky_wall_under_an_eccentric_load_crushes_on_its_near_side(run, model):
    # With no tension, a block of about 0.9 fc is centred on the load: 2 × 30 mm deep.
    result = run(
        (100, 200, 100),
        100,
        concrete={"ft": 0.5},
        panel={"model": model, "imperfection": 0},
        mesh={"layers": 8},
        support=[
            {"edge": "bottom", "fix": ["y", "z"], "z": 20},
            {"edge": "top", "fix": ["z"]},
            {"point": [0, 0], "fix": ["x"]},
        ],
        stage=[{"until": "failure", "load": [{"edge": "top", "force": [0, -1], "z": 20}]}],
    )
    assert result.failure_kind == "crushing"
    assert 0.85 * 180 < result.peak_load_kn < 1.03 * 180


@pytest.fixture
def pushed(run):
    """A wall with heavy or light edge bars and web steel, pushed through a stiff beam on its top."""

    def analyse(sizes, size, edge_area, web, axial=0, flange=None):
        length, height, _ = sizes
        beam = {
            "from": [0, height - size],
            "to": [length, height],
            "thickness": 400,
            "concrete": {"model": "elastic", "E": 30_000},
        }
        flanges = (
            [
                {"from": [x, 0], "to": [x + size, height - size], "thickness": flange}
                for x in (0, length - size)
            ]
            if flange
            else []
        )
        gravity = [{"load": [{"edge": "top", "force": [0, -axial]}]}] if axial else []
        return run(
            sizes,
            size,
            steel={"fu": 550},
            region=[*flanges, beam],
            bar=[
                {"from": [x, 0], "to": [x, height], "area": edge_area} for x in (size / 2, length - size / 2)
            ],
            grid=[{"ratio": web}] if web else [],
            stage=[*gravity, {"until": "failure", "load": [{"edge": "top", "force": [1, 0]}]}],
        )

    return analyse


def test_a_slender_wall_with_a_strong_web_yields_at_its_base(pushed):
    result = pushed((800, 3200, 150), 100, 300, 0.004)
    assert result.status == "peak_passed"
    assert result.failure_kind in ("flexural yield", "bar rupture")
    assert result.failure_y_mm < 500
    assert result.ductility > 3


def test_a_wall_under_half_its_squash_load_crushes_at_its_toe(pushed):
    result = pushed((800, 2400, 100), 100, 300, 0.004, axial=1200)
    assert (result.status, result.failure_mode) == ("peak_passed", "crushing at the base, on the right")


def test_a_flanged_wall_with_heavy_steel_crushes_its_web(pushed):
    result = pushed((1200, 1000, 50), 100, 4000, 0.025, flange=400)
    assert (result.status, result.failure_kind) == ("peak_passed", "web crushing")


@pytest.mark.parametrize(
    "wall_keys",
    [((800, 1900, 100), 100, 2000, 0.001), ((1200, 1300, 100), 100, 3000, 0.001, 0, 300)],
    ids=["rectangular", "flanged"],
)
def test_a_wall_with_heavy_edge_bars_and_a_light_web_fails_in_diagonal_tension(pushed, wall_keys):
    result = pushed(*wall_keys)
    assert (result.status, result.failure_kind) == ("peak_passed", "diagonal tension")


def test_the_narrow_pier_beside_a_door_crushes(run):
    result = run(
        (1200, 900, 100),
        100,
        opening=[{"shape": "door", "x": 300, "width": 200, "height": 500}],
        grid=[{"ratio": 0.005}],
        stage=[{"until": "failure", "load": [{"edge": "top", "force": [0, -1], "platen": "rigid"}]}],
    )
    assert (result.status, result.failure_kind) == ("peak_passed", "crushing")
    assert result.failure_x_mm < 600
    assert result.failure_y_mm < 600


def test_a_low_wall_with_few_vertical_bars_slides_on_its_base(run):
    result = run(
        (2000, 400, 100),
        100,
        steel={"fu": 600, "ultimate_strain": 0.35},  # so few ordinary bars would break first
        region=[{"from": [0, 300], "to": [2000, 400], "concrete": {"model": "elastic", "E": 100_000}}],
        grid=[{"ratio": 0.003, "direction": "vertical"}, {"ratio": 0.02, "direction": "horizontal"}],
        stage=[{"until": "failure", "load": [{"edge": "top", "force": [1, 0]}]}],
    )
    assert result.failure_mode.startswith("sliding at the base")


def test_steel_that_yields_across_a_split_does_not_make_a_pressed_wall_flexural(run):
    result = run(
        (1600, 1200, 200),
        200,
        opening=[{"shape": "circle", "centre": [800, 600], "diameter": 300}],
        grid=[{"ratio": 0.005}],
        stage=[{"until": "failure", "load": [{"edge": "top", "force": [0, -1]}]}],
    )
    assert result.failure_kind == "crushing"


@pytest.mark.parametrize(("way", "length"), [(1, 100 + 0.022 * 500 * 12), (-1, 100)])
def test_a_bar_stretches_inside_its_footing_but_shortens_with_the_concrete(run, way, length):
    bars = [{"from": [x, 0], "to": [x, 100], "diameter": 12} for x in (50, 150)]
    result = run(
        (200, 100, 100),
        100,
        elastic=True,
        concrete={"E": 1},
        panel={"sway": False},
        bar=bars,
        stage=stretch(0.1 * way),
    )
    assert result.peak_load_kn == approx(200 * 2 * BAR * 0.1 / length, rel=0.002)
    assert result.fields(result.steps).bar_strain == approx(way * 0.1 / length, rel=0.002)


def test_a_peak_that_the_bars_cannot_take_over_draws_a_warning(prism):
    def warned(ratio):
        result = prism(
            (200, 100, 100), 100, grid=[{"ratio": ratio, "direction": "vertical"}], stage=pull("failure")
        )
        return any("cracking alone" in text for text in result.warnings)

    # The tie cracks at 61 kN, and its bars yield at 30 or 120 kN.
    assert warned(0.003) and not warned(0.012)


@pytest.mark.parametrize(("diameter", "warned"), [(6, True), (12, False)])
def test_a_wall_that_cracks_in_jumps_for_want_of_steel_draws_a_warning(diameter, warned):
    # Two layers at 150 mm in 250 mm are 0.15% or 0.6%, below and above the 0.2% of EN 1992-1-1, 9.6.2.
    (wall,) = full_size.specimens(range(64, 65))
    result = rcpanel.run(wall.case, overrides={"grid.0.diameter": diameter, "mesh.size": 250})
    assert any("too little steel" in text for text in result.warnings) == warned
