import pickle
import tomllib

import jsonschema
import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from rcpanel.model.errors import InputError
from rcpanel.model.files.case_file import load_case, read_case, shipped_cases
from rcpanel.model.files.json_schema import case_schema
from rcpanel.model.files.overrides import parse_overrides, with_overrides
from rcpanel.model.files.text import read_toml


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {"panel.thicknes": 60, "panel.thickness": None},
            "panel.thicknes: unknown key; did you mean `thickness`?",
        ),
        ({"concrete.Fc": 30}, "did you mean `fc`?"),
        ({"openings": []}, "did you mean `opening`?"),
        ({"opening.0.center": [1, 1]}, "did you mean `centre`?"),
        ({"panel.units": "US"}, "top of the file"),
        ({"concrete.fy": 500}, "belongs in the table `steel`"),
        ({"opening.0.shape": "Dor"}, "opening.0.shape: cannot be 'Dor'; did you mean `door`?"),
        ({"stage.0.until": "fail"}, "stage.0.until: cannot be 'fail'; did you mean `failure`?"),
        ({"stage.0.until": {"displacment": 3}}, "stage.0.until.displacment: unknown key; did you mean"),
        ({"units": "imperial"}, "use one of SI, US"),
        ({"panel.height": -3}, "panel.height: must be greater than 0, not -3"),
        ({"panel.height": "3 MPa"}, "panel.height: 'MPa' is not a unit of length"),
        ({"panel.height": float("nan")}, "panel.height: nan is not a finite"),
        ({"solver.step_scale": float("inf")}, "solver.step_scale: expected a finite number"),
        ({"steel.ultimate_strain": 5}, 'write "5 %"'),
        ({"concrete": None}, "add a [concrete] table"),
        ({"opening": {"shape": "door"}}, "[[opening]]"),
        ({"panel": [{"length": 1}]}, "single brackets: [panel]"),
        ({"stage.0.load.0.force": "30 kN/m"}, "expected the total force as a list in brackets, [x, y]"),
        ({"support.2.point": [0]}, "support.2.point: has too few values"),
        ({"title": 5}, "title: expected text in quotes"),
        ({"title": "a\x1b[2J"}, "title: holds a control character"),
        ({"format": 2, "future": 1}, "format: 2 is newer"),
        ({"opening.1.width": 5}, "there is no opening.1"),
        ({"frp.0.plies": 5}, "there is no frp.0"),
        ({"opening.width": 5}, "as in opening.0"),
        ({"panel.height.x": 5}, "single value"),
    ],
)
def test_a_fault_is_one_line_with_its_key_and_fix(refusal, overrides, message):
    assert message in refusal(overrides)
    assert "\n" not in refusal(overrides)


def test_all_faults_come_at_once_with_the_file(refusal):
    lines = refusal({"panel.height": 0, "steel.fy": "3 m", "mesh.sise": 5}).splitlines()
    assert lines[0].startswith("door-wall: mesh.sise: ")
    assert [line.split(":")[0].strip() for line in lines[1:]] == ["panel.height", "steel.fy"]


def test_values_after_set():
    typed = ["a=50", "b = 3 m", "c=[1, 2]", "d=true", "e=x=y", 'f="7"', "g={drift=0.01}"]
    expected = {"a": 50, "b": "3 m", "c": [1, 2], "d": True, "e": "x=y", "f": "7", "g": {"drift": 0.01}}
    assert parse_overrides(typed) == expected
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_overrides(["mesh.size"])


def test_no_part_of_a_setting_is_lost():
    assert parse_overrides(["title=2024-05-01", "a=1\nb=2"]) == {"title": "2024-05-01", "a": "1\nb=2"}
    assert with_overrides({}, parse_overrides(["a.b=1", "a={}", "a.b=2"])) == {"a": {"b": 2}}


def shouted(data, key=""):
    if isinstance(data, dict):
        return {name: shouted(value, name) for name, value in data.items()}
    if isinstance(data, list):
        return [shouted(value, key) for value in data]
    names = ("title", "name", "stage", "gauge", "unload", "file")
    return data.swapcase() if isinstance(data, str) and key not in names else data


@pytest.mark.parametrize("name", shipped_cases())
def test_words_and_units_in_any_letter_case(name):
    assert load_case(shouted(read_case(name))).model_dump() == load_case(name).model_dump()


def test_words_are_stored_as_the_schema_spells_them(changed):
    words = {"stage.0.control": "Arc length", "support.0.fix": "ALL", "stage.0.self_weight": "True"}
    data = changed({"opening.0.shape": "DOOR", "units": "si", "title": "DOOR", **words}).data
    assert (data["opening"][0]["shape"], data["units"], data["title"]) == ("door", "SI", "DOOR")
    assert (data["stage"][0]["control"], data["support"][0]["fix"]) == ("arc-length", "all")
    assert data["stage"][0]["self_weight"] is True


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_case_as_windows_saves_it(tmp_path, encoding):
    data = with_overrides(read_case("door-wall"), {"title": "Vägg – é", "concrete.fc": "30 N/mm²"})
    (tmp_path / "wall.toml").write_bytes(tomli_w.dumps(data).replace("\n", "\r\n").encode(encoding))
    case = load_case(tmp_path / "wall.toml")
    assert (case.title, case.concrete.fc) == ("Vägg – é", 30)


def test_overrides_add_and_remove_and_leave_the_original():
    data = {"bar": [{"z": 1}], "stage": [{"load": {"z": 1}}]}
    changes = {"bar.1": {"z": 2}, "bar.0": None, "mesh.size": 5, "stage.0.load.0.z": 3}
    assert with_overrides(data, changes) == {
        "bar": [{"z": 2}],
        "stage": [{"load": {"z": 3}}],
        "mesh": {"size": 5},
    }
    assert data == {"bar": [{"z": 1}], "stage": [{"load": {"z": 1}}]}


def test_python_and_numpy_values_become_plain_data():
    changes = {"panel.height": np.int64(1400), "support.2.point": np.zeros(2), "grid.0.z": (-5, 5)}
    case = load_case(read_case("door-wall"), changes)
    assert "height = 1400" in tomli_w.dumps(case.data)
    assert pickle.loads(pickle.dumps(case)).data == case.data


def test_us_units_are_converted():
    case = load_case("round-opening")
    assert case.panel.length == pytest.approx(2438.4)
    assert case.steel.fy == pytest.approx(413.685, rel=1e-5)
    assert case.stage[0].load[0].force[1] == pytest.approx(-667_233, rel=1e-5)


def test_a_missing_file_is_not_taken_for_a_shipped_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "door-wall").mkdir()
    assert load_case("door-wall").panel.length == 1800
    for name in ("door-wall.toml", "dor-wall"):
        with pytest.raises(InputError, match="give the name door-wall"):
            load_case(name)


def test_a_mesh_file_lies_beside_the_case(tmp_path):
    (tmp_path / "wall.toml").write_text('[mesh]\nfile = "own.msh"\n')
    assert read_case(tmp_path / "wall.toml")["mesh"]["file"] == str(tmp_path / "own.msh")


def test_the_json_schema_accepts_every_shipped_case_and_finds_mistakes():
    schema = case_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in shipped_cases().values():
        validator.validate(read_toml(path))
    wall = read_case("door-wall")
    assert validator.is_valid(
        with_overrides(wall, {"stage.0.history": "a.csv", "stage.0.load.0.displacement": [1]})
    )
    for mistake in ({"panel.hight": 1}, {"panel.height": -1}, {"support.0.edge": "base"}):
        assert not validator.is_valid(with_overrides(wall, mistake))


def dotted_keys(data, prefix=""):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield f"{prefix}{key}"
        if isinstance(value, dict | list):
            yield from dotted_keys(value, f"{prefix}{key}.")


WALLS = [read_case(name) for name in ("round-opening", "shear-wall", "strengthened-wall", "tube-wall")]
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.floats(0, 3000) | st.text(max_size=4)
VALUES = SCALARS | st.lists(SCALARS, max_size=3) | st.dictionaries(st.text(max_size=3), SCALARS, max_size=2)


@settings(max_examples=400)
@given(st.data())
def test_any_change_to_a_case_is_accepted_or_refused_by_name(data):
    wall = data.draw(st.sampled_from(WALLS))
    keys = st.sampled_from(list(dotted_keys(wall)))
    try:
        case = load_case(wall, data.draw(st.dictionaries(keys, VALUES, min_size=1, max_size=2)))
    except InputError as error:
        assert error.message
    else:
        assert load_case(case.data) == case


@given(st.text("ab0.=[]{}\"' \n-", max_size=12))
def test_any_setting_is_applied_or_refused(text):
    try:
        assert isinstance(with_overrides({"a": [{"b": 1}]}, parse_overrides([text])), dict)
    except InputError as error:
        assert error.message


TYPED = [*"[]{}=,.\"' \n#-\\", "0", "1", "1e999", "nan", "9" * 30, "mm", "TRUE", "x", "ALL", "us", "12:00:00"]
EXTRA_KEYS = [
    "units",
    "format",
    "mesh.file",
    "stage.0.history",
    "stage.0.unload",
    "concrete.abaqus",
    "stage.9",
]


@settings(max_examples=400)
@given(st.data())
def test_any_text_after_set_gives_a_case_that_can_be_stored_or_is_refused(data):
    wall = data.draw(st.sampled_from(WALLS))
    keys = st.sampled_from(EXTRA_KEYS) | st.sampled_from(list(dotted_keys(wall)))
    values = st.lists(st.sampled_from(TYPED), max_size=5).map("".join) | st.text(max_size=5)
    typed = data.draw(st.lists(st.tuples(keys, values).map("=".join), min_size=1, max_size=2))
    try:
        case = load_case(wall, parse_overrides(typed))
    except InputError as error:
        assert error.message
    else:
        assert load_case(tomllib.loads(tomli_w.dumps(case.data))) == case
