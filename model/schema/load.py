"""The loads of a stage."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from ..units import Force, Length, Rigidity, Stress
from .base import Patch, Table
from .support import Place


class Movement(Table):
    """A prescribed displacement; a direction left out stays free."""

    x: Length | None = None
    """Along the wall."""
    y: Length | None = None
    """Upward."""
    z: Length | None = None
    """Toward the front."""


def _by_axis(value: Any) -> Any:
    return dict(zip("xyz", value, strict=False)) if isinstance(value, list) and len(value) <= 3 else value


_ByAxis = BeforeValidator(_by_axis, json_schema_input_type=Movement | list[Length])


Pressure = Annotated[
    Annotated[Stress, Tag("even")] | Annotated[tuple[Stress, Stress], Tag("ends")],
    Discriminator(lambda value: "ends" if isinstance(value, list | tuple) else "even"),
]


class LoadingBeam(Table):
    """An elastic beam between the jacks and the edge."""

    EI: Rigidity
    """Its bending stiffness in the plane of the wall."""
    jacks: Annotated[list[Length], Field(min_length=1, max_length=100)]
    """Their x, or y on an upright edge. They share the force across the edge equally."""


class Load(Place, Patch):
    """A force or displacement on a line or point, or a pressure on a face or a patch of it."""

    force: Annotated[list[Force], Field(min_length=2, max_length=3)] | None = None
    """The total, [x, y] or [x, y, z], spread evenly."""
    displacement: Annotated[Movement, _ByAxis] | None = None
    """Moves every point of the place, or a platen's centre, by this much, and holds it in later stages.

    On a place that a support holds it is a settlement.
    """
    face: Literal["front", "back"] | None = None
    """The face that a pressure acts on; the front is the +z side."""
    pressure: Pressure | None = None
    """Positive into the face; [bottom, top] varies linearly over the height of its outline."""
    over_openings: bool = False
    """Passes the pressure that falls on a door or window to its edges."""
    platen: Literal["rigid"] | None = None
    """Keeps the line straight in the plane of the wall."""
    beam: LoadingBeam | None = None
    """Applies the force through an elastic beam."""
    lift_off: bool = False
    """The platen, beam or displacement pushes on the edge, but never pulls."""

    @model_validator(mode="after")
    def _acts(self) -> Self:
        self.one_of("force", "displacement", "pressure")
        self.one_of("edge", "line", "point", "face")
        if (self.face is None) != (self.pressure is None):
            raise ValueError("`pressure` and `face` go together")
        if not self.face and self.given("start", "points"):
            raise ValueError("only a pressure takes `from`, `to` or `points`; use `line` or `span`")
        if self.given("platen", "beam") and not self.given("edge", "line"):
            raise ValueError("a platen or beam needs an `edge` or a `line`")
        if self.beam and (self.platen or not self.force or len(self.edge or []) != 1):
            raise ValueError("a `beam` takes a `force` on one `edge`, and no `platen`")
        if self.over_openings and not self.face:
            raise ValueError("`over_openings` is for a `pressure`")
        if self.lift_off and not self.given("platen", "beam", "displacement"):
            raise ValueError(
                "`lift_off` is for a `platen`, `beam` or `displacement`; a force acts as it is typed"
            )
        if not (any(self.vector) or self.moved_axes):
            raise ValueError("the load is zero; give it a size or remove it")
        return self

    @property
    def moved_axes(self) -> list[str]:
        """Those along which a displacement is prescribed."""
        return self.displacement.given("x", "y", "z") if self.displacement else []

    @property
    def pressures(self) -> tuple[float, float]:
        """At the lowest and the highest level of the outline."""
        return self.pressure if isinstance(self.pressure, tuple) else (self.pressure or 0.0,) * 2

    @property
    def vector(self) -> tuple[float, float, float]:
        """The force, displacement or mean pressure as [x, y, z]."""
        if self.force:
            return (self.force[0], self.force[1], self.force[2] if len(self.force) == 3 else 0.0)
        if move := self.displacement:
            return (move.x or 0.0, move.y or 0.0, move.z or 0.0)
        mean = sum(self.pressures) / 2 or self.pressures[0]
        return (0.0, 0.0, mean * (-1.0 if self.face == "front" else 1.0))
