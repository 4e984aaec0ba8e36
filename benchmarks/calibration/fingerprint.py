"""What a record was made with, so that a test can tell when it no longer describes the solver."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from importlib.resources import as_file, files
from typing import Any

from ...materials import calibrated, defaults
from ...materials.cracking.concrete import ConcreteProperties
from ..specimens.specimen import Specimen
from ..specimens.suites import SUITES
from ..specimens.tables import read_specimens

#: How far a probe's peak may move before the record counts as stale. Processors round differently.
DRIFT = 0.02
_MECHANICS = ("materials", "meshes", "fem", "analysis")
_AXIAL_ROWS = 11, 36, 46, 92  # stocky and slender, two-way, and with an opening


def source_digest() -> str:
    """Of the text of the mechanics. It names the code; a change that alters no result changes it too."""
    digest = hashlib.sha256()
    for package in _MECHANICS:
        with as_file(files(f"rcpanel.{package}") / "__init__.py") as start:
            for path in sorted(start.parent.rglob("*.py")):
                digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()[:16]


def material_defaults(constants: Mapping[str, float]) -> dict[str, float]:
    with calibrated.trying(constants):
        concrete = asdict(ConcreteProperties.from_strength(50.0))
    named = {name.lower(): value for name, value in vars(defaults).items() if name.isupper()}
    return {name: float(f"{value:.6g}") for name, value in {**named, **concrete, **constants}.items()}


def probes(constants: Mapping[str, float]) -> list[Specimen]:
    """Rows that may be committed: some axial walls, and made-up rows for each other kind of test."""
    axial = SUITES["axial-walls"].specimens()
    return [replace(one, constants=constants) for one in (*(axial[i] for i in _AXIAL_ROWS), *_made_up())]


def _made_up() -> Iterator[Specimen]:
    for table in sorted((files(__package__) / "probes").iterdir(), key=lambda table: table.name):
        with as_file(table) as path:
            yield from read_specimens(path, as_shells="shell" in table.name)


def fingerprint(constants: Mapping[str, float], peaks: Mapping[str, float]) -> dict[str, Any]:
    """`peaks` are those of the probes, by their labels."""
    rounded = {label: float(f"{peak:.5g}") for label, peak in peaks.items()}
    return {"source": source_digest(), "defaults": material_defaults(constants), "probes_kn": rounded}
