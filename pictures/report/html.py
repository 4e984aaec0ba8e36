"""report.html: one file, with nothing to fetch."""

import base64
import math
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np

from ...results.folder import SIGNATURE
from ...results.measured_curve import MeasuredCurve
from ...results.solution import Solution
from ...results.storage import case_data, to_toml
from ...results.wording import Units, verdict
from ..canvas.matplotlib_page import encode, paint, settings
from ..canvas.page import MUTED, RULE, WIDTH, Label, Page, Style, round_values
from ..canvas.styles import BLUE
from ..crack_map import CrackMap
from ..curve_chart import curve_chart
from ..field_map import field_figure
from ..map_layout import telling_steps, views
from ..model_drawing import model_page
from .tables import key_figures, report_tables


def fill(template: str, **values: Any) -> str:
    def source(name: str) -> str:
        return (files(__package__) / "templates" / name).read_text(encoding="utf-8")

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(source), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template(template).render(**values)


def embedded(data: bytes, kind: str = "png") -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _convergence(result: Solution) -> Page:
    """A bar for each step: its iterations on the left, and its residual on the right."""
    page, history = Page(height=122), result.history
    width, bottom, tall = WIDTH / 2 - 70, 110.0, 84.0
    iterations = np.array([row.iterations for row in history], dtype=float)
    digits = np.log10(np.clip(np.nan_to_num([row.residual for row in history]), 1e-10, None))
    top = max(math.ceil(digits.max()), -8)
    charts = [
        ("Iterations", iterations, 0.0, max(iterations.max(), 3.0), "{:g}"),
        ("Out-of-balance force, relative", digits, -10.0, float(top), "1e{:g}"),
    ]
    bar = Style("", 2, BLUE, float(np.clip(0.7 * width / len(history), 0.3, 3.0)))
    for left, (title, values, low, high, form) in zip((45.0, WIDTH / 2 + 45), charts, strict=True):
        x = left + (np.arange(len(history)) + 0.5) / len(history) * width
        y = bottom - tall * (values - low) / (high - low)
        page.lines(bar, (np.array([[a, bottom], [a, b]]) for a, b in zip(x, y, strict=True) if b < bottom))
        page.lines(RULE, [np.array([[left, bottom - tall], [left, bottom], [left + width, bottom]])])
        page.labels.append(Label(left, 16, f"{title}, by step", 10))
        for tick in round_values(low, high, min(4, high - low)):
            level = bottom - tall * (tick - low) / (high - low) + 3
            page.labels.append(Label(left - 5, level, form.format(tick), 8.5, "right", MUTED))
        for tick in round_values(0, max(len(history) - 1, 1), min(6, len(history) - 1))[: len(history)]:
            page.labels.append(
                Label(x[int(tick)], bottom + 13, str(history[int(tick)].step), 8.5, "center", MUTED)
            )
    return page


def report_html(
    result: Solution,
    test: MeasuredCurve | None = None,
    cracks: CrackMap | None = None,
    frp_png: bytes | None = None,
) -> str:
    """`cracks` and `frp_png` save making them again, where the caller has them."""
    units, cracks = Units(result.case.units), cracks or CrackMap(result, views(result))
    with settings():
        chart = curve_chart(result, test, heading=False)
        curve = encode(chart.figure, "svg")
        frp_png = frp_png or frp_picture(result)
    peak = result.nearest_stored(result.details.peak_step)
    frames = [
        {
            "peak": step == peak,
            "caption": (caption := cracks.caption(step)),
            "svg": cracks.page(step, heading=False).svg(caption),
            "place": chart.places.get(step),
        }
        for step in telling_steps(result, 24 if len(result.geometry.cells) < 5000 else 8)
    ]
    return fill(
        "report.html",
        result=result,
        title=result.case.title or "Wall analysis",
        signature=SIGNATURE,
        version=version("rcpanel"),
        units=units,
        verdict=verdict(result),
        figures=key_figures(result, units),
        model=model_page(result.case, result.geometry, heading=False).svg("The model"),
        curve=embedded(curve, "svg+xml"),
        test=test,
        frames=frames,
        frp=frp_png and embedded(frp_png),
        convergence=_convergence(result).svg("Iterations and residual of each step"),
        case_text=to_toml(case_data(result.case)),
        **report_tables(result, units),
    )


def frp_picture(result: Solution) -> bytes | None:
    """How hard the FRP works at the peak; None for a wall without any."""
    if not len(result.geometry.frp):
        return None
    step = result.nearest_stored(result.details.peak_step)
    return encode(field_figure(result, "frp-utilisation", views(result)[:2], step))


def notebook_html(result: Solution) -> str:
    """The verdict, the curve and the cracks at the peak."""
    with settings():
        page = CrackMap(result, views(result)).page(result.nearest_stored(result.details.peak_step))
        figures = {"Load against displacement": curve_chart(result).figure, "Cracks at the peak": paint(page)}
        pictures = {name: embedded(encode(figure, dpi=110)) for name, figure in figures.items()}
    return fill("notebook.html", verdict=verdict(result), warnings=result.warnings, pictures=pictures)
