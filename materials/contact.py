"""A joint that pushes but never pulls, and grips only while it is closed.

Its strains are the gap and the slip, and its weight is the stiffness when closed.
"""

import numpy as np

from .law import Batch, Floats, Ints, Request, named, record

_STATE = record("open", "slid")


class Contact:
    state_size = 2
    lagged = slice(1)  # whether it grips in a step is settled by the forecast, so that the step has an energy

    def respond(self, batch: Batch, request: Request) -> None:
        (gap, slip), past = batch.strain.T, named(batch.state, _STATE)
        grip = 1 - past["open"]
        batch.stress[:, 0], batch.stress[:, 1] = np.minimum(gap, 0.0), grip * (slip - past["slid"])
        batch.tangent[:, 0, 0], batch.tangent[:, 1, 1] = (gap <= 0) + 1e-9, grip + 1e-9
        if request.finish:
            new = named(batch.trial, _STATE)
            new["open"], new["slid"] = gap > 0, np.where(grip, past["slid"], slip)

    def utilisation(self, group: Ints, stress: Floats) -> float:
        return 0.0
