"""Every key acts: a key that is set changes the model, or is refused or warned of.

Each key of each table is changed in turn, in every setting that the table is listed with below. Materials
and layout are compared by the forces that random movements call up; the rest by running a tiny wall.
"""

from functools import reduce

import numpy as np
import pytest

from rcpanel.analysis.problem import Problem
from rcpanel.analysis.run import run_case
from rcpanel.benchmarks.specimens.suites import SUITES
from rcpanel.materials.law import Request
from rcpanel.model.checks.schema_errors import table_keys
from rcpanel.model.checks.validate import warnings
from rcpanel.model.errors import InputError
from rcpanel.model.files.case_file import parse_case
from rcpanel.model.files.overrides import with_overrides
from rcpanel.model.schema.case import Case

SEED = 0
ELASTIC = {"model": "elastic", "E": 30_000}
PUSH = {"edge": "top", "force": [10, -40]}
WALL = {
    "panel": {"length": 600, "height": 600, "thickness": 120},
    "concrete": {"fc": 30},
    "support": [{"edge": "bottom", "fix": "all"}],
    "stage": [{"name": "first", "load": [PUSH]}],
    "mesh": {"size": 300},
}
STEEL, BARS, HOOPS = {"fy": 500}, {"diameter": 10}, {"diameter": 6, "spacing": 100}
BAR = BARS | {"from": [100, 0], "to": [100, 600]}
FIBRES = {"E": 200_000, "strength": 2000}
SHEET = FIBRES | {"thickness": 0.2, "from": [0, 0], "to": [600, 300]}
ROD = FIBRES | {"from": [100, 0], "to": [100, 600]}
WINDOW = {"shape": "rectangle", "centre": [300, 300], "width": 200, "height": 200}
COLUMN, BEAM = {"x": 150, "width": 300, "thickness": 200}, {"y": 450, "depth": 300, "thickness": 200}
REGION = {"from": [0, 0], "to": [300, 600]}
GAUGE = {"name": "tip", "point": [500, 500]}
SCATTER = {"cov": 0.1, "correlation_length": 300}
CORNERS = [[0, 0], [450, 0], [450, 300], [0, 300]]
CURVES = {"compression": [[15, 0], [30, 0.001], [6, 0.01]], "tension": [[3, 0], [0.3, 0.001]]}
PLASTIC = {"model": "damaged-plasticity", "fc": 30}

#: A value for each key, by its name or as Table.name, that differs from what the settings below give it.
VALUES = {
    "length": 700, "height": 250, "Panel.height": 700, "thickness": 150, "imperfection": 5,
    "sway": False, "ends": "straight", "Trimming.ends": "hooked",
    "Panel.model": "solid", "storeys": [300, 300], "size": 200, "layers": 3,
    "from": [50, 50], "to": [250, 550], "points": CORNERS, "span": [50, 400], "levels": [0, 300],
    "shape": "circle", "x": 200, "Tube.x": 400, "y": 400, "z": 20, "sill": 100, "centre": [300, 350],
    "width": 100, "depth": 250, "diameter": 12, "Opening.diameter": 250, "area": 90, "count": 6,
    "cover": 40, "Tube.cover": 100, "spacing": 150, "ratio": 0.02, "legs": 3, "Trimming.anchorage": 50,
    "Grid.direction": "vertical", "Link.direction": "y", "Opening.stage": "first", "Frp.stage": "first",
    "FrpBar.stage": "first", "concrete": {"fc": 50}, "steel": {"fy": 300, "E": 190_000},
    "hoops": HOOPS | {"legs": 4},
    **{key: {"diameter": 16} for key in ("trim", "trim_vertical", "trim_horizontal", "diagonal")},
    **{key: {"diameter": 16, "count": 4} for key in ("bars", "top", "bottom")},
    "Concrete.model": "masonry", "fc": 40, "fm": 12, "strength_factor": 0.8, "Concrete.E": 25_000,
    "nu": 0.1, "ft": 2, "fracture_energy": 0.2, "crushing_energy": 70, "peak_strain": 0.003,
    "aggregate_size": 20, "unit_weight": 20, "scatter": SCATTER, "plasticity": {"K": 0.9},
    "cov": 0.2, "correlation_length": 900, "seed": 5,
    "dilation_angle": 20, "eccentricity": 0.3, "fb0_fc0": 1.3, "K": 0.8, "viscosity": 1e-4,
    "element_deletion": True,
    "compression": [[12, 0], [30, 0.002]], "compression_damage": [[0, 0], [0.3, 0.01]],
    "tension": [[2, 0], [0.2, 0.002]], "tension_damage": [[0, 0], [0.3, 0.001]],
    "tension_opening": [[2, 0], [0.2, 0.2]], "tension_opening_damage": [[0, 0], [0.3, 0.2]],
    "compression_recovery": 0.5, "tension_recovery": 0.5,
    "Steel.model": "elastic", "fy": 400, "fu": 700, "E": 180_000, "ultimate_strain": 0.025,
    "hardening_strain": 0.02, "buckling_ratio": 12, "table": [[450, 0], [600, 0.08]],
    "strength": 300, "anchorage": "ends", "bond_energy": 0.3, "bond_strength": 3, "Frp.thickness": 0.4,
    "plies": 2, "face": "back", "angle": 90, "bidirectional": True, "FrpBar.depth": 25,
    "wrap": {"corner_radius": 10}, "corner_radius": 40, "bolt_spacing": 150, "closed_side": "bottom",
    "edge": "right", "line": [[0, 300], [600, 300]], "point": [300, 300], "platen": "rigid",
    "fix": ["x", "y"], "spring": {"x": 70}, "Springs.x": 90, "Springs.y": 90, "Springs.z": 90,
    "rx": "900 kNm/rad", "ry": "900 kNm/rad", "force": [5, -70], "displacement": {"x": 0.02},
    "Movement.x": 0.03, "Movement.y": -0.03, "Movement.z": 0.03, "pressure": "7 kPa",
    "Load.beam": {"EI": "90 kNm2", "jacks": [300]}, "EI": "900 kNm2", "jacks": [300, 400],
    "load": [{"edge": "top", "force": [7, 0]}], "self_weight": True, "gravity": "-z", "unload": True,
    "until": {"displacement": 0.02}, "cycles": [{"force": 5}], "history": [0.01, -0.01],
    "both_directions": True, "as_cycled": True, "temperature": -5, "shrinkage": 5e-5, "creep": 0.5,
    "weight_factor": 1.5, "lift_off": True, "over_openings": True, "prestress": 300,
    "Stage.gauge": "tip", "drift_height": 900, "drift_limit": 2e-4,
    "control": "load", "Target.displacement": 0.03, "Cycle.displacement": 0.03, "drift": 2e-5,
    "Cycle.force": 7, "repeat": 2, "measure": "y", "step_scale": 0.5, "max_iterations": 1, "max_steps": 1,
    "units": "US", "panel": WALL["panel"] | {"length": 500}, "mesh": {"size": 200},
    "region": [REGION | {"thickness": 200}], "opening": [WINDOW], "tube": [{"diameter": 40, "x": 100}],
    "column": [COLUMN], "beam": [BEAM], "grid": [{"ratio": 0.01, "steel": STEEL}],
    "bar": [BAR | {"steel": STEEL}], "frp": [SHEET], "frp_bar": [ROD | BARS], "link": [{"edge": "top"}],
    "support": [{"edge": "left", "fix": "all"}], "stage": [{"self_weight": True}], "gauge": [GAUGE],
    "cut": [{"name": "base", "from": [0, 0], "to": [600, 0]}], "solver": {"max_steps": 1},
}  # fmt: skip
#: Keys that are not meant to change an answer, and the mesh's file and check, which have their own tests.
APART = {"name", "title", "format", "threads", "file", "check", "test", "peak"}
#: Likewise those that `verify` reads, and grades.
APART |= {"code", "exposure", "action", "combination", "factors", "grade"}


def steel(**tables):
    return {"steel": STEEL} | tables


def loaded(load, **tables):
    return {"stage.0.load.0": load} | tables


def staged(**keys):
    return {"stage.1": keys, "gauge": [GAUGE]}


SHELL, MEMBRANE = {"panel.model": "shell"}, {"panel.model": "membrane"}
WITH_BAR = steel(bar=[BAR])
CRACKING = steel(concrete={"fc": 30}, grid=[{"ratio": 0.01}]) | MEMBRANE
SPRUNG = {"edge": "right", "spring": {"x": 50}}
BENT = {"edge": "top", "force": [10, -40, 1], "span": [0, 300]}
#: A table and its setting. Where the setting names no element, one is drawn.
PROBED = [
    ("mesh", MEMBRANE),
    ("mesh", SHELL),
    ("concrete", {}),
    ("concrete", {"concrete.fracture_energy": 0.15, "stage.0.self_weight": True}),
    ("concrete", {"concrete.fracture_energy": 0.15, "concrete.crushing_energy": 40}),
    ("concrete", {"concrete": ELASTIC}),
    ("concrete", {"concrete": ELASTIC, "frp": [SHEET]}),
    ("concrete", {"concrete": {"model": "elastic", "fc": 30}}),
    ("concrete", {"concrete": {"model": "masonry", "fm": 10}}),
    ("concrete", {"concrete": PLASTIC} | MEMBRANE),
    ("concrete", {"concrete": PLASTIC | {"plasticity": CURVES}} | MEMBRANE),
    (
        "concrete.plasticity",
        {"concrete": PLASTIC | {"plasticity": {}}, "panel.model": "solid", "mesh.layers": 1},
    ),
    ("concrete.plasticity", {"concrete": PLASTIC | {"plasticity": CURVES}} | MEMBRANE),
    ("concrete.plasticity", {"concrete": PLASTIC | {"fracture_energy": 0.15, "plasticity": {}}} | MEMBRANE),
    ("concrete.scatter", {"concrete.scatter": SCATTER}),
    ("steel", WITH_BAR),
    ("steel", steel(grid=[{"ratio": 0.01}])),
    ("steel", steel(bar=[BAR | {"steel": STEEL}])),
    ("steel", WITH_BAR | {"steel": {"fy": 500, "fu": 500}}),
    ("steel", WITH_BAR | {"steel": {"model": "elastic"}}),
    ("steel", WITH_BAR | {"steel": {"table": [[500, 0], [600, 0.1]]}}),
    ("region.0", steel(region=[REGION | {"thickness": 200}])),
    ("region.0", steel(region=[{"thickness": 200}, {"thickness": 160, "concrete": {"fc": 20}}])),
    ("region.0.hoops", steel(region=[REGION | {"hoops": HOOPS}])),
    ("region.0.hoops", steel(region=[REGION | {"hoops": {"ratio": 0.01}}])),
    ("region.0.hoops", WITH_BAR | {"region": [REGION | {"hoops": {"ratio": 0.01}}]}),
    ("opening.0", steel(opening=[WINDOW]) | MEMBRANE),
    ("opening.0", steel(opening=[WINDOW | {"trim_vertical": BARS, "trim_horizontal": BARS}]) | MEMBRANE),
    ("opening.0", {"opening": [{"shape": "door", "x": 300, "width": 200, "height": 300}]} | MEMBRANE),
    ("opening.0", {"opening": [{"shape": "circle", "centre": [300, 300], "diameter": 200}]} | MEMBRANE),
    ("opening.0", {"opening": [{"shape": "polygon", "points": np.add(CORNERS, 50).tolist()}]} | MEMBRANE),
    ("opening.0.trim", steel(opening=[WINDOW | {"trim": BARS}]) | MEMBRANE),
    ("opening.0.trim", steel(opening=[WINDOW | {"trim": BARS}]) | SHELL),
    ("tube.0", {"tube": [{"diameter": 40, "x": 100}]} | MEMBRANE),
    ("tube.0", {"tube": [{"diameter": 40, "count": 1}]} | SHELL),
    ("tube.0", {"tube": [{"diameter": 40, "count": 3, "span": [0, 450]}]} | SHELL),
    ("column.0", steel(column=[COLUMN])),
    ("column.0", steel(column=[COLUMN | {"bars": BARS | {"count": 4}}])),
    ("beam.0", steel(beam=[BEAM | {"hoops": HOOPS}])),
    ("beam.0", steel(beam=[BEAM | {"top": BARS}])),
    ("beam.0.top", steel(beam=[BEAM | {"top": BARS}])),
    ("grid.0", steel(grid=[REGION | {"ratio": 0.01}]) | MEMBRANE),
    ("grid.0", steel(grid=[BARS | {"spacing": 200}]) | SHELL),
    ("grid.0", steel(grid=[BARS | {"count": 1}])),
    ("grid.0", steel(grid=[BARS | {"count": 2}])),
    ("bar.0", WITH_BAR | MEMBRANE),
    ("bar.0", steel(bar=[{"area": 80, "from": [100, 0], "to": [100, 600]}]) | SHELL),
    ("frp.0", {"frp": [SHEET]}),
    ("frp.0", {"frp": [SHEET | {"angle": 60}]}),
    ("frp.0", {"frp": [SHEET], "concrete": ELASTIC}),
    ("frp.0", {"frp": [FIBRES | {"thickness": 0.2, "anchorage": "full", "width": 50, "spacing": 200}]}),
    ("frp.0", {"frp": [SHEET | {"wrap": {"corner_radius": 20}}]}),
    ("frp.0", {"frp": [FIBRES | {"thickness": 0.2, "edge": "left"}]}),
    ("frp.0.wrap", {"frp": [SHEET | {"wrap": {"corner_radius": 20}}]}),
    ("frp.0.wrap", {"frp": [SHEET | {"wrap": {"corner_radius": 20}}], "concrete": ELASTIC}),
    ("frp_bar.0", {"frp_bar": [ROD | BARS]} | SHELL),
    ("frp_bar.0", {"frp_bar": [ROD | {"area": 50, "anchorage": "full"}]} | MEMBRANE),
]
#: Likewise, for the tables that only a run shows. The wall is elastic unless the setting gives it `fc`.
RUN = [
    ("", {"steel": {"fy": "500 MPa"}, "grid": [{"ratio": 0.02}], "stage.0.history": [0.01, 0.02, 0]}),
    ("panel", MEMBRANE),
    ("panel", SHELL),
    ("solver", {"concrete": {"fc": 30}, "stage.0.until": {"displacement": 0.3}} | MEMBRANE),
    ("support.1", {"support.1": {"edge": "left", "span": [300, 600], "fix": "x"}} | MEMBRANE),
    ("support.1", loaded(BENT, **{"support.1": {"line": [[0, 200], [600, 200]], "fix": "z"}})),
    ("support.1", loaded(BENT, **{"support.1": {"point": [600, 600], "fix": "y"}})),
    ("support.1", loaded(BENT, **{"support.1": {"edge": "left", "fix": "all"}})),
    ("support.1.spring", {"support.1": SPRUNG} | MEMBRANE),
    ("support.1.spring", loaded(BENT, **{"support.1": SPRUNG})),
    ("support.1.spring", loaded(BENT, **{"support.1": SPRUNG | {"fix": ["y", "z", "ry"]}})),
    ("support.0.spring", {"support.0.spring": {}} | MEMBRANE),
    (
        "support.0.spring",
        {"support.0": {"edge": "bottom", "fix": "all", "platen": "rigid", "spring": {}}} | SHELL,
    ),
    ("link.0", {"link": [{"edge": "top"}]} | MEMBRANE),
    ("link.0", loaded(BENT, link=[{"line": [[0, 600], [600, 600]]}])),
    ("link.0", loaded(BENT, link=[{"edge": "top", "direction": "z"}])),
    ("stage.0.load.0", MEMBRANE),
    ("stage.0.load.0", loaded({"point": [600, 600], "force": [10, -40]}) | SHELL),
    ("stage.0.load.0", loaded({"line": [[0, 600], [600, 600]], "force": [0, 0, 1]})),
    ("stage.0.load.0", loaded({"face": "front", "pressure": "5 kPa"})),
    ("stage.0.load.0", loaded({"face": "front", "pressure": "5 kPa"} | REGION)),
    ("stage.0.load.0", loaded({"face": "front", "pressure": "5 kPa"}, opening=[WINDOW])),
    ("stage.0.load.0", loaded({"edge": "top", "span": [0, 400], "displacement": {"y": -0.01}}) | MEMBRANE),
    ("stage.0.load.0.displacement", loaded({"edge": "top", "displacement": {"x": 0.01}}) | SHELL),
    ("stage.0.load.0.beam", loaded(PUSH | {"beam": {"EI": "90 kNm2", "jacks": [300]}}) | MEMBRANE),
    (
        "stage.0.load.0.beam",
        loaded({"edge": "top", "span": [0, 400], "force": [9, 0], "beam": {"EI": "90 kNm2", "jacks": [300]}})
        | MEMBRANE,
    ),
    ("stage.1", staged(load=PUSH | {"force": [50, 0]}) | CRACKING),
    ("stage.1", staged(load={"edge": "top", "displacement": {"x": 0.01}}) | MEMBRANE),
    ("stage.1", staged(self_weight=True) | SHELL),
    ("stage.1", staged(name="saw") | {"opening": [WINDOW | {"stage": "saw"}]} | MEMBRANE),
    ("stage.1", staged(load=PUSH, until="failure", drift_limit=5e-4) | CRACKING),
    ("stage.1", staged(load=PUSH, until={"drift": 5e-3}) | CRACKING),
    ("stage.1", staged(load=PUSH, cycles=[{"displacement": 0.15}]) | CRACKING),
    ("stage.0.until", {"stage.0.until": {"drift": 1e-5}} | MEMBRANE),
    ("stage.0.until", {"stage.0.until": {"displacement": 0.01}} | MEMBRANE),
    *(
        ("stage.0.cycles.0", {"stage.0.cycles": [cycle]} | MEMBRANE)
        for cycle in ({"drift": 1e-5}, {"displacement": 0.01}, {"force": 5})
    ),
    ("gauge.0", {"gauge": [GAUGE]} | MEMBRANE),
    ("gauge.0", loaded(BENT, gauge=[GAUGE])),
    ("gauge.0", loaded(BENT, gauge=[GAUGE | {"measure": "z"}])),
    ("cut.0", {"cut": [{"name": "a", "from": [0, 300], "to": [600, 300]}]} | MEMBRANE),
]


def probe(case):
    """The weight, and the forces of a wall that is shaken in a random shape until far beyond failure."""
    problem = Problem(case)
    structure, rng = problem.structure, np.random.default_rng(SEED)
    found = [problem.concrete.weight() * any(stage.self_weight for stage in case.stage)]
    shape = rng.standard_normal(structure.size) / structure.lever
    for size in np.geomspace(0.005, 200, 24) * np.tile([1, -1], 12):
        u = size * shape
        u[problem.frp.anchored] = 0.0
        found.append(structure.internal_force(u, Request(finish=True, time_step=0.01)))
        structure.commit()
    # Masonry is never given a strength but for the design formulas.
    strength = case.concrete.fm if case.concrete.model == "masonry" else None
    return [*found, np.array([strength or 0.0])], [*warnings(case), *problem.warnings()]


def run(case):
    result = run_case(case)
    curve = [np.array(result.curve[name]) for name in sorted(set(result.curve) - {"stage", "residual"})]
    cuts = np.array([(cut.normal_kn, cut.shear_kn, cut.moment_knm) for cut in result.details.cuts])
    return [*curve, cuts, result.fields().displacement], result.warnings


def differ(first, second):
    return len(first) != len(second) or any(
        a.shape != b.shape
        or not np.allclose(a, b, rtol=1e-7, atol=1e-9 * max(np.abs(a).max(initial=0), 1e-3))
        for a, b in zip(first, second, strict=True)
    )


def table_at(path):
    return reduce(lambda table, key: table_keys(table).get(key, table), filter(None, path.split(".")), Case)


def every_table(table=Case):
    return {table}.union(
        *(every_table(inner) for key, inner in table_keys(table).items() if inner and key not in APART)
    )


def value_of(table, key):
    return VALUES.get(f"{table.__name__}.{key}", VALUES.get(key))


def about(key, said):
    """The warnings that name a key, a table that holds it, or a key within it."""
    table, _, name = key.rpartition(".")
    heads = {text: text.partition(": ")[0] + "." for text in said}
    return [
        text
        for text, head in heads.items()
        if (head == f"{table}." and f"`{name}`" in text)
        or (head.startswith(f"{key}.") or (f"{key}.".startswith(head) and "no effect" in text))
    ]


@pytest.fixture(scope="module")
def trials():
    """(table, key, setting, outcome, warnings) of every change. The outcome is refused, acts or idle."""
    rng, found = np.random.default_rng(SEED), []
    for look, settings in ((probe, PROBED), (run, RUN)):
        for path, setting in settings:
            drawn = {"panel.model": rng.choice(["membrane", "shell", "solid"])} if look is probe else {}
            wall = with_overrides(WALL, ({"concrete": ELASTIC} if look is run else drawn) | setting)
            before, table = look(parse_case(wall))[0], table_at(path)
            for key in sorted(set(table_keys(table)) - APART):
                dotted = f"{path}.{key}".lstrip(".")
                changed = with_overrides(wall, {dotted: value_of(table, key)})
                try:
                    after, said = look(parse_case(changed)) if changed != wall else (None, [])
                except InputError:
                    found.append((table, dotted, setting, "refused", []))
                    continue
                if after:
                    outcome = "acts" if differ(before, after) else "idle"
                    found.append((table, dotted, setting, outcome, about(dotted, said)))
    return found


def test_every_key_of_the_schema_has_a_value_to_try():
    keys = [(table, key) for table in every_table() for key in set(table_keys(table)) - APART]
    assert [f"{table.__name__}.{key}" for table, key in keys if value_of(table, key) is None] == []


def test_a_key_that_changes_nothing_is_warned_of(trials):
    assert [
        (key, setting) for _, key, setting, outcome, said in trials if outcome == "idle" and not said
    ] == []


def test_a_key_that_is_said_to_have_no_effect_has_none(trials):
    acting = [(key, setting, said) for _, key, setting, outcome, said in trials if outcome == "acts"]
    assert [
        (key, setting) for key, setting, said in acting if f"{key}: has no effect" in " ".join(said)
    ] == []


def test_every_key_acts_somewhere(trials):
    acting = {
        (table.__name__, key.rpartition(".")[2]) for table, key, _, outcome, _ in trials if outcome == "acts"
    }
    keys = {(table.__name__, key) for table in every_table() for key in set(table_keys(table)) - APART}
    # Another shape needs other keys, and is refused alone; deleting elements is only ever warned of.
    assert keys - acting == {("Opening", "shape"), ("Plasticity", "element_deletion")}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"mesh.file": "wall.msh"}, "mesh.size: has no effect beside `file`"),
        ({"mesh.layers": 1} | SHELL, "mesh.layers: is taken as 2"),
        ({"stage.0.gravity": "-y"}, "stage.0.gravity: has no effect without self_weight"),
        ({"region": [REGION | {"name": "toe"}]}, 'region.0: "toe" changes nothing but the mesh'),
        (
            {"link": [{"edge": "top", "direction": "z"}]},
            'link.0.direction: has no effect as "z" on a membrane',
        ),
        ({"gauge": [GAUGE | {"measure": "z"}]}, 'gauge.0.measure: has no effect as "z" on a membrane'),
        ({"support.1": {"edge": "top", "fix": "z"}} | MEMBRANE, "support.1.fix: has no effect on a membrane"),
        ({"support.1": {"point": [0, 600], "fix": ["x", "rz"]}}, 'support.1.fix: has no effect in "rz"'),
        (
            {"support.1": {"edge": "bottom", "spring": {"y": 9}}},
            "support.1.spring.y: has no effect where y is",
        ),
        (loaded(PUSH | {"beam": {"EI": "90 kNm2", "jacks": [700]}}), "a jack lies off the beam"),
    ],
)
def test_further_warnings(overrides, message):
    (said,) = warnings(parse_case(with_overrides(WALL, overrides)))
    assert message in said


@pytest.mark.parametrize(
    "overrides",
    [
        steel(grid=[BARS | {"spacing": 200, "z": z} for z in (-30, 30)]),
        {"stage.0.control": "auto", "stage.0.load.0.z": 0},
        {"support.0.z": 20},  # which makes the wall a shell
        {"concrete": {"model": "masonry", "fm": 10, "E": 7000}},
    ],
)
def test_what_the_model_is_true_to_passes_in_silence(overrides):
    assert warnings(parse_case(with_overrides(WALL, overrides))) == []


@pytest.mark.parametrize("suite", SUITES)
def test_the_benchmarks_set_no_idle_key(suite):
    cases = [parse_case(specimen.case) for specimen in SUITES[suite].specimens() if specimen.case]
    assert cases
    assert [text for case in cases for text in warnings(case) if "no effect" in text] == []
