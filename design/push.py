"""A wall under a push in its plane: the forces on it, and the push that breaks it in bending."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from .actions import Force, Loading, is_scaled, is_top_guided
from .section import Section, aci_design_moment, bending_strength, eurocode_moment
from .shear import ShearWall
from .spans.en1992 import DESIGN
from .wall import TOLERANCE, Wall, extent

#: A section's moment strength under an axial force; None if that force alone breaks it.
MomentRule = Callable[[Section, float], float | None]
_END_ZONE = 0.15  # of a rectangular wall's length: its bars there are not web steel


def nominal_moment(section: Section, axial: float) -> float | None:
    state = bending_strength(section, axial)
    return state.moment if state else None


NOMINAL_MOMENTS: dict[str, MomentRule] = {"EC8": eurocode_moment}
DESIGN_MOMENTS: dict[str, MomentRule] = {
    "ACI 318": aci_design_moment,
    "Chandra-Teng": aci_design_moment,
    "EC8": partial(eurocode_moment, factors=DESIGN),
}


@dataclass(frozen=True)
class Push:
    """One wall pushed toward `way`. The forces of `pattern` sum to a base shear of 1 N that way."""

    wall: Wall
    way: float
    standing: list[Force]
    pattern: list[Force]

    @cached_property
    def height(self) -> float:
        """Of the highest lateral load above the base."""
        return max(force.ys[1] for force in self.pattern if force.fx) - self.wall.base

    @cached_property
    def guided(self) -> bool:
        return is_top_guided(self.wall)

    def axial(self, level: float) -> float:
        return -float(sum(force.above(level).fy for force in self.standing))

    def moment(self, forces: list[Force], level: float) -> float:
        """About the wall's centre at a level, in the sense of the push."""
        above = [force.above(level) for force in forces]
        turning = sum(f.fx * (f.y - level) - f.fy * (f.x - self.wall.centre) for f in above)
        if self.guided:
            turning -= sum(force.fx for force in above) * self.height / 2
        return self.way * turning

    @cached_property
    def sections(self) -> list[Section]:
        """The net section of each of the wall's bands."""
        return [self.wall.section((low + high) / 2) for low, high in self.wall.levels]

    def flexural_strength(self, rule: MomentRule = nominal_moment) -> float:
        """The base shear at which the weakest level section crushes; infinite if the push bends none."""
        least = math.inf
        for (low, high), section in zip(self.wall.levels, self.sections, strict=True):
            if not section.blocks:
                return 0.0
            for level in (low, high) if self.guided else (low,):
                lever = self.moment(self.pattern, min(level, self.wall.base + self.height - TOLERANCE))
                if level > self.wall.base + self.height or abs(lever) < TOLERANCE:
                    continue
                sense = math.copysign(1.0, lever)
                strength = rule(section.facing(self.way * sense), self.axial(low))
                standing = sense * self.moment(self.standing, low)
                other_way = (
                    rule(section.facing(-self.way * sense), self.axial(low)) if standing < 0 else math.inf
                )
                if strength is None or other_way is None or other_way < -standing:
                    return 0.0  # the earlier stages break it
                least = min(least, max(strength - standing, 0.0) / abs(lever))
        return least

    @cached_property
    def solid_section(self) -> Section:
        """The lowest section, without its openings and facing the push."""
        return self.wall.section(sum(self.wall.levels[0]) / 2, solid=True).facing(self.way)

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The length of the column or end zone on the tension side, and on the compression side."""
        left, right = (column or _END_ZONE * self.wall.length for column in self.wall.columns)
        return (left, right) if self.way > 0 else (right, left)

    @property
    def column_steel(self) -> float:
        return sum(
            bar.area for bar in self.solid_section.bars if bar.at <= self.ends[0] - self.wall.length / 2
        )

    @property
    def net_share(self) -> float:
        """The share of the length that is left at the level where the openings are widest."""
        return min(extent(block[:2] for block in part.blocks) for part in self.sections) / self.wall.length

    @cached_property
    def shear_wall(self) -> ShearWall:
        wall, section = self.wall, self.solid_section
        low, high = self.ends[0] - wall.length / 2, wall.length / 2 - self.ends[1]
        web_bars = [bar for bar in section.bars if low < bar.at < high]
        web_area = max(high - low, TOLERANCE) * wall.web.width
        return ShearWall(
            length=wall.length,
            height=self.height,
            thickness=wall.web.width,
            fc=wall.web.fc,
            area=section.gross_area,
            shear_span=abs(self.moment(self.pattern, wall.base)),
            axial=self.axial(wall.base),
            horizontal=wall.horizontal_steel / wall.web.width,
            vertical=sum(bar.area * bar.fy for bar in web_bars) / web_area,
            vertical_ratio=sum(bar.area for bar in web_bars) / web_area,
        )


def base_shear(wall: Wall, forces: list[Force]) -> float:
    """Along x."""
    return sum(force.above(wall.base).fx for force in forces)


def read_pushes(wall: Wall, loading: Loading, *, reverse: bool = False) -> list[Push]:
    """The push on each separate wall. They share the vertical load by length, each at its own centre."""
    shear, standing = base_shear(wall, loading.pattern), loading.standing
    way = math.copysign(1.0, -shear if reverse else shear)
    pattern = [f._replace(fx=f.fx * way / shear, fy=f.fy * way / shear) for f in loading.pattern]
    if not is_scaled(wall.case.stage[-1]) and not wall.case.stage[-1].load[0].displacement:
        standing = standing + [force._replace(fx=0.0) for force in loading.pattern]
        pattern = [force._replace(fy=0.0) for force in pattern]
    parts = wall.separate_walls
    if len(parts) == 1:
        return [Push(parts[0], way, standing, pattern)]
    pushes, total = [], sum(part.length for part in parts)
    for part in parts:
        share, span = part.length / total, (part.left, part.right)
        own = [force._replace(xs=span, fx=force.fx * share, fy=force.fy * share) for force in standing]
        pushes.append(Push(part, way, own, [force._replace(xs=span) for force in pattern]))
    return pushes
