"""Each platform is asked only for packages that have a wheel for it."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
NEEDS = [Requirement(line) for line in PROJECT["dependencies"]]


@pytest.mark.parametrize(
    ("system", "machine", "left_out", "new_numba"),
    [
        ("linux", "x86_64", set(), True),
        ("linux", "aarch64", {"gmsh"}, True),
        ("linux", "ppc64le", {"gmsh"}, True),
        ("darwin", "arm64", set(), True),
        ("darwin", "x86_64", set(), False),
        ("win32", "AMD64", set(), True),
    ],
)
def test_markers_follow_the_published_wheels(system, machine, left_out, new_numba):
    platform = {"sys_platform": system, "platform_machine": machine}
    asked = [need for need in NEEDS if not need.marker or need.marker.evaluate(platform)]
    assert {need.name for need in NEEDS} - {need.name for need in asked} == left_out
    numba = [need.specifier for need in asked if need.name == "numba"]
    assert all("0.62.1" in allowed for allowed in numba)
    assert all("0.63.0" in allowed for allowed in numba) == new_numba
