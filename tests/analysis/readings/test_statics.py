"""At every step, any set of cuts that frees a body balances the loads on it.

The walls and the bodies are drawn at random, and the loads on a body are worked out from the drawing alone.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx

from rcpanel.analysis.loading.bow import apply_bow
from rcpanel.analysis.problem import Problem
from rcpanel.analysis.readings.section_forces import section_forces
from rcpanel.analysis.readings.tiles import IN_PLANE, Tiles
from rcpanel.analysis.readings.tractions import Tractions
from rcpanel.analysis.solve import solve
from rcpanel.fem.equilibrium import Tally

L, H, T, UNIT_WEIGHT = 1500, 1200, 100, 35
TOPS = {
    "even": {},
    "platen": {"platen": "rigid"},
    "beam": {"beam": {"EI": "500 kNm2", "jacks": [450, 1050]}},
}
BASES = [
    [{"edge": "bottom", "fix": "all"}],
    [{"edge": "bottom", "fix": ["x", "z", "rx"], "spring": {"y": 5000}}],
    [{"edge": "bottom", "fix": "all", "platen": "rigid"}],
]


@dataclass
class Drawing:
    tables: dict
    holes: list  # the first is there from the start, and the second is cut under load
    xs: list  # where something lies: edges, faces, bars and the ends of loads
    ys: list
    top: str


def draw(rng, model, top, tubes):
    left, head, floor = (int(rng.choice(at)) for at in ([200, 300], [500, 600], [800, 900]))
    door, window = shapely.box(left, 0, left + 300, head), shapely.box(900, 300, 1200, head)
    split, spot = int(rng.choice([left, left + 300, 900])), int(rng.choice([900, 1200]))

    def force(scale):
        return (scale * rng.uniform([-0.3, -1], [0.3, -0.4])).tolist()

    service = [
        {"edge": "top", "force": force(40)} | TOPS[top],
        {"edge": "left", "span": [0, floor], "force": force(10)[::-1]},
        {"line": [[0, floor], [split, floor]], "force": force(10)},
        {"line": [[split, floor], [L, floor]], "force": force(30)},
        {"point": [spot, floor], "force": force(10)},
    ]
    if top == "even":
        service.append({"edge": "top", "span": [split, L], "force": force(20)})
    fibres = {"E": 200_000, "strength": 3000}
    tables = {
        "panel": {"model": model},
        "mesh": {"layers": 2 if model == "solid" else 3} if model != "membrane" else {},
        "elastic": bool(model == "solid" or rng.integers(2)),
        "concrete": {"unit_weight": UNIT_WEIGHT},
        "support": BASES[rng.integers(len(BASES))],
        "opening": [
            {"shape": "door", "x": left + 150, "width": 300, "height": head},
            {"shape": "polygon", "points": shapely.get_coordinates(window)[:4].tolist(), "stage": "cut"},
        ],
        "tube": [{"diameter": 40, "x": 1350}] if tubes else [],
        "grid": [{"ratio": 0.004}],
        "bar": [
            {"from": [0, head], "to": [L, head], "diameter": 12, "z": 0 if model == "membrane" else 30},
            {"from": [70, 0], "to": [70, H], "diameter": 16},
            {"from": [100, 1100], "to": [1250, 650], "diameter": 10},
        ],
        "frp": [
            fibres | {"thickness": 1, "from": [650, 100], "to": [850, 1100], "angle": 90, "stage": "push"}
        ],
        "frp_bar": [fibres | {"diameter": 8, "from": [50, 700], "to": [1450, 750], "anchorage": "full"}],
        "stage": [
            {"name": "weight", "self_weight": True},
            {"name": "service", "load": service},
            {"name": "cut"},
            {"name": "push", "load": [{"edge": "right", "span": [floor, H], "force": [-70, 0]}]},
        ],
    }
    return Drawing(
        tables, [door, window], [0, 70, left, left + 300, 900, 1200, L], [0, 300, head, floor, H], top
    )


def outline(rng, drawing, slanted, anywhere=False):
    """A body's corners, anticlockwise: on the lines of the drawing, off the wall or, `anywhere`, between."""
    while True:
        xs, ys = [-100, *drawing.xs, L + 100], [*drawing.ys, H + 100]
        if anywhere:
            xs, ys = [*xs, *rng.uniform(0, 1250, 8)], [*ys, *rng.uniform(0, H, 6)]
        if slanted:
            body = shapely.Polygon(np.column_stack([rng.choice(xs, 4), rng.choice(ys, 4)]))
        else:
            (a, b, c), (d, e, f) = (np.sort(rng.choice(at, 3, replace=False)) for at in (xs, ys))
            body = shapely.box(a, d, c, f).difference(
                shapely.box(*((b, e, c, f), (a, d, b, e))[rng.integers(2)])
            )
        if not body.is_valid or body.intersection(concrete(drawing, cut=True)).area < 0.05 * L * H:
            continue
        # Statics does not tell how a platen or a beam spreads its load.
        under = body.intersection(shapely.LineString([(0, H + 1e-6), (L, H + 1e-6)])).length
        if drawing.top == "even" or under == 0 or under > L - 1e-9:
            return shapely.orient_polygons(body)


def concrete(drawing, cut):
    return shapely.box(0, 0, L, H).difference(shapely.union_all(drawing.holes[: 1 + cut]))


def figure(load):
    """A load on an edge lies just outside the wall, and any other just below its place."""
    if "edge" not in load:
        points = np.array(load.get("line") or [load["point"]]) + np.array([1e-8, -1e-5])
        return shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
    span = load.get("span", [0, L])
    x = {"left": -1e-6, "right": L + 1e-6}.get(load["edge"])
    return shapely.LineString([(at, H + 1e-6) if x is None else (x, at) for at in span])


def resultant(force, at):
    return np.array([*force, (at[0] * force[1] - at[1] * force[0]) / 1e3])


def loads_on(body, drawing, factors, cut):
    """(Fx, Fy, M about the origin) in kN and kNm."""
    solid = body.intersection(concrete(drawing, cut))
    weights = [(solid, T)]
    for tube in drawing.tables["tube"]:
        weights.append((solid.intersection(shapely.box(tube["x"] - 20, 0, tube["x"] + 20, H)), -10 * np.pi))
    total = sum(
        resultant([0, -1e-9 * UNIT_WEIGHT * part.area * depth * factors["weight"]], part.centroid.coords[0])
        for part, depth in weights
        if part.area
    )
    for stage in drawing.tables["stage"]:
        for load in stage.get("load", []):
            whole = figure(load)
            if not (part := whole.intersection(body)).is_empty:
                share = factors.get(stage["name"], 0) * (part.length / whole.length if whole.length else 1)
                total += resultant(share * np.array(load["force"]), part.centroid.coords[0])
    return total


def sides(body):
    return list(pairwise(body.exterior.coords))


def named(rng, body):
    """The sides that meet the wall, each from either end, and whether the body is on its left."""
    wall = shapely.box(0, 0, L, H)
    return [
        (side if left else side[::-1], left)
        for side in sides(body)
        for left in [bool(rng.integers(2))]
        if shapely.LineString(side).intersection(wall).length
    ]


def on_the_body(cut, left):
    tangent = np.subtract(cut.end, cut.start) / np.hypot(*np.subtract(cut.end, cut.start))
    force = cut.shear_kn * tangent + cut.normal_kn * tangent[::-1] * [-1, 1]
    total = resultant(force, np.add(cut.start, cut.end) / 2) + np.array([0, 0, cut.moment_knm])
    return -total if left else total


WALLS = [
    *(("membrane", top, False, slanted) for top in TOPS for slanted in (False, True)),
    ("shell", "even", False, True),
    ("shell", "beam", False, False),
    ("solid", "even", False, False),
    ("solid", "platen", False, True),
    ("solid", "even", True, False),
]


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(WALLS)), ids=str)
def test_cuts_that_free_a_body_balance_its_loads(wall, seed, kind):
    model, top, tubes, slanted = kind
    rng = np.random.default_rng(seed)
    drawing = draw(rng, model, top, tubes)
    # The mesh follows the sides of the first body, which the case names, and knows nothing of the others.
    while True:
        first = outline(rng, drawing, slanted)
        lines = named(rng, first)
        if not any(shapely.LineString(line).within(hole) for line, _ in lines for hole in drawing.holes):
            break
    others = [outline(rng, drawing, i % 2 and not tubes, anywhere=i > 1) for i in range(6)]
    cuts = [{"name": str(i), "from": a, "to": b} for i, ((a, b), _) in enumerate(lines)]
    case = wall((L, H, T), 300, cut=cuts, solver={"step_scale": 4}, **drawing.tables)
    problem, steps = Problem(case), []
    solve(problem, apply_bow(problem), lambda *step: steps.append(step), lambda: False, Tally())
    assert {step.stage for step, _ in steps} == {"weight", "service", "cut", "push"}

    weight = -loads_on(shapely.box(0, 0, L, H), drawing, {"weight": 1}, cut=False)[1]
    sizes = {"weight": weight} | {s.name: np.hypot(*s.load[0].force) / 1e3 for s in case.stage if s.load}
    factors = {}
    for (step, now), (later, _) in zip(steps, steps[1:] + steps[-1:], strict=True):
        if step.stage in sizes:
            factors[step.stage] = step.load_kn / sizes[step.stage]
        tractions, cut = Tractions(now, Tiles(now), IN_PLANE), step.stage in ("cut", "push")
        held = [sum(on_the_body(c, left) for c, (_, left) in zip(section_forces(now), lines, strict=False))]
        for body in others:
            through = [
                (tractions.through(*side) / [1e3, 1e3, 1e6], np.mean(side, axis=0)) for side in sides(body)
            ]
            held.append(-sum(resultant(f[:2], at) + f * [0, 0, 1] for f, at in through))
        total = np.abs(now.problem.body.movements(now.applied)).sum() / 1e3
        # What the solver leaves out of balance, and what the loads gain by moving with the wall.
        slack = total * (1e-6 + 2 * step.residual)
        sway = total * np.abs(now.problem.body.movements(now.u)[:, :2]).max() / 1e3
        for body, found in zip([first, *others], held, strict=True):
            # Until its forces have been released, the concrete that was cut away still acts on the rest.
            if step.stage == later.stage == "cut" and body.intersects(drawing.holes[1]):
                continue
            exact = -loads_on(body, drawing, factors, cut)
            assert found[:2] == approx(exact[:2], abs=slack), (step, body.wkt)
            assert found[2] == approx(exact[2], abs=2 * slack + sway), (step, body.wkt)
