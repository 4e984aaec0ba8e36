"""The units of a study's keys."""

import pytest

from rcpanel.studies.plan.keys import unit_of


@pytest.mark.parametrize(
    ("key", "si", "us"),
    [
        ("panel.thickness", "mm", "in"),
        ("opening.1.centre.0", "mm", "in"),
        ("concrete.fc", "MPa", "ksi"),
        ("stage.0.load.0.force.1", "kN", "kip"),
        ("support.0.spring.y", "kN/mm", "kip/in"),
        ("mesh.layers", "", ""),
        ("a name of the user's", "", ""),
    ],
)
def test_a_key_has_the_unit_of_its_bare_number(key, si, us):
    assert (unit_of(key, "SI"), unit_of(key, "US")) == (si, us)
