"""The default mesh is sized by the wall's members."""

import numpy as np
import pytest

from rcpanel.meshes.build import build_mesh, default_size

LONG = {"length": 9000, "height": 3000}
WINDOWS = [{"shape": "rectangle", "centre": [x, 1500], "width": 1200, "height": 1200} for x in (1000, 2600)]


def lines(mesh, axis, low=0, high=np.inf):
    at = np.unique(mesh.nodes[:, axis].round(6))
    return at[(at >= low) & (at <= high)]


@pytest.mark.parametrize("model", ["membrane", "shell"])
def test_piers_get_four_elements_across_and_plain_areas_stay_coarse(wall, areas, model):
    case = wall(panel=LONG | {"model": model}, opening=WINDOWS)
    mesh = build_mesh(case)
    assert areas(mesh).sum() == pytest.approx(27e6 - 2 * 1200**2)
    assert min(len(lines(mesh, 0, *pier)) for pier in ((0, 400), (1600, 2000))) >= 5
    assert np.diff(lines(mesh, 0, 6000)).min() > 0.8 * default_size(case)
    sides = np.diff(lines(mesh, 0))
    assert np.abs(np.log(sides[1:] / sides[:-1])).max() < np.log(2)


def test_the_toes_of_a_pushed_wall_and_the_ends_of_bearings_are_graded(wall):
    push = [{"load": [{"edge": "top", "force": [1, 0]}]}]
    case = wall(support=[{"edge": "bottom", "fix": "all"}], stage=push)
    x, y = (np.diff(lines(build_mesh(case), axis)) for axis in (0, 1))
    assert max(x[0], x[-1], y[0]) < 0.5 * min(x[len(x) // 2], y[-1])
    bearing = wall(support=[{"edge": "bottom", "span": [200, 400], "fix": "y"}])
    assert len(lines(build_mesh(bearing), 0, 200, 400)) >= 4


def test_a_given_size_is_obeyed(wall):
    case = wall(100, opening=WINDOWS[:1], support=[{"edge": "bottom", "fix": "all"}])
    assert np.diff(lines(build_mesh(case), 0)) == pytest.approx(100)


def test_fineness_scales_the_whole_grading(wall):
    case = wall(panel=LONG, opening=WINDOWS)
    assert len(build_mesh(case, 2.0).cells) / len(build_mesh(case).cells) == pytest.approx(4, rel=0.2)
