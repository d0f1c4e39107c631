"""A test for chaos that costs two trajectories."""

from collections.abc import Mapping

import numpy as np

import trophic

_NUDGE = 1e-8
# As a share of the state's range. A stable cycle that passes close to a saddle gets to 1e-3.
_APART = 0.1


def runs_part(
    model: trophic.Model, start: Mapping[str, float], state: str, duration: float
) -> bool:
    """Whether two runs that start almost together are far apart in their last fifth."""
    one, other = (
        trophic.trajectory(
            model, duration / 5, start={**start, state: value}, transient=0.8 * duration
        )[state]
        for value in (start[state], (1 + _NUDGE) * start[state])
    )
    return bool(np.abs(one - other).max() > max(_APART * np.ptp(one), 1e4 * _NUDGE * one.max()))
