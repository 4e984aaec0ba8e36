"""What must hold for any wall, tried on seeded small ones."""

import random
from copy import deepcopy
from functools import cache

import pytest
from pytest import approx

import rcpanel

SEEDS = range(6)


def wall(seed):
    """A wall with a window, under gravity and then pushed, pressed or bent to failure."""
    r = random.Random(seed)
    length, height, thickness = r.choice([1200, 1600]), r.choice([1200, 2000]), r.choice([80, 120])
    window = {"shape": "rectangle", "centre": [r.choice([400, 600]), 600], "width": 400, "height": 400}
    last = [
        {"edge": "top", "force": [1, 0]},
        {"edge": "top", "force": [0, -1], "platen": "rigid"},
        {"face": "front", "pressure": 0.001},
    ][seed % 3]
    return {
        "panel": {"length": length, "height": height, "thickness": thickness},
        "concrete": {"fc": r.choice([25, 45])},
        "steel": {"fy": 500, "ultimate_strain": 0.05},
        "grid": [{"ratio": r.choice([0.004, 0.01])}],
        "opening": [window],
        "mesh": {"size": 200},
        "support": [{"edge": "bottom", "fix": "all"}],
        "stage": [{"load": [{"edge": "top", "force": [0, -60]}]}, {"until": "failure", "load": [last]}],
    }


@cache
def solved(seed):
    return rcpanel.run(wall(seed))


def split_over_stages(case):
    case["stage"][:1] = [{"load": [{"edge": "top", "force": [0, -part]}]} for part in (20, 40)]


def with_an_empty_stage(case):
    case["stage"].insert(1, {"name": "rest"})


def with_a_tiny_stage(case):
    case["stage"].insert(1, {"load": [{"edge": "top", "force": [1e-3, -1e-3]}]})


def on_a_line(case):
    case["support"] = [{"line": [[case["panel"]["length"], 0], [0, 0]], "fix": "all"}]


def on_two_halves(case):
    case["support"] = [
        {"edge": "bottom", "span": span, "fix": "all"} for span in ([0, 600], [600, case["panel"]["length"]])
    ]


def on_a_support_for_each_way(case):
    case["support"] = [{"edge": "bottom", "fix": ["x"]}, {"edge": "bottom", "fix": ["y", "rx", "ry"]}]
    case["support"][1]["fix"] += ["z"] * ("face" in case["stage"][-1]["load"][0])


def mirrored(case):
    centre, load = case["opening"][0]["centre"], case["stage"][-1]["load"][0]
    centre[0] = case["panel"]["length"] - centre[0]
    load |= {"face": "back"} if "face" in load else {"force": [-load["force"][0], load["force"][1]]}


def in_us_units(case):
    def scale(table, factor, *keys):
        for key in set(keys) & set(table):
            value = table[key]
            table[key] = [one / factor for one in value] if isinstance(value, list) else value / factor

    case["units"] = "US"
    for table in (case["panel"], case["mesh"], *case["opening"]):
        scale(table, 25.4, "length", "height", "thickness", "size", "centre", "width")
    for table in (case["concrete"], case["steel"], *(stage["load"][0] for stage in case["stage"])):
        scale(table, 6.894757293168, "fc", "fy", "pressure")
        scale(table, 4.4482216152605, "force")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "describe",
    [
        split_over_stages,
        with_an_empty_stage,
        with_a_tiny_stage,
        on_a_line,
        on_two_halves,
        on_a_support_for_each_way,
        mirrored,
        in_us_units,
    ],
)
def test_two_descriptions_of_one_wall_give_one_answer(seed, describe):
    case = deepcopy(wall(seed))
    describe(case)
    other = rcpanel.run(case)
    assert other.status == solved(seed).status
    assert other.peak_load_kn == approx(solved(seed).peak_load_kn, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("share", [0.995, 1.02])
def test_a_load_that_is_split_where_the_wall_cracks_gives_the_same_total(seed, share):
    case = wall(seed) | {"mesh": {"size": 130}}
    whole, (load,) = rcpanel.run(case), case["stage"][-1]["load"]
    loads = whole.curve["load_kn"][whole.curve["stage"] == whole.curve["stage"][-1]]
    crests = loads[:-1][loads[1:] < loads[:-1]]
    earlier = share * (crests[0] if crests[0] < 0.9 * whole.peak_load_kn else whole.first_crack_kn)
    area = (case["panel"]["length"] * case["panel"]["height"] - 400**2) / 1e6  # m², so kN at 1 kPa
    factor = earlier / (area if "face" in load else 1)
    part = (
        {"pressure": factor * load["pressure"]}
        if "face" in load
        else {"force": [factor * f for f in load["force"]]}
    )
    case["stage"].insert(1, {"load": [load | part]})
    rest = rcpanel.run(case)
    assert rest.status == "peak_passed"
    assert earlier + rest.peak_load_kn == approx(whole.peak_load_kn, rel=0.02)


@pytest.mark.parametrize("seed", [0, 3])
def test_repeated_points_in_a_history_change_nothing(seed):
    r = random.Random(seed)
    history = [side * r.uniform(0.5, 3) for side in (1, -1, 1, -1)]
    repeated = [0] + [point for point in history for _ in range(r.randint(1, 3))]
    plain, paused = (
        rcpanel.run(wall(seed), overrides={"stage.1.until": None, "stage.1.history": path})
        for path in (history, repeated)
    )
    assert paused.curve["load_kn"] == approx(plain.curve["load_kn"])


@pytest.mark.parametrize("seed", range(12))
def test_a_peak_that_was_passed_is_the_peak(seed):
    result = solved(seed)
    further = {"displacement": 3 * result.curve["displacement_mm"][-1]}
    driven = rcpanel.run(wall(seed), overrides={"stage.1.until": further})
    assert result.status == "peak_passed"
    assert driven.peak_load_kn < 1.02 * result.peak_load_kn


@pytest.mark.parametrize("seed", range(12))
def test_every_run_ends_soon(seed):
    assert solved(seed).steps < 300 and solved(seed).iterations < 5000


def test_steps_that_shrink_for_ever_end_the_run(monkeypatch):
    from rcpanel.fem.equilibrium import Descent
    from rcpanel.fem.path import Path

    attempt = Path._attempt

    def up_to_a_barrier(self, step, *rest):
        beyond = self._forecast(step).factor > 10 and self._held and self.system.constant.any()
        return Descent(None, 1, "stalled") if beyond else attempt(self, step, *rest)

    monkeypatch.setattr(Path, "_attempt", up_to_a_barrier)
    result = rcpanel.run(wall(0))
    assert result.status == "not_converged" and result.steps < 15
