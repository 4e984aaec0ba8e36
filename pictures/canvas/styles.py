"""What each thing looks like. The hues are Okabe and Ito's, and no two things differ by hue alone."""

from itertools import pairwise

from .page import INK, Style

BLUE, SKY, GREEN, VERMILION, PURPLE = "#0072b2", "#56b4e9", "#009e73", "#d55e00", "#9c3d74"
#: Its lightness rises steadily, so that it reads in grey.
COLOUR_MAP = "viridis"

CONCRETE = Style("concrete", 0, "none", 0.0, fill="#f8f7f5")
CRACKED = Style("cracked zone", 1, "none", 0.0, fill="#e7e4dd")
OUTLINE = Style("", 30, INK, 0.9)
MEMBER = Style("", 12, "#8a8a8a", 0.6)
FRP = Style("FRP", 4, GREEN, 0.5, fill="#d8f0e7")
FRP_LINE = Style("FRP bar or edge sheet", 32, GREEN, 2.0, dashed=True)
DEBONDED = Style("FRP debonded", 8, PURPLE, 0.7, fill="#f0d6e5", hatch=(45.0,))
CRUSHED = Style("crushed", 11, VERMILION, 0.8, fill="#fbd3b0", hatch=(45.0, -45.0))
SHEARED = Style("sheared or split", 10, "#a87400", 0.9, fill="#f7e58d", hatch=(-45.0,))
YIELDED = Style("bar yielded", 14, SKY, 3.6)
BAR = Style("bar", 15, "#b4c4d1", 0.45)
BAR_END = Style("bar, cut across", 15, "#7f95a8", 0.4, fill="#7f95a8", symbol="dot")
GRID_YIELDED = Style("smeared steel yielded", 16, BLUE, 0.4, fill=SKY, symbol="dot")
BROKEN = Style("steel broken", 40, BLUE, 2.0, symbol="cross")
PULLED_OUT = Style("bar pulls out", 40, BLUE, 1.6, fill="#ffffff", symbol="diamond")
FAILED = Style("place of failure", 42, "#c00000", 2.0, symbol="halo")
FRP_BROKEN = Style("FRP ruptured", 41, PURPLE, 1.4, fill="#ffffff", symbol="diamond")

#: The widths in mm that part the classes of crack. They are fixed, so that any two maps compare.
CRACK_LIMITS = (0.05, 0.1, 0.3, 1.0, 3.0)
CLOSED = Style("closed", 19, "#9a9a9a", 0.6, dashed=True)
CRACKS = tuple(
    Style(label, 20, colour, weight)
    for label, colour, weight in zip(
        [
            f"< {CRACK_LIMITS[0]:g}",
            *(f"{a:g}–{b:g}" for a, b in pairwise(CRACK_LIMITS)),
            f"> {CRACK_LIMITS[-1]:g}",
        ],
        ("#6e6e6e", "#333333", INK, INK, INK, INK),
        (0.45, 0.8, 1.3, 2.1, 3.2, 4.6),
        strict=True,
    )
)
