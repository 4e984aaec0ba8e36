"""`[[frp]]` and `[[frp_bar]]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..units import Angle, Energy, Length, Point, Size, Strength
from .bars import Edge, Section
from .base import Patch, Table


class Bonded(Table):
    """What FRP sheets and bars share."""

    name: str | None = None
    """Shown in messages."""
    E: Strength
    """Modulus along the fibres."""
    strength: Strength
    """Tensile strength."""
    stage: str | None = None
    """The stage at whose start it is bonded, free of strain; there from the start if left out."""
    anchorage: Literal["none", "ends", "full"] = "none"
    """`ends` stops debonding from the ends, and `full` all debonding. A wrap never debonds."""
    bond_energy: Energy | None = None
    """Fracture energy of the bond; derived from the concrete if left out."""
    bond_strength: Strength | None = None
    """Peak bond stress; derived from the concrete if left out."""


class Wrap(Table):
    """How a sheet goes round a pier, so that it confines it and cannot debond."""

    corner_radius: Annotated[Length, Field(ge=0)]
    """Of the rounded corners."""
    bolt_spacing: Size | None = None
    """Between through-bolts, which divide a wide pier into cells."""


class Frp(Bonded, Patch):
    """An FRP sheet or strip, on the faces or along an edge."""

    thickness: Size
    """Of one ply, in each fibre direction."""
    plies: Annotated[int, Field(ge=0, le=100, strict=True)] = 1
    """Number of plies on each face, or on the edge; 0 leaves the sheet out."""
    face: Literal["front", "back", "both"] = "both"
    """The front is the +z side. Not for a sheet on an `edge`."""
    angle: Angle = 0.0
    """Of the fibres, anticlockwise from x. On an `edge` they run along it."""
    bidirectional: bool = False
    """Whether as many fibres run at right angles."""
    width: Size | None = None
    """Of each strip, with `spacing`; or of the sheet on an `edge`."""
    spacing: Size | None = None
    """Between the centres of parallel strips."""
    edge: Edge | None = None
    """Bonds the sheet along this edge, such as a beam's soffit, and not on the faces."""
    span: tuple[Length, Length] | None = None
    """The stretch of the edge."""
    wrap: Wrap | None = None
    """Makes the sheet a wrap."""
    closed_side: Edge | None = None
    """Makes it a U-jacket: on this side of its outline it turns round the concrete, and cannot slip."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.edge and self.given("start", "points", "spacing", "wrap"):
            raise ValueError("a sheet on an `edge` takes `span` and `width`, not an outline, spacing or wrap")
        if not self.edge and self.span:
            raise ValueError("`span` needs an `edge`")
        if not self.edge and (self.width is None) != (self.spacing is None):
            raise ValueError("strips need both `width` and `spacing`")
        if self.width and self.spacing and self.width > self.spacing:
            raise ValueError("strips overlap: `width` must not exceed `spacing`")
        if self.closed_side and (self.edge or self.wrap or self.face != "both"):
            raise ValueError(
                "a U-jacket covers both faces; with `closed_side`, leave out face, edge and wrap"
            )
        if self.wrap and self.face != "both":
            raise ValueError('a wrap covers both faces; set face = "both"')
        return self


class FrpBar(Bonded, Section):
    """Near-surface-mounted FRP bars."""

    start: Point = Field(alias="from")
    """One end."""
    to: Point
    """The other end."""
    face: Literal["front", "back", "both"] = "both"
    """The front is the +z side; each face has `count` bars."""
    depth: Size | None = None
    """From the face to the bar's centre; one diameter if left out. For a shell or solid."""
