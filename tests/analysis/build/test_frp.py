"""FRP: stiffness, rupture, bond and confinement, against closed forms."""

import numpy as np
import pytest
from pytest import approx

SHEET = {"E": 200_000, "strength": 3000, "thickness": 0.2}
BETWEEN_BOLTS = 0.004 / (0.586 * SHEET["strength"] / SHEET["E"])
UPRIGHT = SHEET | {"angle": 90}
BOND = {"bond_energy": 0.5, "bond_strength": 5}
MODELS = ["membrane", "shell", "solid"]


def pull(force=1, **keys):
    return {"load": [{"edge": "top", "force": [0, force], "platen": "rigid"}], **keys}


def curl(z):
    """How far a pull of 100 N bends the tip of a strip of 100 × 1000 × 100 mm with 100 mm² of FRP at `z`."""
    axial, first, second = 3e8 + 2e7, 2e7 * z, 3e4 * 1e8 / 12 + 2e7 * z**2
    return 100 * first / (axial * second - first**2) * 1000**2 / 2


@pytest.fixture
def joint(run):
    """Two stiff blocks, each `bonded` mm under the FRP, with next to nothing else across a gap of 10 mm."""

    def analyse(bonded, size, model="membrane", until="failure", **frp):
        gap = {
            "from": [0, 400],
            "to": [50, 410],
            "concrete": {"model": "elastic", "E": 1, "nu": 0},
            "thickness": 1,
        }
        across = [] if model == "membrane" else ["z"]
        ends = {"from": [0, 400 - bonded], "to": [50, 410 + bonded]}
        if "diameter" in frp:
            tables = {
                "frp_bar": [
                    {"from": [25, 400 - bonded], "to": [25, 410 + bonded], "E": 200_000, "strength": 3000}
                    | frp
                ]
            }
        else:
            tables = {"frp": [UPRIGHT | BOND | ends | frp]}
        return run(
            (50, 810, 1000),
            size,
            elastic=True,
            concrete={"nu": 0},
            panel={"model": model},
            region=[gap],
            support=[{"edge": "bottom", "fix": "all"}, {"edge": ["left", "right"], "fix": ["x", *across]}],
            stage=[pull(until=until)],
            **tables,
        )

    return analyse


LONG = 2 * 50 * np.sqrt(2 * 0.5 * 200_000 * 0.2) / 1e3  # kN, on two faces: b·√(2·Gf·E·t)


@pytest.mark.parametrize(("size", "model"), [(100, "membrane"), (25, "membrane"), (100, "shell")])
def test_a_long_bond_peels_at_the_force_that_its_energy_gives(joint, size, model):
    result = joint(300, size, model)
    assert result.peak_load_kn == approx(LONG, rel=0.03)
    assert (result.status, result.failure_kind) == ("peak_passed", "FRP debonding")
    assert result.fields(result.steps).frp_debonded.any()


@pytest.mark.parametrize("size", [100, 25])
def test_a_short_bond_is_weaker(joint, size):
    # Yuan et al. (2004), for linear softening: P∞·sin(τ·L/√(2·Gf·E·t)), with L up to the middle of the gap.
    assert joint(25, size).peak_load_kn == approx(LONG * np.sin(5 * 30 / 200), rel=0.05)


def test_two_plies_peel_at_root_two_times_the_force(joint):
    assert joint(300, 100, plies=2).peak_load_kn == approx(np.sqrt(2) * LONG, rel=0.03)


def test_anchored_ends_hold_more_than_the_bond(joint):
    assert joint(100, 100, anchorage="ends").peak_load_kn > 1.5 * LONG


def test_a_sheet_across_cracks_in_the_plane_holds_no_more_than_its_pull_off_force(prism):
    """Stiff bars crack the tie evenly, so that no slip gathers for the bond law to act on."""
    stretch = {"load": [{"edge": "top", "displacement": {"y": 16}}]}
    grid, steel = [{"ratio": 0.03, "direction": "vertical"}], {"model": "elastic", "fy": None, "fu": None}
    steel |= {"ultimate_strain": None, "buckling_ratio": None}
    result = prism((100, 2000, 100), 200, grid=grid, steel=steel, frp=[UPRIGHT | BOND], stage=[stretch])
    assert result.fields(result.steps).frp_debonded.any()
    # At a strain of 0.8%, the sheets would add 64 kN to the bars' 480; they peel at 0.5%, which is 40 kN.
    assert result.curve["load_kn"][-1] < 480 + 40


def test_a_sheet_that_cannot_debond_breaks(joint):
    result = joint(100, 100, anchorage="full")
    assert result.peak_load_kn == approx(2 * 50 * 0.2 * 3, rel=0.01)
    assert result.max_frp_strain == approx(0.015, rel=0.01)
    assert (result.status, result.failure_kind) == ("peak_passed", "FRP rupture")


def test_a_near_surface_bar_pulls_out_along_three_sides_of_its_groove(joint):
    result = joint(380, 100, diameter=6, bond_energy=2, bond_strength=10)
    assert result.peak_load_kn == approx(2 * np.sqrt(2 * 2 * 200_000 * 9 * np.pi * 27) / 1e3, rel=0.03)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({"plies": 5}, 400),
        ({"plies": 5, "angle": 0}, 0),
        ({"plies": 5, "angle": 0, "bidirectional": True}, 400),
        ({"plies": 5, "width": 25, "spacing": 50}, 200),
    ],
)
def test_a_sheet_adds_its_stiffness_along_its_fibres(prism, model, keys, area):
    result = prism(
        (200, 200, 50),
        100,
        elastic=True,
        concrete={"nu": 0},
        panel={"model": model},
        frp=[UPRIGHT | {"anchorage": "full"} | keys],
        stage=[pull(10)],
    )
    assert result.displacement_at_peak_mm == approx(1e4 * 200 / (3e8 + 2e5 * area), rel=0.005)


@pytest.mark.parametrize("model", ["shell", "solid"])
@pytest.mark.parametrize(("face", "sign"), [("front", 1), ("back", -1)])
def test_a_sheet_on_one_face_curls_a_pulled_strip(prism, model, face, sign):
    result = prism(
        (100, 1000, 100),
        100,
        elastic=True,
        concrete={"nu": 0},
        panel={"model": model},
        frp=[UPRIGHT | {"anchorage": "full", "face": face, "plies": 5}],
        stage=[pull(0.1)],
    )
    assert result.curve["out_of_plane_mm"][-1] == approx(sign * curl(50), rel=0.01)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("anchorage", ["none", "full"])
def test_frp_bonded_under_load_takes_only_what_comes_later(prism, model, anchorage):
    def strains(*later):
        result = prism(
            (100, 800, 100),
            200,
            elastic=True,
            panel={"model": model},
            frp=[UPRIGHT | BOND | {"stage": "glue", "anchorage": anchorage}],
            stage=[pull(300), {"name": "glue"}, *later],
        )
        fields = result.fields(result.steps)
        assert fields.frp_active.all()
        return fields.frp_strain

    assert strains() == approx(0, abs=1e-12)
    assert strains(pull(30.8)).max() == approx(1e-4, rel=0.01)


def test_an_opening_trims_a_sheet(prism):
    result = prism(
        (300, 300, 100),
        100,
        elastic=True,
        opening=[{"shape": "rectangle", "centre": [150, 150], "width": 100, "height": 100}],
        frp=[UPRIGHT | {"face": "front"}],
        panel={"model": "shell"},
        stage=[pull()],
    )
    lengths = np.linalg.norm(np.diff(result.geometry.frp, axis=1)[:, 0], axis=1)
    assert lengths @ result.geometry.frp_width == approx(80_000)


@pytest.mark.parametrize(
    ("length", "wrap", "gain"),
    [
        # By hand from Lam and Teng (2003): 3.3·(b/h)²·(Ae/Ac)·2·0.586·f·t/√(b² + h²).
        (200, {"corner_radius": 25}, 3.3 * 0.6199 * 4.972),
        (400, {"corner_radius": 25}, 3.3 * 0.25 * 0.5543 * 3.145),
        # Between bolts the sheet reaches a strain of 0.004, in place of 0.586 of a coupon's.
        (400, {"corner_radius": 25, "bolt_spacing": 200}, 3.3 * 0.6199 * 4.972 * BETWEEN_BOLTS),
    ],
)
def test_a_wrap_confines_a_pier(prism, length, wrap, gain):
    result = prism(
        (length, 200, 200), 200, frp=[SHEET | {"plies": 2, "wrap": wrap}], stage=[pull(-1, until="failure")]
    )
    assert result.peak_load_kn / (0.2 * length) == approx(30 + gain, rel=0.015)
    assert result.failure_kind == "crushing"


def test_strips_confine_less_than_a_sheet(prism):
    # Half of the height is covered, and the concrete arches over gaps of 50 mm.
    wrap = SHEET | {"plies": 2, "wrap": {"corner_radius": 25}, "width": 50, "spacing": 100}
    result = prism((200, 200, 200), 200, frp=[wrap], stage=[pull(-1, until="failure")])
    assert result.peak_load_kn / 40 == approx(
        30 + 3.3 * 0.6199 * 4.972 * 0.5 * (1 - 50 / 400) ** 2, rel=0.015
    )


def test_a_wrap_within_a_long_wall_confines_next_to_nothing_without_bolts(prism):
    wrap = SHEET | {"plies": 2, "wrap": {"corner_radius": 25}, "from": [400, 0], "to": [600, 200]}
    result = prism((1000, 200, 200), 200, frp=[wrap], stage=[pull(-1, until="failure")])
    assert result.peak_load_kn == approx(6000, rel=0.01)


def test_a_wrap_put_on_under_load_gives_the_same_strength(prism):
    wrap = SHEET | {"plies": 2, "wrap": {"corner_radius": 25}, "stage": "wrap"}
    result = prism(
        (200, 200, 200), 200, frp=[wrap], stage=[pull(-1000), pull(-1, name="wrap", until="failure")]
    )
    assert (1000 + result.peak_load_kn) / 40 == approx(30 + 3.3 * 0.6199 * 4.972, rel=0.015)


@pytest.mark.parametrize("model", ["shell", "solid"])
def test_a_near_surface_bar_acts_at_its_depth(prism, model):
    bar = {
        "E": 200_000,
        "strength": 3000,
        "area": 100,
        "depth": 10,
        "face": "front",
        "from": [50, 0],
        "to": [50, 1000],
    }
    result = prism(
        (100, 1000, 100),
        100,
        elastic=True,
        concrete={"nu": 0},
        panel={"model": model},
        frp_bar=[bar],
        stage=[pull(0.1)],
    )
    assert result.curve["out_of_plane_mm"][-1] == approx(curl(40), rel=0.01)


@pytest.fixture
def beam(run):
    """Half of a beam in four-point bending: a shear span of 1,200 mm, and 100 mm² of FRP on its soffit."""
    return lambda size, **frp: run(
        (1600, 300, 200),
        size,
        bar=[{"from": [0, 50], "to": [1600, 50], "area": 400}],
        grid=[{"ratio": 0.004, "direction": "vertical"}],
        frp=[SHEET | BOND | {"edge": "bottom", "span": [250, 1600], "thickness": 0.5} | frp],
        support=[
            {"edge": "bottom", "span": [0, 200], "fix": ["y"], "platen": "rigid"},
            {"edge": "right", "fix": ["x"]},
        ],
        stage=[{"until": "failure", "load": [{"edge": "top", "span": [1200, 1400], "force": [0, -1]}]}],
    )


def test_a_beam_debonds_at_the_same_load_on_two_meshes(beam):
    coarse, fine = beam(100), beam(50)
    assert {coarse.failure_kind, fine.failure_kind} == {"FRP debonding"}
    assert fine.peak_load_kn == approx(coarse.peak_load_kn, rel=0.05)


def test_a_thick_sheet_tears_the_cover_off_from_its_end(run):
    # The bars alone carry 63 kN, and with a sheet that held to 4‰ about 145 kN.
    result = run(
        (1600, 300, 200),
        50,
        bar=[{"from": [0, 50], "to": [1600, 50], "area": 400}],
        grid=[{"ratio": 0.012, "direction": "vertical"}],
        frp=[SHEET | {"edge": "bottom", "span": [300, 1600], "thickness": 1.5}],
        support=[
            {"edge": "bottom", "span": [0, 200], "fix": ["y"], "platen": "rigid"},
            {"edge": "right", "fix": ["x"]},
        ],
        stage=[{"until": "failure", "load": [{"edge": "top", "span": [750, 950], "force": [0, -1]}]}],
    )
    concrete_alone = (1.4 - 250 / 2000) * 200 * 250 * (0.008 * 30) ** (1 / 3) / 1e3
    assert result.failure_kind == "FRP debonding"
    assert result.peak_load_kn == approx(2.5 * concrete_alone, rel=0.05)


def test_an_anchored_sheet_breaks_at_the_moment_of_a_section_analysis(beam):
    # Bars at 200 kN and FRP at 150 kN; their lever arms end about 35 mm below the top.
    result = beam(50, anchorage="full", strength=1500)
    assert result.failure_kind == "FRP rupture"
    assert result.peak_load_kn * 1200 == approx(200 * 215 + 150 * 265, rel=0.05)


def test_a_u_jacket_cannot_slip_where_it_turns_round_the_edge(run):
    def peak(**keys):
        gap = {"from": [0, 25], "to": [50, 35], "concrete": {"model": "elastic", "E": 1}, "thickness": 1}
        return run(
            (50, 410, 1000),
            100,
            elastic=True,
            region=[gap],
            frp=[UPRIGHT | BOND | {"from": [0, 0], "to": [50, 335]} | keys],
            support=[{"edge": "bottom", "fix": "all"}, {"edge": ["left", "right"], "fix": ["x"]}],
            stage=[pull(until="failure")],
        ).peak_load_kn

    # Below the gap the bond is short, and above it long.
    assert peak() == approx(LONG * np.sin(5 * 30 / 200), rel=0.05)
    assert peak(closed_side="bottom") == approx(LONG, rel=0.03)


@pytest.mark.parametrize(
    ("keys", "warns"), [({}, True), ({"thickness": 8}, True), ({"anchorage": "full"}, False)]
)
def test_a_sheet_with_free_ends_that_carries_the_load_across_a_crack_is_warned_of(joint, keys, warns):
    # The thick plate debonds at a strain of √(2 Gf / E t) = 0.0008.
    result = joint(390, 100, **keys)
    assert any("faces alone" in warning for warning in result.warnings) == warns
