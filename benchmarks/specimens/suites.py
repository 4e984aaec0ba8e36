"""The suites that ship with rcpanel."""

from collections.abc import Callable
from functools import partial
from importlib.resources import as_file, files
from typing import NamedTuple

from .shipped import full_size, kyoto, pier_forces, popescu, tube_wall
from .specimen import Specimen
from .tables import read_specimens


class Suite(NamedTuple):
    description: str
    specimens: Callable[[], list[Specimen]]


def _axial_walls() -> list[Specimen]:
    with as_file(files(__package__) / "axial-walls.csv") as path:
        return read_specimens(path)


SUITES = {
    "popescu": Suite("Axial walls with sawn doors and CFRP wraps (Popescu 2015)", popescu.specimens),
    "axial-walls": Suite(
        "Axial walls compiled by Popescu, Sas, Blanksvärd and Täljsten (2015)", _axial_walls
    ),
    "kyoto": Suite("Framed walls with eccentric openings, cycled (Taleb et al. 2012)", kyoto.specimens),
    "kyoto-openings": Suite("How much those peaks hang on the assumed doors; long", kyoto.moved_openings),
    "tube-wall": Suite("A wall with tubes: two bending tests and elastic convergence", tube_wall.specimens),
    "tube-layouts": Suite("Eight layouts of tubes beside Abaqus; long", tube_wall.layouts),
    "pier-forces": Suite("Elastic shares of masonry walls and piers", pier_forces.specimens),
    "full-size": Suite(
        "Seeded full-size walls; --sensitivity compares with a fine mesh",
        partial(full_size.specimens, range(100)),
    ),
    "more-full-size": Suite("Further seeds of those; long", partial(full_size.specimens, range(100, 500))),
}
