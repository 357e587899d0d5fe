"""Integration one step at a time, with watchers that can stop the run and change it.

The run is cut into stretches on which the rates are smooth. Each has its own clock, starting at
zero, so that it can resolve events far shorter than the time already run.
"""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.integrate import LSODA, Radau

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.output.progress import Report
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve import breakdown
from popdyn_lib.dynamics.solve.coordinates import FALL, Coordinates, UndefinedRate
from popdyn_lib.dynamics.solve.quick import STEPS_BETWEEN_STOPS
from popdyn_lib.dynamics.solve.watchers import Path, Watcher

_RESOLUTION = 1e-13  # a step this small a fraction of the clock makes no progress
_MOST_SETBACKS = 1000  # a run can creep for ever along the edge of where its rates are defined
_MOST_RESTARTS = 40
_MOST_STEPS = 2_000_000


class Stepper:
    """One watched run. After `run`, see `blow_up` and `warning`."""

    def __init__(
        self,
        coordinates: Coordinates,
        times: Array,
        tolerance: float,
        watchers: Sequence[Watcher],
        longest_step: float,
        report: Report | None = None,
    ) -> None:
        self.coordinates, self.times, self.tolerance = coordinates, times, tolerance
        self.watchers, self.longest_step, self.report = watchers, longest_step, report
        self.t, self.state = float(times[0]), coordinates.start.copy()
        self.rates = coordinates.rates_of(coordinates.system)
        self.method, self.restarts = LSODA, 0
        self.outputs = [self.state.copy()]
        self.history = [(self.t, self.state)]
        self.blow_up: float | None = None
        self.warning = ""

    def run(self) -> Array:
        """The state at each output time, as far as the run gets."""
        span, end = self.times[-1] - self.times[0], self.times[-1]
        usual = limit = self.longest_step
        setbacks = 0
        while len(self.outputs) < len(self.times) and not self.warning:
            origin = self.t
            if end - origin <= _RESOLUTION * max(span, abs(end)):
                self.outputs += [self.state] * (len(self.times) - len(self.outputs))
                break
            length = min(end, *(watcher.next_stop(origin) for watcher in self.watchers)) - origin
            longest = min(limit, length / STEPS_BETWEEN_STOPS) if usual < span else limit
            try:
                self._stretch(min(length, 8 * limit) if limit < usual else length, longest)
                limit = min(usual, 16 * limit)
            except UndefinedRate as trial:
                # Perhaps only the trial step went too far: approach that time more slowly.
                limit = min(limit, trial.t - self.t) / 4
                setbacks += 1
                if (
                    setbacks > _MOST_SETBACKS
                    or limit <= _RESOLUTION * max(self.t - self.times[0], abs(self.t) / 100)
                    or limit < 1e-30 * span
                ):
                    self._break_down(trial.t, trial.state)
        return np.array(self.outputs)

    def _stretch(self, length: float, limit: float) -> None:
        """Advance by `length`, or to the first crossing."""
        origin, start, plain = self.t, self.state.copy(), self.coordinates.plain
        for watcher in self.watchers:
            watcher.act(origin, start)
        for watcher in self.watchers:
            self.rates = watcher.steer(self.rates, origin, start)
        rates = self.rates

        relative, absolute = self.coordinates.tolerances(start, self.tolerance)
        solver = self.method(
            lambda clock, state: rates(origin + clock, state),
            0,
            start,
            length,
            rtol=relative if self.method is LSODA else relative.min(),
            atol=absolute,
            max_step=limit,
        )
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
            if self._accept(origin, before, solver.t, self._corrected(solver.dense_output())):
                return
            # A population that has left zero, or fallen far, needs a tolerance for its new size.
            settled = solver.t > 1e-3 * (self.times[-1] - self.times[0])
            if any(
                self.state[i] < FALL * start[i] or (settled and self.state[i] > start[i] == 0)
                for i in plain
            ):
                return

    def _corrected(self, path: Path) -> Path:
        def corrected_path(clock: float | Array) -> Array:
            states = path(clock)
            for watcher in self.watchers:
                watcher.correct(states)
            return states

        return corrected_path

    def _accept(self, origin: float, before: float, after: float, path: Path) -> bool:
        """Record a step, cut short at its first crossing. Says whether there was one."""

        def has_crossed(clock: float) -> bool:
            state = path(clock)
            return any(watcher.has_crossed(origin + clock, state) for watcher in self.watchers)

        probes = [*self._nearest_approaches(origin, before, after, path), after]
        if (crossed := next(filter(has_crossed, probes), None)) is not None:
            after = crossed
            for _ in range(52):
                middle = (before + after) / 2
                before, after = (before, middle) if has_crossed(middle) else (middle, after)
        began, self.t, self.state = self.t, origin + after, path(after)
        passed = self.times[len(self.outputs) : self.times.searchsorted(self.t, side="right")]
        if len(passed):
            self.outputs.extend(path(passed - origin).T)
        self.history.append((self.t, self.state))
        if len(self.history) > _MOST_STEPS:
            raise InputError(
                f"After {_MOST_STEPS:,} steps the run has reached only t = {self.t:g}. "
                "Choose an earlier end time, or slow the fastest oscillation."
            )
        for watcher in self.watchers:
            watcher.note_step(began, self.t, lambda t: path(t - origin))
        if self.report:
            self.report(self.t)
        return crossed is not None

    def _nearest_approaches(
        self, origin: float, before: float, after: float, path: Path
    ) -> list[float]:
        """Where a brief crossing, begun and ended within the step, would be deepest."""
        middle = (before + after) / 2
        margins = (
            [m for w in self.watchers if w.has_margins for m in w.margins(origin + s, path(s))]
            for s in (before, middle, after)
        )
        # The lowest point of the parabola through each three.
        return sorted(
            middle + (after - middle) * (a - c) / (2 * bend)
            for a, b, c in zip(*margins, strict=True)
            if abs(c - a) < 2 * (bend := a - 2 * b + c)
        )

    def _is_crashing(self) -> bool:
        """Whether the fastest change is a population's fall, which will level off above zero."""
        rates = np.array(self.rates(self.t, self.state))
        fastest = np.abs(rates).argmax()
        return bool(self.coordinates.logarithmic[fastest] and rates[fastest] < 0)

    def _break_down(self, t: float, tried: Array) -> None:
        self.blow_up, self.warning = breakdown.explain(self.coordinates, self.history, t, tried)
