"""The watcher of each Min, Max, Abs and Piecewise."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy.core.relational import Relational

from popdyn_lib.core.errors import InputError
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.solve.coordinates import Coordinates, Rates
from popdyn_lib.dynamics.solve.regimes import Regimes, choices, frozen
from popdyn_lib.dynamics.solve.sliding import Slide, Threshold, on_side, threshold_at
from popdyn_lib.dynamics.solve.watchers import Watcher

# This many switches within this share of the run will never end.
_CHATTER, _CHATTER_TIME = 50, 1e-7
# A regime shorter than this share of the run is an artefact of starting on a threshold.
_INSTANT = 1e-9
# A weight may pass 0 or 1 by this much, or a run at rest on the end of a slide would flicker.
_SLACK = 1e-10


@dataclass
class RegimeInterval:
    """A time between switches, its branches, and a moment and state from well inside it."""

    start: float
    end: float
    regime: tuple[int, ...]
    moment: float
    point: list[float]
    sliding: tuple[Threshold, ...] = ()
    longest_step: float = 0


class Switches(Watcher):
    """Keeps the branches in force, and the `intervals` that the run has passed through."""

    def __init__(self, coordinates: Coordinates, times: Array) -> None:
        self._coordinates, self._span = coordinates, times[-1] - times[0]
        self._regimes = Regimes(coordinates.system, coordinates.parameters)
        start, point = float(times[0]), coordinates.point(coordinates.start)
        self._regime = self._regimes.at(start, point)
        self._slide: Slide | None = None
        self.has_margins = bool(self._regime)
        self._changes: list[float] = []
        self.intervals = [RegimeInterval(start, start, self._regime, start, point)]

    @property
    def _sliding(self) -> tuple[Threshold, ...]:
        return self._slide.thresholds if self._slide else ()

    def steer(self, rates: Rates, t: float, state: Array) -> Rates:
        """The present rates, carried smoothly past any jump so that the solver can find it."""
        if slide := self._slide:
            return lambda t, state: slide.at(t, state).rates.tolist()
        return self._coordinates.rates_of(frozen(self._coordinates.system, self._regime, False))

    def margins(self, t: float, state: Array) -> list[float]:
        leads = self._regimes.leads(t, self._coordinates.point(state), self._regime)
        return leads + (self._slide.at(t, state).margins.tolist() if self._slide else [])

    def has_crossed(self, t: float, state: Array) -> bool:
        if not self._regime:
            return False
        if self._slide and self._slide.at(t, state).margins.min() < -_SLACK:
            return True
        return self._regime_at(t, state) != self._regime

    def _regime_at(self, t: float, state: Array) -> tuple[int, ...]:
        regime = self._regimes.at(t, self._coordinates.point(state), self._regime)
        for threshold in self._sliding:
            regime = on_side(regime, threshold, True)
        return regime

    def act(self, t: float, state: Array) -> None:
        system, before, slid = self._coordinates.system, self._regime, self._sliding
        self._regime = self._regime_at(t, state)
        flipped = [i for i, branch in enumerate(before) if branch != self._regime[i]]
        if self._slide:
            self._slide_on(slid, t, state)
        starting = t == self.intervals[0].start
        for i in self._regimes.ties(t, self._coordinates.point(state)) if starting else flipped:
            jumps = isinstance(choices(system)[i], Relational)
            taken = any(i == member for each in self._sliding for member, _ in each)
            if jumps and choices(system)[i].has(*system.state) and not taken:
                self._try_to_slide(threshold_at(self._coordinates, i, t, state), t, state)
        if (before, slid) == (self._regime, self._sliding):
            return
        self._changes.append(t)
        if len(self._changes) > _CHATTER and (
            t - self._changes[-_CHATTER] < _CHATTER_TIME * self._span
        ):
            where = choices(system)[flipped[0] if flipped else slid[0][0][0]]
            raise InputError(
                f"The model chatters at t = {t:.6g}: it crosses the threshold {where} ever "
                "faster, and cannot slide along it. Replace the jump with a steep ramp, made from "
                "Min and Max or from tanh."
            )
        point = self._coordinates.point(state)
        interval = RegimeInterval(t, t, self._regime, t, point, self._sliding)
        if len(self.intervals) == 1 and t - self.intervals[0].start < _INSTANT * self._span:
            interval.start = self.intervals.pop().start
            self.intervals.append(interval)
        elif slid != self._sliding or frozen(system, before) != frozen(system, self._regime):
            self.intervals.append(interval)

    def _try_to_slide(self, threshold: Threshold, t: float, state: Array) -> None:
        thresholds = (*self._sliding, threshold)
        if Slide(self._coordinates, self._regime, thresholds).at(t, state).margins[-1] >= 0:
            self._regime = on_side(self._regime, threshold, True)
            self._slide_on(thresholds, t, state)

    def _slide_on(self, thresholds: tuple[Threshold, ...], t: float, state: Array) -> None:
        """Slide along those of the `thresholds` that hold the run, and let go of the others."""
        self._slide = None
        while thresholds:
            slide = Slide(self._coordinates, self._regime, thresholds)
            slide.settle(t, state)
            mixture = slide.at(t, state)
            worst = int(mixture.margins.argmin())
            if mixture.margins[worst] >= -_SLACK / 2:
                self._slide = slide
                return
            self._regime = on_side(self._regime, thresholds[worst], mixture.drifts[worst] > 0)
            thresholds = thresholds[:worst] + thresholds[worst + 1 :]

    def note_step(self, start: float, end: float, path: Callable[[float], Array]) -> None:
        interval = self.intervals[-1]
        interval.end = end
        if end - start > interval.longest_step:
            interval.longest_step, interval.moment = end - start, (start + end) / 2
            interval.point = self._coordinates.point(path(interval.moment))
