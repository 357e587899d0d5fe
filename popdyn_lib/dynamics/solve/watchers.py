"""What can interrupt a run. Each watcher says when it is next due, whether it has been crossed,
and what happens then."""

import math
from collections.abc import Callable

import numpy as np

from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.clock import Schedule
from popdyn_lib.dynamics.solve.coordinates import TINY, Rates

# The state at any moment within the last step, by the clock of the present stretch.
Path = Callable[[float | Array], Array]

# A stop is behind the run once it is within this share of the time on the clock.
_REACHED = 1e-13


class Watcher:
    """A watcher that never interrupts. Others override what they need."""

    has_margins = False

    def next_stop(self, t: float) -> float:
        """The next moment, known in advance, at which the run must stop."""
        return math.inf

    def margins(self, t: float, state: Array) -> list[float]:
        """Smooth measures of how far off a crossing is. A dip in one is looked at closely."""
        return []

    def has_crossed(self, t: float, state: Array) -> bool:
        return False

    def act(self, t: float, state: Array) -> None:
        """Take up what holds at the start or just after a stop. May change `state`."""

    def steer(self, rates: Rates, t: float, state: Array) -> Rates:
        """The rates until the next stop, given those of the watchers before this one."""
        return rates

    def correct(self, states: Array) -> None:
        """Remove the solver's round-off from a state, or from a column for each of several."""

    def note_step(self, start: float, end: float, path: Callable[[float], Array]) -> None:
        """Hear of a step that was accepted."""


class Clock(Watcher):
    """Stops the run wherever the rates may change abruptly with time."""

    def __init__(self, schedule: Schedule) -> None:
        self._stops = np.append(schedule.stops, math.inf)

    def next_stop(self, t: float) -> float:
        return float(self._stops[self._stops.searchsorted(t + _REACHED * abs(t), side="right")])


class Floor(Watcher):
    """Holds a population at zero for as long as its rate would take it below."""

    def __init__(self, populations: list[int]) -> None:
        self._populations = populations
        self._held: list[int] = []

    def act(self, t: float, state: Array) -> None:
        state[[i for i in self._populations if state[i] < TINY]] = 0

    def steer(self, rates: Rates, t: float, state: Array) -> Rates:
        self._free_rates, opening = rates, rates(t, state)
        # A fall as steep as N' = -N^0.1 ends within the last digits of the time.
        if spent := [
            i for i in self._populations if 0 < state[i] < -opening[i] * _REACHED * abs(t)
        ]:
            state[spent] = 0
            opening = rates(t, state)
        self._held = held = [i for i in self._populations if state[i] == 0 and opening[i] <= 0]

        def held_rates(t: float, state: Array) -> list[float]:
            values = rates(t, state)
            for i in held:
                values[i] = 0.0
            return values

        return held_rates if held else rates

    def correct(self, states: Array) -> None:
        states[self._held] = 0

    def has_crossed(self, t: float, state: Array) -> bool:
        if any(state[i] < 0 for i in self._populations):
            return True
        rates = self._free_rates(t, state) if self._held else []
        return any(rates[i] > 0 for i in self._held)
