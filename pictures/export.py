"""Writes pictures, animations and the report of a stored result."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from ..model.errors import InputError
from ..results.folder import PICTURES, SIGNATURE, check_picture, claim, write_picture
from ..results.measured_curve import MeasuredCurve
from ..results.solution import Solution
from .canvas.matplotlib_page import encode, paint, settings
from .crack_map import CrackMap
from .curve_chart import curve_chart
from .field_map import field_figure
from .fields import available
from .map_layout import telling_steps, views
from .plane_views import Sheet
from .report.html import frp_picture, report_html

_ANIMATION_FRAMES = 24


def render(result: Solution, test: MeasuredCurve | None = None) -> None:
    """Write curve.png, cracks.png, report.html and, if there is FRP, frp.png into the result's folder."""
    if (folder := result.folder) is None:
        return

    def write(name: str, data: bytes) -> None:
        write_picture(folder / name, data)

    names = ["curve.png", "cracks.png", "report.html", *["frp.png"][: len(result.geometry.frp)]]
    for name in names:
        check_picture(folder / name)
    claim(folder, names)
    with settings():
        write("curve.png", encode(curve_chart(result, test).figure))
        cracks = CrackMap(result, views(result))
        write("cracks.png", encode(paint(cracks.page(result.nearest_stored(result.details.peak_step)))))
        if frp := frp_picture(result):
            write("frp.png", frp)
    write("report.html", report_html(result, test, cracks, frp).encode())


def small_crack_map(result: Solution) -> bytes:
    """The cracks at the peak as a PNG of few colours, for pages that show hundreds."""
    with settings():
        page = CrackMap(result, views(result)).page(
            result.nearest_stored(result.details.peak_step), heading=False
        )
        picture = Image.open(io.BytesIO(encode(paint(page), dpi=85)))
    file = io.BytesIO()
    picture.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()


def export(
    result: Solution, path: Path, field: str, shown: list[Sheet], step: int, test: MeasuredCurve | None = None
) -> None:
    """Write a field or the curve as .png or .svg, a field through the run as .gif, or the report as .html."""
    kind = path.suffix[1:].lower()
    if kind not in ("png", "svg", "gif", "html") or (field, kind) == ("curve", "gif"):
        kinds = ".png or .svg" if field == "curve" else ".png, .svg, .gif or .html"
        raise InputError(f"end the name with {kinds}", source=str(path))
    check_picture(path)
    with settings():
        if kind == "html":
            data = report_html(result, test).encode()
        elif field == "curve":
            data = encode(curve_chart(result, test).figure, kind)
        elif kind == "gif":
            data = _animation(result, _figures(result, field, shown, scale_step=step))
        else:
            data = encode(_figures(result, field, shown)(step), kind)
    write_picture(path, data)


def export_usual(
    result: Solution,
    folder: Path,
    field: str | None,
    place: str,
    shown: list[Sheet],
    step: int,
    test: MeasuredCurve | None,
) -> Iterator[Path]:
    """Write one field or the usual ones as PNG and SVG, and the first as a GIF. `place` goes in the names."""
    usual = [
        name
        for name in ("cracks", "strain-max", "strain-min", "frp-strain")
        if name in available(result.geometry)
    ]
    fields = [field] if field else usual
    stems = {name: "curve" if name == "curve" else f"{name}{place}-step-{step}" for name in fields}
    files = {f"{stems[name]}.{kind}": name for name in fields for kind in ("png", "svg")}
    if fields[0] != "curve":
        files[f"{fields[0]}{place}.gif"] = fields[0]
    paths = {folder / PICTURES / file: name for file, name in files.items()}
    for path in paths:
        check_picture(path)
    for path, name in paths.items():
        export(result, path, name, shown, step, test)
        yield path


def _figures(
    result: Solution, field: str, shown: list[Sheet], scale_step: int | None = None
) -> Callable[[int], Figure]:
    if field == "cracks":
        cracks = CrackMap(result, shown)
        return lambda step: paint(cracks.page(step))
    return lambda step: field_figure(result, field, shown, step, scale_step)


def _animation(result: Solution, figure_at: Callable[[int], Figure]) -> bytes:
    steps = telling_steps(result, _ANIMATION_FRAMES)
    pictures = [Image.open(io.BytesIO(encode(figure_at(step), dpi=100))) for step in steps]
    frames = [Image.new("RGB", max(picture.size for picture in pictures), "white") for _ in steps]
    for frame, picture in zip(frames, pictures, strict=True):
        frame.paste(picture)
    pauses = [1500 if step in (result.details.peak_step, steps[-1]) else 300 for step in steps]
    file = io.BytesIO()
    frames[0].save(
        file, "GIF", save_all=True, append_images=frames[1:], duration=pauses, loop=0, comment=SIGNATURE
    )
    return file.getvalue()
