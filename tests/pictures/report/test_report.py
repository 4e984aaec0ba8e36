import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from rcpanel.pictures.canvas.matplotlib_page import settings
from rcpanel.pictures.crack_map import CrackMap
from rcpanel.pictures.curve_chart import curve_chart
from rcpanel.pictures.export import render
from rcpanel.pictures.map_layout import views
from rcpanel.pictures.report.html import report_html
from rcpanel.results import validation
from rcpanel.results.wording import verdict

TITLE = '</title><script>document.title="run"</script> & $x^$ <b>壁'
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
DRIVE = """<script>
const seen = () => [...document.querySelectorAll(".frame")].filter((f) => f.offsetHeight > 100)
  .map((f) => f.querySelector("figcaption").textContent + "|" + marker.style.left);
addEventListener("load", () => {
  const found = { title: document.title, start: seen() };
  slider.value = 0; slider.dispatchEvent(new Event("input")); found.slid = seen();
  document.getElementById("to-peak").click(); found.back = seen();
  found.images = [...document.images].map((image) => image.naturalWidth > 0);
  found.fetched = performance.getEntriesByType("resource").length;
  document.body.textContent = JSON.stringify(found);
});
</script>"""


def words(page):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", page)).split())


@pytest.fixture(scope="module")
def report(wall, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    render(wall("shell", title=TITLE).run(folder, warnings=["<i>thin</i>"]))
    return folder / "report.html"


def test_the_verdict_comes_first_and_every_part_follows(report):
    page = report.read_text(encoding="utf-8")
    order = [
        "verdict",
        "model",
        "assumptions",
        "curve",
        "cracks",
        "frp",
        "cuts",
        "formulas",
        "convergence",
        "record",
    ]
    assert re.findall(r'<section id="(\w+)"', page)[:-1] == order
    for text in (
        "Peak load 120 kN Crushing at the bottom right corner The peak was passed",
        "ft 2.9 MPa fib Model Code 2010",
        "first crack push 1 60 kN 1 mm (50, 50)",
        "EN 1992-1-1 shear strength 111 kN outside its range",
        "x 120 kN −120 kN 0.0000%",
        "<i>thin</i>",
    ):
        assert text in words(page)
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert {"curve.png", "cracks.png", "frp.png"} <= {path.name for path in report.parent.iterdir()}


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_the_slider_works_offline_in_a_browser_and_the_title_stays_text(report, tmp_path):
    (tmp_path / "driven.html").write_text(report.read_text(encoding="utf-8") + DRIVE, encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [BROWSER, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    dom = subprocess.run(
        [*command, "--dump-dom", (tmp_path / "driven.html").as_uri()], capture_output=True, timeout=200
    )
    found = json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom.stdout.decode())[1]))
    assert found["title"] == TITLE
    (start,), (slid,) = found["start"], found["slid"]
    assert start.startswith("Step 3, the peak: 120 kN") and slid.startswith("Step 1: 60 kN")
    assert float(slid.split("|")[1][:-1]) < float(start.split("|")[1][:-1])
    assert found["back"] == [start]
    assert (found["images"], found["fetched"]) == ([True, True], 0)


@pytest.mark.parametrize("status", ["not_converged", "interrupted"])
def test_a_run_that_stopped_is_a_lower_bound_everywhere(wall, status):
    result = wall().run(status=status)
    with settings():
        curve = " ".join(text.get_text() for text in curve_chart(result).figure.axes[0].texts)
    cracks = " ".join(label.text for label in CrackMap(result, views(result)).page(3).labels)
    for text in (curve, cracks, words(report_html(result))):
        assert "Peak load at least 120 kN" in text and "lower bound" in text
        assert "the peak:" not in text and "peak was passed" not in text
    assert "at least 120 kN" in repr(result)


def test_the_report_gives_the_mesh_check_and_the_record_of_like_walls(wall, monkeypatch):
    figures = {"count": 10, "mean": 1.02, "cov": 0.18, "min": 0.7, "max": 1.4}
    records = [{"kind": kind, "description": f"{kind} walls", **figures} for kind in ("axial", "in-plane")]
    monkeypatch.setattr(validation, "records", lambda: records)
    result = wall().run()
    finer = {"size_mm": 50, "elements": 384, "peak_load_kn": 117.0, "status": "peak_passed", "change": -0.025}
    result.details = replace(result.details, mesh_check=finer)
    page = report_html(result)
    assert "384 elements of 50 mm give 117 kN, a change of -2.5%" in words(page)
    assert re.findall(r'<tr class="strong"><td class="l">([\w-]+) walls', page) == ["in-plane"]


def test_a_notebook_shows_the_verdict_and_two_pictures(wall):
    shown = wall().run(warnings=["<i>"])._repr_html_()
    assert "Peak load 120 kN" in shown and "<i>" not in shown
    assert shown.count('src="data:image/png;base64,iVBOR') == 2


def test_the_verdict_says_when_earlier_loads_stay_on(wall):
    made = wall()
    service = {"name": "service", "load": [{"edge": "top", "force": [0, -500]}]}
    assert 'the loads of stage "service" act too' in words(
        report_html(wall(stage=[service, *made.data["stage"]]).run())
    )
    assert verdict(made.run()).besides == ""
