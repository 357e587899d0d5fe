"""Bifurcation diagrams for the browser, which has no time to compute them during a drag."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from popdyn_lib.core.model import Model
from popdyn_lib.dynamics.bifurcation import Diagram, bifurcations
from popdyn_lib.dynamics.follow.envelope import envelopes


def diagrams_for(
    model: Model, panel: dict[str, Any], sliders: list[dict[str, Any]], scenes: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """One diagram for each setting of the other parameters that a button can load."""
    names, (across, up) = [*model.initial, *model.parameters], panel["variables"]
    (ends,) = [(slider["low"], slider["high"]) for slider in sliders if slider["index"] == across]
    others = [i for i in range(len(model.initial), len(names)) if i != across]
    settings = {tuple(scene["values"][i] for i in others): scene["values"] for scene in scenes}
    drawn = []
    for values in settings.values():
        case = model.replace(**dict(zip(names, values, strict=True)))
        drawn.append({"values": values} | _outlines(bifurcations(case, names[across], ends), up))
    return drawn


def _outlines(diagram: Diagram, index: int) -> dict[str, Any]:
    name = list(diagram.model.equations)[index]
    cycles = []
    for values, lows, highs in envelopes(diagram):
        found = np.flatnonzero(np.isfinite(lows[:, index]))
        for part in np.split(found, np.flatnonzero(np.diff(found) > 1) + 1):
            if len(part) > 1:
                x = np.r_[values[part], values[part[::-1]], values[part[0]]]
                y = np.r_[lows[part, index], highs[part[::-1], index], lows[part[0], index]]
                cycles.append({"x": _short(x), "y": _short(y)})
    return {
        "branches": [
            {"x": _short(branch.values[part]), "y": _short(branch[name][part]), "stable": stable}
            for branch in diagram.branches
            for stable, part in branch.stretches()
        ],
        "cycles": cycles,
        "points": [
            {"x": point.value, "y": point[name], "kind": point.kind.replace("hopf", "Hopf")}
            for point in diagram.points
        ],
    }


def _short(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.5g}") for value in values]
