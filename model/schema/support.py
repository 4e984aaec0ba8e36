"""`[[support]]` and `[[link]]`, and the places that they and loads act at."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..units import Length, Point, Spring, TurningSpring
from .bars import Edge
from .base import Listed, Table

Freedom = Literal["x", "y", "z", "rx", "ry", "rz"]
FREEDOMS: tuple[Freedom, ...] = ("x", "y", "z", "rx", "ry", "rz")


def _freedoms(value: Any) -> Any:
    if value in ("all", ["all"]):
        return list(FREEDOMS)
    return [value] if isinstance(value, str) else value


_AsFreedoms = BeforeValidator(_freedoms, json_schema_input_type=list[Freedom] | Freedom | Literal["all"])


class Place(Table):
    """Where something acts: on edges, along a line or at a point."""

    edge: Annotated[list[Edge], Listed, Field(min_length=1)] | None = None
    """An edge of the panel, or a list of them."""
    span: tuple[Length, Length] | None = None
    """The stretch of the edge; all of it if left out."""
    line: tuple[Point, Point] | None = None
    """The two ends of a straight line anywhere on the wall."""
    point: Point | None = None
    """A point on the wall; not for a link."""
    z: Length = 0.0
    """Offset from the mid-plane of what acts along x or y; beyond the faces, a rigid bracket."""

    @model_validator(mode="after")
    def _span_has_edge(self) -> Self:
        if self.span and not self.edge:
            raise ValueError("`span` needs an `edge`")
        return self


class Springs(Table):
    """The total stiffness of a support in each direction, spread evenly along it."""

    x: Spring | None = None
    """Force per movement along x."""
    y: Spring | None = None
    """Force per movement along y."""
    z: Spring | None = None
    """Force per movement along z."""
    rx: TurningSpring | None = None
    """Moment per radian about x, in a shell or solid."""
    ry: TurningSpring | None = None
    """Moment per radian about y, in a shell or solid."""


class Support(Place):
    """Holds the wall rigidly or on springs."""

    fix: Annotated[list[Freedom], _AsFreedoms] = Field(default_factory=list)
    """The movements that are held, or "all". With a platen, x and y are held at its centre only."""
    spring: Springs | None = None
    """Stiffness in directions that are not fixed."""
    platen: Literal["rigid"] | None = None
    """Keeps the line straight in the plane of the wall."""
    lift_off: bool = False
    """Across its edge the support, fixed or sprung, pushes but never pulls."""

    @model_validator(mode="after")
    def _holds(self) -> Self:
        self.one_of("edge", "line", "point")
        if not self.fix and not (self.spring and self.spring.given(*Springs.model_fields)):
            raise ValueError("give `fix` or `spring`")
        if self.platen and self.point:
            raise ValueError("a platen needs an `edge` or a `line`, not a `point`")
        if self.lift_off and self.spring and self.spring.given("rx", "ry"):
            raise ValueError(
                "`lift_off` takes no spring in turning; fix that way for a flat joint, or free it"
            )
        return self


class Link(Place):
    """Makes a line move as one, across gaps too: a drag strut or a floor that ties several walls."""

    direction: Literal["x", "y", "z"] = "x"
    """The movement that is shared."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        self.one_of("edge", "line")
        return self
