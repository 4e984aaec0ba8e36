import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb

from rcpanel.pictures import plane_views
from rcpanel.pictures.canvas import styles
from rcpanel.pictures.canvas.matplotlib_page import settings
from rcpanel.pictures.crack_lines import Tracer
from rcpanel.pictures.crack_map import CrackMap
from rcpanel.pictures.field_map import field_figure
from rcpanel.pictures.map_layout import views
from rcpanel.pictures.model_drawing import model_page

NORMAL = np.array([np.sqrt(3) / 2, 0.5])


def trace(made, **changes):
    return Tracer(plane_views.faces(made.geometry)[0]).trace(made.fields(**changes))


def area(page, style):
    """As a share of the wall's."""
    drawn, wall = (
        sum(shapely.Polygon(ring).area for ring in page.paths[s] if ring[:, 1].max() < page.height - 40)
        for s in (style, styles.CONCRETE)
    )
    return drawn / wall


def texts(page):
    return " ".join(label.text for label in page.labels)


@pytest.mark.parametrize("size", [400, 100, 25])
def test_lines_are_continuous_in_the_cracks_direction_and_one_spacing_apart_on_any_mesh(wall, size):
    lines = trace(wall(size=size))
    edge = shapely.box(0, 0, 1200, 800).exterior
    for line in lines:
        assert np.ptp(line.points @ NORMAL) < 1e-6
        assert max(edge.distance(shapely.Point(line.points[end])) for end in (0, -1)) < 5
    length = sum(shapely.LineString(line.points).length for line in lines)
    assert length == pytest.approx(1200 * 800 / 200, rel=0.2)
    assert np.diff(sorted(line.points[0] @ NORMAL for line in lines)).min() > 180


def test_the_sign_of_a_normal_does_not_matter(wall):
    made = wall()
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (1, 96, 1))
    flipped = trace(made, crack_normal=made.fields().crack_normal * signs)
    assert all(np.ptp(line.points @ NORMAL) < 1e-6 for line in flipped)
    assert len(flipped) == len(trace(made))


def test_one_band_of_cracked_elements_is_one_line(wall):
    made = wall()
    band = (np.abs(made.centres[:, 1] - 350) < 1)[None]
    upward = np.broadcast_to([0.0, 1.0, 0.0], (1, 96, 3))
    (line,) = trace(
        made, cracked=band, crack_width=2.0 * band, crack_normal=upward, crack_spacing=np.full((1, 96), 100.0)
    )
    assert line.points[:, 1] == pytest.approx(350)
    assert np.ptp(line.points[:, 0]) == pytest.approx(1200, abs=6)
    assert line.widths == pytest.approx(2.0)


def test_ring_cracks_are_followed_round(wall):
    made = wall(size=25)
    outward = made.centres - (600, 400, 0)
    radius = np.linalg.norm(outward, axis=1)
    ring = (np.abs(radius - 250) < 40)[None]
    (line,) = trace(
        made,
        cracked=ring,
        crack_width=ring * (1 - np.abs(radius - 250) / 100),
        crack_normal=(outward / radius[:, None])[None],
    )
    assert np.linalg.norm(line.points - (600, 400), axis=1) == pytest.approx(250, abs=4)
    assert shapely.LineString(line.points).length == pytest.approx(2 * np.pi * 250, rel=0.03)


def test_no_line_crosses_concrete_that_was_cut_away_or_lies_along_the_face(wall):
    made = wall()
    assert max(line.points[:, 0].max() for line in trace(made, active=made.centres[:, 0] < 600)) < 603
    assert trace(made, crack_normal=np.broadcast_to([0.0, 0.0, 1.0], (1, 96, 3))) == []


def test_a_map_shows_each_kind_of_damage_where_it_is(wall):
    result = wall().run()
    page = CrackMap(result, views(result)).page(4)
    assert area(page, styles.CRUSHED) == pytest.approx(3 / 96)
    assert area(page, styles.DEBONDED) == pytest.approx(400 * 100 / (1200 * 800), rel=0.01)
    for name in (
        "Widest crack 0.4 mm",
        "bar yielded",
        "steel broken",
        "FRP debonded",
        "FRP ruptured",
        "Crack width (mm)",
    ):
        assert name in texts(page)
    assert [style.label for style in styles.CRACKS if len(page.paths[style]) > 1] == ["0.3–1"]


def test_each_face_of_a_shell_has_its_own_cracks_and_frp(wall):
    result = wall("shell").run()
    front, back = (CrackMap(result, views(result, face)).page(4) for face in ("front", "back"))
    assert "Widest crack 0.4 mm" in texts(front) and styles.FRP in front.paths
    assert "Widest crack 0.2 mm" in texts(back) and styles.FRP not in back.paths
    assert "seen through from the front" in texts(back)


def test_a_cycle_keeps_the_closed_cracks_of_the_other_side(wall, tmp_path):
    stage = {"cycles": [{"displacement": 2}], "load": [{"edge": "top", "force": [1, 0]}]}
    result = wall(stage=[stage]).run(tmp_path, [0.0, 100, -100], [0, 2, -2])
    first, second = (CrackMap(result, views(result)).page(step).paths[styles.CLOSED] for step in (1, 2))
    assert len(first) == 1  # the legend's
    assert len(second) > 5


@pytest.mark.parametrize(
    ("axis", "position", "expected"), [(0, 600, 800 * 100), (1, 0, 1200 * 100), (2, 50, 1200 * 800)]
)
def test_a_section_on_the_faces_of_bricks_has_the_area_of_the_wall(wall, axis, position, expected):
    made = wall("solid")
    cut = plane_views.section(made.geometry, axis, position)
    assert cut.region(np.ones(192, dtype=bool)).area == pytest.approx(expected)
    assert shapely.area(shapely.polygons(cut.points[cut.triangles])).sum() == pytest.approx(expected)


def test_the_faces_of_a_solid_show_its_outer_bricks(wall):
    made = wall("solid")
    front, back = plane_views.faces(made.geometry)
    assert made.centres[front.cells, 2] == pytest.approx(25)
    assert made.centres[back.cells, 2] == pytest.approx(-25)
    assert len(set(front.cells)) == 96


@pytest.mark.parametrize(
    ("field", "caption"),
    [
        ("strain-min", "−3.45 ‰ to −0.15 ‰"),
        ("stress-y", "−2 MPa to −2 MPa"),
        ("frp-strain", "1.5 ‰ to 6 ‰"),
        ("bar-stress", "300 MPa"),
    ],
)
def test_a_colour_map_states_its_range(wall, field, caption):
    result = wall().run()
    with settings():
        figure = field_figure(result, field, views(result), 3)
    assert caption in " ".join(text.get_text() for text in figure.axes[0].texts)


def test_pictures_use_the_units_of_the_case(wall):
    panel = {"length": "1200 mm", "height": "800 mm", "thickness": "100 mm"}
    result = wall(units="US", panel=panel, concrete={"fc": 4}).run()
    words = texts(CrackMap(result, views(result)).page(3))
    assert "26.98 kip at 0.118 in" in words and "0.3 mm (0.012 in)" in words and "x (in)" in words


def test_marks_differ_in_grey():
    def look(style):
        grey = round(4 * float(np.dot(to_rgb(style.colour), (0.3, 0.59, 0.11))))
        return grey, round(style.weight * 3), bool(style.fill), style.hatch, style.symbol, style.dashed

    marks = [*styles.CRACKS, styles.CLOSED, styles.CRUSHED, styles.BAR, styles.YIELDED, styles.BROKEN]
    marks += [styles.GRID_YIELDED, styles.FRP, styles.FRP_LINE, styles.DEBONDED, styles.FRP_BROKEN]
    assert len({look(style) for style in marks}) == len(marks)


def test_the_drawing_names_supports_and_loads_and_points_the_right_way(wall):
    loads = [{"edge": "top", "force": [0, -50], "z": 10}, {"face": "front", "pressure": 0.002}]
    supports = [{"edge": "bottom", "fix": ["y", "z"]}, {"point": [0, 0], "fix": "x"}]
    made = wall("shell", support=supports, stage=[{"load": loads}])
    page = model_page(made.case, made.geometry)
    for words in (
        "S1: holds y, z on the bottom edge",
        "S2: holds x at (0, 0)",
        "L2: 0.002 MPa on the front face",
    ):
        assert words in texts(page)
    assert "L1: −50 kN along y on the top edge, at z = 10 mm" in texts(page)
    tail, tip = next(paths for style, paths in page.paths.items() if style.label == "load")[0]
    assert tip[0] == tail[0] and tail[1] < tip[1] <= page.paths[styles.OUTLINE][0][:, 1].min()
    assert {"bar", "FRP", "support"} <= {style.label for style in page.paths}


def test_an_elastic_wall_is_not_called_free_of_cracks(wall, tmp_path):
    result = wall(concrete={"model": "elastic", "E": 30000}).run(tmp_path)
    assert "cracking was not analysed" in CrackMap(result, views(result)).caption(0)


@pytest.mark.parametrize(("failure", "shown"), [("diagonal tension", True), ("crushing", False)])
def test_the_peaks_map_looks_ahead_only_to_a_shear_failure(wall, monkeypatch, failure, shown):
    made = wall()
    plain = made.fields
    slipped = made.centres[:, 0] < 300
    monkeypatch.setattr(made, "fields", lambda step: plain(step, sheared=slipped & (step > 3)))
    result = made.run(loads=[0, 50, 100, 120, 90], failure_kind=failure)
    page = CrackMap(result, plane_views.faces(made.geometry)).page(3)
    assert (styles.SHEARED in page.paths) == shown


def test_the_place_of_failure_is_marked_from_the_peak_on(wall, tmp_path):
    made = wall()
    result = made.run(tmp_path, [0, 50, 100, 120, 90], failure_x_mm=900.0, failure_y_mm=400.0)
    drawn = CrackMap(result, plane_views.faces(made.geometry))
    assert styles.FAILED not in drawn.page(2).paths
    page = drawn.page(3)
    left, _, right, _ = shapely.Polygon(page.paths[styles.CONCRETE][0]).bounds
    mark = shapely.Polygon(page.paths[styles.FAILED][0]).centroid
    assert (mark.x - left) / (right - left) == pytest.approx(900 / 1200, abs=0.01)
    assert "place of failure" in texts(page)
