"""The page in headless Chromium."""

import base64
import io
import re
import shutil
import tomllib
from pathlib import Path

import ezdxf
import psutil
import pytest

import rcpanel

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed, so the page is not tested")
playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=30_000)
SOLVING = 150_000  # ms; the solver may have to be compiled

OPENING = '[data-part="opening.0"] .shape'


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def blank(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on(
        "request",
        lambda asked: asked.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(asked.url),
    )
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def page(blank, served):
    blank.goto(served.address)
    expect(blank.locator(OPENING)).to_be_visible()
    return blank


def peak(page):
    expect(page.locator("#headline")).to_have_text(re.compile(r"Peak load \d"), timeout=SOLVING)
    return float(page.inner_text("#headline").split()[2])


def type_in(page, key, text):
    page.fill(f'[id="key:{key}"]', text)
    page.keyboard.press("Enter")


def shows(page, text):
    expect(page.locator("#text")).to_have_value(re.compile(re.escape(text)))


def test_drag_run_save_and_get_the_same_peak(page, served):
    before = peak(page)
    # Found and measured in one call: the wall is drawn anew when its cracks arrive.
    box, width = page.evaluate(
        "at => [document.querySelector(at).getBoundingClientRect().toJSON(),"
        " document.querySelector(at).getBBox().width]",
        OPENING,
    )
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    scale = width / 1200
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 710 * scale, y, steps=5)
    page.mouse.up()
    shows(page, "centre = [2500, 1500]")
    after = peak(page)
    assert after < 0.97 * before
    expect(page.locator("#curve .earlier")).to_have_count(1)
    page.click("#save")
    expect(page.locator("#name")).to_have_text("wall.toml")
    assert served.file.read_text("utf-8") == served.text.replace("[1800, 1500]", "[2500, 1500]")
    assert rcpanel.run(served.file).peak_load_kn == pytest.approx(after, abs=0.51)
    page.click("#undo")
    shows(page, "centre = [1800, 1500]")
    assert peak(page) == before


def test_a_bad_value_shows_at_its_field_in_the_words_of_the_command_line(page, served, rcpanel_says):
    type_in(page, "panel.thickness", "15 kN")
    error = page.locator('[data-key="panel.thickness"] .error')
    expect(error).to_be_visible()
    assert error.inner_text() in rcpanel_says("run", str(served.file), "--set", "panel.thickness=15 kN")[1]
    type_in(page, "panel.thickness", "15 cm")
    expect(error).to_have_count(0)
    page.fill("#text", "title = Wall")
    expect(page.locator("#errors")).to_contain_text("put text in quotes")


def test_stop_keeps_a_lower_bound_and_a_crash_loses_no_edit(page, served):
    page.select_option("#part", "mesh")
    type_in(page, "mesh.size", "70")
    shows(page, "size = 70")
    expect(page.locator("#status")).to_contain_text(re.compile(r"Stage 1: [1-9]"), timeout=SOLVING)
    expect(page.locator("#curve .current")).to_have_count(1)
    page.click("#stop")
    expect(page.locator("#headline")).to_contain_text("at least")
    page.click("#run")
    expect(page.locator("#status")).to_contain_text("Stage 1")
    for child in psutil.Process(served.process.pid).children():
        if "spawn_main" in " ".join(child.cmdline()):
            child.kill()
    expect(page.locator("#errors")).to_contain_text("crashed")
    shows(page, "size = 70")
    type_in(page, "mesh.size", "450")
    shows(page, "size = 450")
    assert peak(page) > 0


def test_it_works_from_the_keyboard(page):
    page.uncheck("#auto")
    page.focus("#drawing")
    for key in "PageDown", "PageDown", "ArrowRight", "ArrowRight", "Shift+ArrowUp":
        page.keyboard.press(key)
    shows(page, "centre = [1900, 1525]\nwidth = 1200\nheight = 1250")
    page.keyboard.press("Delete")
    expect(page.locator(OPENING)).to_have_count(0)
    page.keyboard.press("Control+z")
    expect(page.locator(OPENING)).to_have_count(1)
    page.press("#add", "Enter")
    page.keyboard.press("Enter")
    shows(page, '[[opening]]\nshape = "door"')
    expect(page.locator("#part")).to_have_value("opening.1")


def test_forms_reach_tables_within_tables(page):
    page.uncheck("#auto")
    page.select_option("#part", "opening.0")
    page.click('[id="more:opening.0"]')
    page.click('[id="table:opening.0.trim"]')
    type_in(page, "opening.0.trim.diameter", "16")
    expect(page.locator("#errors")).to_be_empty()
    page.select_option("#part", "stage.0")
    page.select_option('[id="key:stage.0.load.0.platen"]', "")
    expect(page.locator("#text")).not_to_have_value(re.compile("platen"))
    assert tomllib.loads(page.input_value("#text"))["opening"][0]["trim"] == {"diameter": 16}


def test_save_asks_before_it_overwrites_an_editor_s_change(page, served):
    type_in(page, "panel.height", "2.8 m")
    shows(page, "2.8 m")
    served.file.write_text(theirs := served.text + "# from an editor\n", "utf-8")
    page.click("#save")
    page.click("#conflict >> text=Cancel")
    assert served.file.read_text("utf-8") == theirs
    page.click("#save")
    page.click("text=Overwrite it")
    expect(page.locator("#name")).to_have_text("wall.toml")
    assert 'height = "2.8 m"' in served.file.read_text("utf-8")


def test_titles_and_names_stay_text(blank, served):
    markup = "<img src=x onerror=alert(1)>"
    text = served.text.replace("Bearing wall with a window", markup)
    served.file.write_text(text.replace("until =", f'name = "{markup}"\nuntil ='), "utf-8")
    blank.goto(served.address)
    peak(blank)
    expect(blank.locator("#part")).to_contain_text("<img")
    assert blank.locator("img").count() == 0
    with blank.expect_download(timeout=SOLVING) as report:
        blank.click("#report")
    html = Path(report.value.path()).read_text("utf-8")
    assert "&lt;img src=x" in html
    assert markup not in html


def test_the_page_is_refused_without_its_token(blank, served):
    assert blank.goto(served.address.partition("?")[0]).status == 403


def test_a_dropped_drawing(page):
    document, file = ezdxf.new(units=0), io.StringIO()
    document.modelspace().add_lwpolyline([(0, 0), (5, 0), (5, 3), (0, 3)], close=True)
    document.modelspace().add_circle((1, 1), 0.2)
    document.write(file)
    page.uncheck("#auto")
    page.evaluate(
        """content => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([atob(content)], "east.dxf"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        base64.b64encode(file.getvalue().encode()).decode(),
    )
    expect(page.locator("#dxf-account")).to_contain_text("--units m")
    page.fill("[name=units]", "m")
    expect(page.locator("#dxf-account")).to_contain_text("1 round opening")
    page.click("#dxf-use")
    shows(page, 'shape = "circle"\ncentre = [1000, 1000]\ndiameter = 400')


def test_a_stored_result(blank, serving, tmp_path):
    """A plain prism, so that the stress under the pointer is the load over the area."""
    case = {
        "panel": {"length": 1000, "height": 1000, "thickness": 100},
        "concrete": {"fc": 30},
        "support": [{"edge": "bottom", "fix": ["y"]}, {"point": [0, 0], "fix": ["x"]}],
        "stage": [{"load": [{"edge": "top", "force": [0, -2000]}]}],
    }
    result = rcpanel.run(case, out=tmp_path / "out")
    stored = (tmp_path / "out" / "case.toml").read_bytes()
    with serving(tmp_path, "out") as served:
        blank.goto(served.address)
        expect(blank.locator("#headline")).to_have_text("Highest load 2000 kN")
        blank.select_option("#field", "stress-y")
        expect(blank.locator("#legend")).to_contain_text("σy (MPa)")
        blank.hover("#drawing")
        expect(blank.locator("#values")).to_contain_text("σy−20 MPa")
        marker = blank.get_attribute("#curve circle", "transform")
        blank.press("#step", "ArrowLeft")
        expect(blank.locator("#caption")).to_contain_text(f"Step {result.steps - 1}:")
        expect(blank.locator("#curve circle")).not_to_have_attribute("transform", marker)
        width = blank.locator("#map").bounding_box()["width"]
        blank.click("#zoom-in")
        assert blank.locator("#map").bounding_box()["width"] == pytest.approx(1.4 * width, rel=0.02)
        blank.click("#save")
        expect(blank.locator("#name")).to_have_text("out.toml")
    assert (tmp_path / "out" / "case.toml").read_bytes() == stored


def test_the_checks_of_verify(blank, served):
    served.file.write_text(served.text.replace("size = 400", "size = 600"), "utf-8")
    blank.goto(served.address)
    blank.click("#verify")
    expect(blank.locator("#checks h3")).to_contain_text("Design resistance", timeout=SOLVING)
    expect(blank.locator("#checks table")).to_contain_text("strength")


def test_typing_in_the_text_outlives_a_slow_answer(page):
    page.uncheck("#auto")
    held = []
    page.route("**/edit?*", lambda route: held.append(route), times=1)
    type_in(page, "panel.thickness", "222")
    page.press("#text", "Control+End")
    page.keyboard.type("# note")
    held[0].continue_()
    shows(page, "thickness = 222")
    shows(page, "# note")
