"""`[[bar]]` and `[[grid]]`, and the bars and hoops of other tables."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..units import Area, Fraction, Length, Point, Size, Strength
from .base import Count, Listed, Patch, Table
from .materials import Steel

Depths = Annotated[list[Length], Listed, Field(min_length=1, max_length=50)]
Edge = Literal["bottom", "top", "left", "right"]


End = Literal["straight", "hooked", "anchored"]
Ends = Annotated[list[End], Listed, Field(min_length=1, max_length=2)]


class Section(Table):
    """A cross-section given by `diameter` or `area`."""

    diameter: Size | None = None
    """Of one bar."""
    area: Area | None = None
    """Of one bar; that of its `diameter` if left out."""
    count: Count = 1
    """Number of bars."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if not self.given("diameter", "area"):
            raise ValueError("give `diameter` or `area`")
        return self

    @property
    def total_area(self) -> float:
        return self.count * (self.area or math.pi * (self.diameter or 0.0) ** 2 / 4)


class BarGroup(Section):
    """Like bars."""

    ends: Ends | None = None
    """How they end, or how each end does. Left out: anchored on the panel's outer edge, and else straight."""

    steel: Steel | None = None
    """In place of `[steel]`."""


class Bar(BarGroup):
    """Straight bars between two points."""

    start: Point = Field(alias="from")
    """One end."""
    to: Point
    """The other end."""
    z: Depths = Field(default_factory=lambda: [0.0])
    """Offset from the mid-plane, or a list of offsets that share the area."""
    prestress: Strength | None = None
    """The stress in the bonded bar before it is released onto the concrete, as the first stage starts."""


class Trimming(BarGroup):
    """Bars beside an opening; the count is for each side or corner."""

    cover: Size | None = None
    """From the opening to the centre of the bars; three diameters if left out."""
    anchorage: Size | None = None
    """Length past the opening at each end; forty diameters if left out."""
    z: Depths = Field(default_factory=lambda: [0.0])
    """Offset from the mid-plane, or a list of offsets that share the area."""


class Hoops(Table):
    """Closed ties, by `diameter` and `spacing`, or by volumetric `ratio`."""

    diameter: Size | None = None
    """Of the tie."""
    spacing: Size | None = None
    """Along the member. It is also the free length of the bars inside, for buckling."""
    legs: Count = 2
    """With `diameter`: the legs in each direction of the section."""
    ratio: Fraction | None = None
    """Volume of ties over that of the whole member or region, cover included; in place of `diameter`."""
    steel: Steel | None = None
    """In place of `[steel]`."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        self.one_of("diameter", "ratio")
        if self.diameter and not self.spacing:
            raise ValueError("hoops with a `diameter` need a `spacing`")
        return self


class Grid(Patch):
    """Evenly spaced bars: embedded one by one if given by diameter, smeared if given by ratio."""

    direction: Literal["both", "horizontal", "vertical"] = "both"
    """The way that the bars run."""
    diameter: Size | None = None
    """Of each bar."""
    spacing: Size | None = None
    """Between bars of one layer; the set is centred on its area."""
    count: Count | None = None
    """Bars in each layer and direction, in place of `spacing`."""
    cover: Size | None = None
    """With `count`: from the edge to the centre of the outer bars; half a spacing if left out."""
    ratio: Fraction | None = None
    """Steel over concrete area in each direction, all layers together, on the panel's own thickness."""
    z: Depths = Field(default_factory=lambda: [0.0])
    """Offset of the layer from the mid-plane, or a list of layers."""
    ends: Ends | None = None
    """How the bars end, at its outline and at openings. Left out: as for a `bar`."""
    steel: Steel | None = None
    """In place of `[steel]`."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        self.one_of("diameter", "ratio")
        if self.diameter:
            self.one_of("spacing", "count")
        elif self.given("spacing", "count", "cover"):
            raise ValueError("a grid with a `ratio` is smeared: leave out spacing, count and cover")
        return self
