"""Which kind of laboratory test a wall is like, and the measures by which it may lie outside those tests."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..model.geometry import held_share, is_two_way_slab, outline, place_lines, zones
from ..model.schema.case import Case

_FAILURES = {
    "yield": ("flexural yield", "bar rupture"),
    "shear": ("diagonal tension", "web crushing", "sliding", "shear across the thickness", "punching"),
    "crushing": ("crushing",),
    "buckling": ("buckling",),
    "FRP": ("FRP debonding", "FRP rupture"),
}
_SIDEWAYS = 0.1  # the load along a wall over that down it, from which it counts as a shear wall
_SLENDER = 1.9  # a beam's shear span over its height
_SHEARED_BY = 0.9  # of its peak; no test of the record shears through its thickness any earlier


class Likeness(NamedTuple):
    kind: str  # of the nearest tests
    untested: str = ""  # what the wall is, if it is none of those


def failure_class(failure_kind: str | None) -> str:
    return next((name for name, kinds in _FAILURES.items() if failure_kind in kinds), "other")


def backed_share(summary: Mapping[str, Any]) -> float:
    """Of the peak, what a design may count on."""
    return min(sheared_share(summary), rupture_share(summary))


def rupture_share(summary: Mapping[str, Any]) -> float:
    """Of the peak, what comes before bars break and the load drops."""
    load, peak = summary.get("before_rupture_kn"), summary["peak_load_kn"]
    return 1.0 if load is None or not peak else min(float(load / peak), 1.0)


def sheared_share(summary: Mapping[str, Any]) -> float:
    """Of the peak, what tests back: little comes on in them once a member has sheared through."""
    sheared, peak = summary.get("sheared_through_kn"), summary["peak_load_kn"]
    return 1.0 if sheared is None or not peak else min(float(sheared / (_SHEARED_BY * peak)), 1.0)


def has_record(case: Case) -> bool:
    """Whether the wall is of the default concrete, which is the one that the tests were run with."""
    models = {zone.concrete.model for zone in zones(case) if zone.concrete}
    return "smeared-crack" in models and "damaged-plasticity" not in models


def has_frp(case: Case) -> bool:
    return any(sheet.plies for sheet in case.frp) or bool(case.frp_bar)


def action(case: Case) -> str:
    """What the last stage's loads do: "in-plane", "axial", "spanning" or, by the first, "across"."""
    loads = case.stage[-1].load
    x, y, z = map(abs, loads[0].vector)
    if z >= max(x, y):
        return "across"
    if loads[0].force:
        x, y = (sum(abs(load.vector[axis]) for load in loads if load.force) for axis in (0, 1))
    if x >= _SIDEWAYS * y:
        return "in-plane"
    on_its_base = held_share(case, "bottom", "y") >= 0.5 or case.element_kind != "membrane"
    return "axial" if on_its_base else "spanning"


def likeness(case: Case, failure_kind: str | None) -> Likeness:
    found = _by_action(case, failure_kind)
    if has_frp(case) and not found.kind.startswith("frp"):
        return Likeness(found.kind, found.untested or "a wall with FRP under this kind of load")
    if failure_class(failure_kind) == "other" and failure_kind != "none":
        return Likeness(found.kind, found.untested or f"a wall that fails by {failure_kind}")
    return found


def _by_action(case: Case, failure_kind: str | None) -> Likeness:
    acts, failure = action(case), failure_class(failure_kind)
    if acts == "in-plane":
        return Likeness("in-plane")
    if acts == "axial":
        pulled = case.stage[-1].load[0].vector[1] > 0
        return Likeness("in-plane", "a wall that is pulled") if pulled else Likeness("axial")
    if acts == "across":
        if failure == "shear":
            return _sheared_across(case, punches=failure_kind == "punching")
        bent = "a wall that fails in bending under a load across it"
        return Likeness("frp-beam" if has_frp(case) else "in-plane", bent)
    if has_frp(case):
        return Likeness("frp-beam" if any(s.edge for s in case.frp) or not case.frp else "frp-shear-beam")
    if _shear_span(case) < _SLENDER * case.panel.height:
        return Likeness("deep-beam")
    return (
        Likeness("slender-beam")
        if failure == "shear"
        else Likeness("in-plane", "a slender beam that does not fail in shear")
    )


def _sheared_across(case: Case, punches: bool) -> Likeness:
    """The tested slabs and beams had no load in their plane, and the beams spanned one way."""
    kind = "slab" if punches else "slender-beam-shell"
    if any(load.vector[0] or load.vector[1] for load in case.loads):
        return Likeness(kind, "a wall that shears across its thickness while it is loaded in its plane")
    two_ways = not punches and is_two_way_slab(case)
    return Likeness(kind, "a wall that spans two ways and shears across its thickness" * two_ways)


def _shear_span(case: Case) -> float:
    """From the first load's middle to that of the nearest support that carries it."""
    loaded = [(a[0] + b[0]) / 2 for a, b in place_lines(case, case.stage[-1].load[0])]
    carrying = (one for one in case.support if "y" in one.fix or (one.spring and one.spring.y))
    held = [(a[0] + b[0]) / 2 for support in carrying for a, b in place_lines(case, support)]
    return min((abs(x - at) for x in loaded for at in held), default=0.0)


def measures(case: Case, kind: str) -> dict[str, float]:
    """Those that matter for a kind of test, in mm and MPa."""
    panel = case.panel
    by_kind = {
        "in-plane": {
            "thickness": panel.thickness,
            "length": panel.length,
            "height/length": panel.height / panel.length,
        },
        "axial": {
            "thickness": panel.thickness,
            "height/thickness": max(panel.storeys or [panel.height]) / panel.thickness,
        },
        "slab": {"thickness": panel.thickness},
        "slender-beam-shell": {"thickness": panel.thickness},
    }
    found = by_kind.get(kind, {"height": panel.height})
    opened = max(1 - outline(case).area / (panel.length * panel.height), 0.0) if case.opening else 0.0
    return found | ({"fc": case.concrete.fc} if case.concrete.fc else {}) | {"openings": opened}
