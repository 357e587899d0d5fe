"""What became of each run in a sweep, in a word or two."""

import numpy as np
from numpy.typing import NDArray

from popdyn_lib.core.base import system_of
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model
from popdyn_lib.dynamics.sweeping import Sweep


def outcomes(model: Model, runs: Sweep) -> NDArray[np.str_]:
    """Judged from the last two quarters of each run, so a run too short to settle can mislead."""
    states = np.stack([runs[name] for name in runs.names], axis=-1)
    third, fourth = np.array_split(states, 4, axis=-2)[2:]
    largest, swing = np.abs(states).max(axis=-2), np.ptp(fourth, axis=-2)
    # A variable that others feed, as they do a memory, is no species and cannot die out.
    species = np.array(vanishing(system_of(model), [*model.parameters.values()]))
    species |= not (species.any() or model.signed)
    gone = (fourth.max(axis=-2) <= 1e-6 * largest) & species
    rising = np.diff(fourth, axis=-2) > 0
    turns = (rising[..., 1:, :] != rising[..., :-1, :]).sum(axis=-2) >= 2
    lasting = turns & (swing > 1e-3 * largest) & (swing > 0.8 * np.ptp(third, axis=-2))

    def word(i: tuple[int, ...]) -> str:
        if np.isnan(states[i]).any():
            return "blow-up" if np.isfinite(runs.blow_up[i]) else "stopped"
        if gone[i].any() and gone[i][species].all():
            return "extinction"
        if gone[i].any():
            return f"{', '.join(np.array(runs.names)[gone[i]])} lost"
        return "cycle" if lasting[i].any() else "steady"

    return np.reshape([word(i) for i in np.ndindex(runs.blow_up.shape)], runs.blow_up.shape)
