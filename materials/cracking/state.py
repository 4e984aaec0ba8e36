"""What a point of the default concrete remembers.

Tension belongs to a plane, and stays with it when the principal axes turn or swap. Crushing belongs to no
plane: it goes with the rank of a principal strain, the most tensile first.
"""

import numpy as np

from ..law import record

#: What a principal direction meets in a step. It is set from a forecast of the step's end, and then held.
SETTING = record(
    "crack",  # which of the point's cracks it opens, or would form
    "cracking_loss",  # the share of ft lost to lateral compression
    "band",  # mm, the length that one crack's opening is spread over
    "to_major",  # cos² of its angles to the bars' two axes
    "to_minor",
    "by_interlock",  # the most tension between cracks that shear on them can pass on
    "by_strut",  # the tension that needs no bars here, since a strut balances it along them
    "gain",  # relative change of compressive strength by lateral stress
    "weakening",  # the share of the compressive stress that lateral cracks take away
    "pressure",  # confining stress from the other two directions, over fc
)
CRUSHING = record(
    "damage",
    "band",
    "plastic",  # permanent compressive strain, positive
    "reached",  # largest compressive strain over that at the peak
    "peak_weakening",  # the weakening when the peak was passed
    "last_stress",
)
CRACK = record(
    *("x", "y", "z"),  # its normal
    "damage",  # 0 until it has formed
    "cracking_loss",
    "cell",  # mm, the cell's width across it
    "widest",  # mm, so far
    "slid",  # mm, in either direction
)


def _state(dimensions: int) -> np.dtype:
    components = 3 * (dimensions - 1)
    return record(
        ("settings", SETTING, dimensions),
        ("slip_mode", float, components),  # the strain of a unit slip on the crack that may slip in this step
        "slip_strength",  # the shear that it carries; 0 if there is none
        "slip_start",  # the shear at which its faces go on sliding, on the way to that strength
        "slip_modulus",  # and how fast that grows with the strain of slip
        *("slip_crack", "slip_band"),  # which crack it is, and the length that its slip is spread over
        "section_strength",  # the shear that it may carry as part of a section; 0 if there is no such limit
        *("used_major", "used_minor"),  # the share of the bars' strength that is in use, along their axes
        "opening",  # the largest principal strain beyond that of cracking
        "gathered",  # the share of it that the concrete around falls short of
        ("permanent", float, components),  # strain by crushing and by slip
        "section_slip",  # the shear strain by which that section has slipped
        ("crushing", CRUSHING, dimensions),
        ("cracks", CRACK, dimensions),
    )


STATES = {dimensions: _state(dimensions) for dimensions in (2, 3)}
