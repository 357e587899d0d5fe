"""Integration one step at a time, for runs that switch, reach zero or break down.

The run is cut into stretches on which the rates are smooth. Each has its own clock, starting at
zero, so that it can resolve events far shorter than the time already run.
"""

import math
import warnings

import numpy as np
from scipy.integrate import LSODA, Radau

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array, System
from popdyn_lib.dynamics.regime_log import Path, RegimeLog
from popdyn_lib.dynamics.solve import breakdown
from popdyn_lib.dynamics.solve.coordinates import FALL, TINY, Coordinates
from popdyn_lib.dynamics.solve.regimes import choices

_RESOLUTION = 1e-13  # a step this small a fraction of the clock makes no progress
_MOST_SETBACKS = 1000  # a run can creep for ever along the edge of where its rates are defined
_MOST_RESTARTS = 40
_MOST_STEPS = 2_000_000


def longest_step(system: System, span: float) -> float:
    """A solver at rest takes huge steps, and would stride over a season set by the clock."""
    return span / 1000 if system.depends_on_time else span


class _UndefinedRate(Exception):
    """The solver tried a state, `ahead` on its own clock, at which a rate is not finite."""

    def __init__(self, ahead: float, state: Array) -> None:
        self.ahead, self.state = ahead, state.copy()


class Stepper:
    """One watched run. After `run`, see `log`, `blow_up` and `warning`."""

    def __init__(self, coordinates: Coordinates, times: Array, tolerance: float) -> None:
        self.coordinates, self.times, self.tolerance = coordinates, times, tolerance
        if choices(coordinates.system):  # an early error shifts every later switch
            self.tolerance = max(tolerance / 30, 1e-13)
        self.t, self.state = float(times[0]), coordinates.start.copy()
        self.log = RegimeLog(coordinates, times)
        self.rates = self.log.rates()
        self.held: list[int] = []
        self.method, self.restarts = LSODA, 0
        self.outputs = [self.state.copy()]
        self.history = [(self.t, self.state)]
        self.blow_up: float | None = None
        self.warning = ""

    def run(self) -> Array:
        """The state at each output time, as far as the run gets."""
        span, end = self.times[-1] - self.times[0], self.times[-1]
        usual = limit = longest_step(self.coordinates.system, span)
        setbacks = 0
        while len(self.outputs) < len(self.times) and not self.warning:
            origin = self.t
            if end - origin <= _RESOLUTION * max(span, abs(end)):
                self.outputs += [self.state] * (len(self.times) - len(self.outputs))
                break
            try:
                self._stretch(
                    min(end - origin, 8 * limit) if limit < usual else end - origin, limit
                )
                limit = min(usual, 16 * limit)
            except _UndefinedRate as trial:
                # Perhaps only the trial step went too far: approach the place more slowly.
                limit = min(limit, origin + trial.ahead - self.t) / 4
                setbacks += 1
                if (
                    setbacks > _MOST_SETBACKS
                    or limit <= _RESOLUTION * (self.t - self.times[0])
                    or limit < 1e-30 * span
                ):
                    self._break_down(origin + trial.ahead, trial.state)
        return np.array(self.outputs)

    def _free_rates(self, t: float, state: Array) -> list[float]:
        try:
            return list(self.rates(state, t))
        except ValueError:
            # A step may overshoot zero, where sqrt(N) has no value.
            clipped = state.copy()
            clipped[self.coordinates.plain] = np.maximum(state[self.coordinates.plain], 0)
            return list(self.rates(clipped, t))

    def _rates(self, origin: float, clock: float, state: Array) -> list[float]:
        try:
            rates = self._free_rates(origin + clock, state)
        except (ArithmeticError, ValueError):
            raise _UndefinedRate(clock, state) from None
        if not math.isfinite(sum(rates)):
            raise _UndefinedRate(clock, state)
        return rates

    def _stretch(self, length: float, limit: float) -> None:
        """Advance by `length`, or to the first event."""
        origin, start, plain = self.t, self.state.copy(), self.coordinates.plain
        start[[i for i in plain if start[i] < TINY]] = 0
        opening = self._rates(origin, 0, start)
        self.held = [i for i in plain if start[i] == 0 and opening[i] <= 0]

        def rates(clock: float, state: Array) -> list[float]:
            values = self._rates(origin, clock, state)
            for i in self.held:
                values[i] = 0.0
            return values

        relative, absolute = self.coordinates.tolerances(start, self.tolerance)
        relative = relative if self.method is LSODA else relative.min()
        solver = self.method(rates, 0, start, length, rtol=relative, atol=absolute, max_step=limit)
        while solver.status == "running":
            before = solver.t
            with warnings.catch_warnings(action="ignore"):  # a failure shows in the status
                solver.step()
            if solver.status == "failed" and self.method is LSODA:
                # LSODA opens with a non-stiff method, which can fail on a very stiff stretch.
                self.method = Radau
                return
            stalled = solver.status == "running" and solver.t - before <= _RESOLUTION * solver.t
            if stalled and self.restarts < _MOST_RESTARTS and self._is_crashing():
                self.restarts += 1  # a fresh clock may resolve what this one cannot
                return
            if solver.status == "failed" or stalled:
                self._break_down(self.t, self.state)
                return
            if self._accept(origin, before, solver.t, solver.dense_output()):
                return
            # A population that has left zero, or fallen far, needs a tolerance for its new size.
            settled = solver.t > 1e-3 * (self.times[-1] - self.times[0])
            if any(
                self.state[i] < FALL * start[i] or (settled and self.state[i] > start[i] == 0)
                for i in plain
            ):
                return

    def _accept(self, origin: float, before: float, after: float, path: Path) -> bool:
        """Record a step, cut short at its first event. Says whether there was one."""
        # A brief event may begin and end within the step, so look where one would peak.
        probes = [*self.log.peaks(origin, before, after, path), after]
        changed = next((s for s in probes if self._has_changed(origin + s, path(s))), None)
        eventful = changed is not None
        if changed is not None:
            after = changed
            for _ in range(52):
                middle = (before + after) / 2
                if self._has_changed(origin + middle, path(middle)):
                    after = middle
                else:
                    before = middle
        self.t, self.state = origin + after, path(after)
        self.state[self.held] = 0
        passed = self.times[len(self.outputs) : self.times.searchsorted(self.t, side="right")]
        if len(passed):
            states = path(passed - origin)
            states[self.held] = 0
            self.outputs.extend(states.T)
        self.history.append((self.t, self.state))
        if len(self.history) > _MOST_STEPS:
            raise InputError(
                f"After {_MOST_STEPS:,} steps the run has reached only t = {self.t:g}. "
                "Choose an earlier end time, or slow the fastest oscillation."
            )
        self.log.note_step(self.history[-2][0], self.t, path, origin)
        if eventful:
            self.log.update(self.t, self.state)
            self.rates = self.log.rates()
        return eventful

    def _has_changed(self, t: float, state: Array) -> bool:
        state[self.held] = 0
        if any(state[i] < 0 for i in self.coordinates.plain):
            return True
        if self.held:
            rates = self._rates(t, 0, state)
            if any(rates[i] > 0 for i in self.held):
                return True
        return self.log.has_changed(t, state)

    def _is_crashing(self) -> bool:
        """Whether the fastest change is a population's fall, which will level off above zero."""
        rates = np.array(self._free_rates(self.t, self.state))
        fastest = np.abs(rates).argmax()
        return bool(self.coordinates.logarithmic[fastest] and rates[fastest] < 0)

    def _break_down(self, t: float, tried: Array) -> None:
        self.blow_up, self.warning = breakdown.explain(self.coordinates, self.history, t, tried)
