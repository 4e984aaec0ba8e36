"""The window of `rcpanel view`."""

import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.ticker import MaxNLocator

from ...results.measured_curve import MeasuredCurve
from ...results.solution import Solution
from ...results.wording import Units, displacement_axis, step_caption, verdict
from ..canvas import styles
from ..canvas.page import ALERT, INK, MUTED
from ..fields import available
from ..map_layout import FACES
from .scene import Choice, Scene

# VTK's sliders follow the pointer only in a view that starts at the window's corner, so the wall's does.
_WALL, _CURVE = 0, 1
_SIZE = (1280, 660)
_BUTTON, _ROW = 18, 26
_SLIDER = {
    "color": MUTED,
    "interaction_event": "always",
    "title_height": 0.02,
    "slider_width": 0.03,
    "tube_width": 0.014,
}


class Viewer:
    """Buttons on the left, the wall over its sliders in the middle, and the curve on the right."""

    def __init__(self, result: Solution, choice: Choice, test: MeasuredCurve | None = None) -> None:
        self.choice = choice
        self._result, self._scene, self._units = result, Scene(result), Units(result.case.units)
        self.plotter: Any = pv.Plotter(
            shape=(1, 2), col_weights=[97, 43], border=False, window_size=list(_SIZE), title="rcpanel"
        )
        self.plotter.set_background("white")
        #: The wall's actors, the sliders, and the centre of each button in pixels, by name.
        self.actors: dict[str, Any] = {}
        self.sliders: dict[str, Any] = {}
        self.buttons: dict[str, tuple[int, int]] = {}
        self._next_row = _SIZE[1] - 40
        self._ready = False
        self._add_curve(test)
        self._add_buttons()
        self._add_sliders()
        self._ready = True
        self.choose()
        self._look()
        self.plotter.camera.SetWindowCenter(-0.17, 0.0)

    def choose(self, **changes: Any) -> None:
        """Change what is shown, and draw it."""
        if not self._ready:  # a slider reports its value as it is made
            return
        turned = changes.get("face", self.choice.face) != self.choice.face
        self.choice, plotter = replace(self.choice, **changes), self.plotter
        plotter.subplot(0, _WALL)
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title, render=False)
        for actor in self.actors.values():
            plotter.remove_actor(actor, reset_camera=False, render=False)
        self.actors = {
            name: plotter.add_mesh(mesh, reset_camera=False, render=False, **look)
            for name, mesh, look in self._scene.items(self.choice)
        }
        self._write("caption", self._caption(), (0.19, 0.98), INK)
        self.sliders["step"].GetRepresentation().SetValue(self.choice.step)
        row = self._result.at(self.choice.step)
        self.marker.update(
            [row.displacement_mm / self._units.length.size], [row.load_kn / self._units.force.size]
        )
        self.marker.visible = row.stage in self._result.reported_stages
        if turned:
            self._look()
        plotter.render()

    def _caption(self) -> str:
        choice, length = self.choice, self._units.length
        notes = [f"{choice.face} face"] if self._result.geometry.kind == "shell" else []
        scale = ""
        if choice.field == "cracks":
            state = self._result.fields(choice.step)
            notes += [f"widest crack {(state.crack_width * state.active).max():.2g} mm", "orange is crushed"]
            limits = ", ".join(f"{limit:g}" for limit in styles.CRACK_LIMITS)
            scale = f"Lines thicken at widths of {limits} mm"
        if choice.deformed:
            notes.append(f"displacements × {self._scene.magnification:g}")
        if choice.clip:
            notes.append(f"cut at {'xyz'[choice.clip[0]]} = {length(choice.clip[1])}")
        return f"{step_caption(self._result, choice.step)}\n{', '.join(notes)}\n{scale}"

    def _write(self, name: str, text: str, place: tuple[float, float], colour: str) -> None:
        # VTK's font has no minus sign, and VTK takes dollar signs and bars for markup.
        text = text.translate(str.maketrans("−$|", "-  "))
        actor = self.plotter.add_text(
            text, position=place, font_size=8, color=colour, name=name, viewport=True, render=False
        )
        actor.prop.justification_vertical = "top"
        actor.prop.SetLineSpacing(1.4)

    def _look(self) -> None:
        self.plotter.subplot(0, _WALL)
        self.plotter.camera.view_angle = 30.0
        way = np.array([0.6, 0.4, 1.0] if self._result.geometry.kind == "solid" else [0.0, 0.0, 1.0])
        self.plotter.view_vector(
            way * (1, 1, 1 if self.choice.face == "front" else -1), (0, 1, 0), render=False
        )
        self.plotter.camera.view_angle = 37.0  # wider than it was fitted to, which leaves room for the text

    def _add_curve(self, test: MeasuredCurve | None) -> None:
        result, length, force = self._result, self._units.length, self._units.force
        chart = pv.Chart2D(size=(0.96, 0.6), loc=(0.02, 0.1))
        chart.x_label, chart.y_label = displacement_axis(result), f"Load ({force.name})"
        for stage in result.reported_stages:
            x, y = result.stage_curve(stage)
            chart.line(
                x / length.size,
                y / force.size,
                color=styles.BLUE,
                width=2.0,
                label="analysis" if test else "",
            )
        if test:
            chart.line(
                test.displacement_mm / length.size,
                test.load_kn / force.size,
                color=styles.VERMILION,
                style="--",
                label="test",
            )
        self.marker = chart.scatter([0.0], [0.0], color=INK, size=14)
        drawn = list(chart.plots())
        for axis, name in ((chart.x_axis, "x"), (chart.y_axis, "y")):
            values = np.concatenate([getattr(plot, name) for plot in drawn])
            ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(1.05 * values.min(), 1.05 * values.max())
            axis.range, axis.tick_count = [float(ticks[0]), float(ticks[-1])], len(ticks)
        self.plotter.subplot(0, _CURVE)
        self.plotter.add_chart(chart)
        said = verdict(result)
        lines = [
            line
            for text in (result.case.title, said.load, said.standing, said.sheared, said.besides)
            for line in textwrap.wrap(text, 44, max_lines=2)
        ]
        self._write("verdict", "\n".join(lines), (0.04, 0.98), ALERT if result.lower_bound else INK)

    def _add_button(self, label: str, on: bool, callback: Callable[[bool], None]) -> Any:
        self.buttons[label] = (12 + _BUTTON // 2, self._next_row + _BUTTON // 2)
        self.plotter.add_text(label, position=(_BUTTON + 20, self._next_row - 2), font_size=8, color=INK)
        look = {"size": _BUTTON, "border_size": 2, "color_on": styles.BLUE, "color_off": "white"}
        widget = self.plotter.add_checkbox_button_widget(
            callback, value=on, position=(12, self._next_row), background_color="grey", **look
        )
        self._next_row -= _ROW
        return widget

    def _add_one_of(self, labels: list[str], chosen: str, callback: Callable[[str], None]) -> None:
        def pick(label: str, _: bool) -> None:
            for name, widget in widgets.items():
                widget.GetRepresentation().SetState(name == label)
            callback(label)

        widgets = {label: self._add_button(label, label == chosen, partial(pick, label)) for label in labels}
        self._next_row -= _ROW // 2

    def _add_buttons(self) -> None:
        geometry, choice = self._result.geometry, self.choice
        self.plotter.subplot(0, _WALL)
        self._add_one_of(available(geometry), choice.field, lambda field: self.choose(field=field))
        if geometry.kind != "membrane":
            self._add_one_of(list(FACES), choice.face, lambda face: self.choose(face=face))
        if geometry.kind == "solid":
            cuts = ["whole", "cut x", "cut y", "cut z"]
            chosen = cuts[choice.clip[0] + 1 if choice.clip else 0]
            self._add_one_of(cuts, chosen, lambda label: self._clip(cuts.index(label) - 1))
        for name, there in (("deformed", True), ("bars", len(geometry.bars)), ("frp", len(geometry.frp))):
            if there:
                self._add_button(name, getattr(choice, name), partial(self._switch, name))

    def _switch(self, name: str, on: bool) -> None:
        self.choose(**{name: on})

    def _clip(self, axis: int) -> None:
        """Cut across an axis where the slider stands; -1 shows the whole."""
        along = self._result.geometry.nodes[:, axis]
        share = self.sliders["cut"].GetRepresentation().GetValue()
        self.choose(clip=None if axis < 0 else (axis, float(along.min() + share * np.ptp(along))))

    def _add_slider(
        self,
        name: str,
        callback: Callable[[float], None],
        span: tuple[float, float],
        value: float,
        end: float,
    ) -> None:
        start = 0.22 if name == "step" else 0.74
        self.sliders[name] = widget = self.plotter.add_slider_widget(
            callback, span, value=value, title=name, pointa=(start, 0.07), pointb=(end, 0.07), **_SLIDER
        )
        widget.GetRepresentation().ShowSliderLabelOff()
        widget.GetRepresentation().SetSliderLength(0.015)
        widget.GetRepresentation().SetEndCapLength(0.003)
        widget.SetAnimationModeToJump()

    def _add_sliders(self) -> None:
        stored, geometry = self._result.stored_steps, self._result.geometry
        self.plotter.subplot(0, _WALL)

        def go_to(value: float) -> None:
            if (step := self._result.nearest_stored(round(value))) != self.choice.step:
                self.choose(step=step)

        def go_on(by: int) -> None:
            go_to(stored[int(np.clip(stored.index(self.choice.step) + by, 0, len(stored) - 1))])

        def move_cut(_: float) -> None:
            if self._ready and self.choice.clip:
                self._clip(self.choice.clip[0])

        solid = geometry.kind == "solid"
        self._add_slider(
            "step",
            go_to,
            (stored[0], max(stored[-1], stored[0] + 1)),
            self.choice.step,
            0.66 if solid else 0.93,
        )
        self.plotter.add_key_event("Left", lambda: go_on(-1))
        self.plotter.add_key_event("Right", lambda: go_on(1))
        if solid:
            axis, position = self.choice.clip or (2, 0.0)
            along = geometry.nodes[:, axis]
            self._add_slider("cut", move_cut, (0.001, 0.999), (position - along.min()) / np.ptp(along), 0.93)
