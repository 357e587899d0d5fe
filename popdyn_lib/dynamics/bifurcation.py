"""How a model's equilibria move, meet and change stability as one parameter varies."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from popdyn_lib.core import checks
from popdyn_lib.core.formula.parser import normal_name
from popdyn_lib.core.formula.per_capita import vanishing
from popdyn_lib.core.model import Model, require_autonomous
from popdyn_lib.core.output.tables import Table
from popdyn_lib.core.system import Array
from popdyn_lib.dynamics.equilibrium import NotIsolated, Point
from popdyn_lib.dynamics.follow.continuation import Face, Family, distance_to
from popdyn_lib.dynamics.follow.hopf import frequency_of, lyapunov_coefficient
from popdyn_lib.dynamics.follow.special_points import special_points
from popdyn_lib.dynamics.roots.finding import find_roots

# Where in the range to look for branches. Uneven, so as to miss round numbers: these are
# often the bifurcations themselves.
_SAMPLES = (0.0013, 0.0471, 0.1637, 0.3271, 0.4909, 0.6563, 0.8291, 0.9987)


class Bifurcation(Point):
    """A point at which equilibria meet or change stability. `point["N"]` gives its place.

    Attributes:
        kind: "hopf", "fold" or "transcritical". Any crossing of two branches counts as the last.
        value: The parameter's value.
        state: Every variable's value, by name.
        frequency: At a Hopf point, the angular frequency of the cycle born there.
        lyapunov: At a Hopf point, the first Lyapunov coefficient, whose sign decides whether
            the small cycle attracts (negative) or repels.
    """

    def __init__(self, kind: str, value: float, state: Mapping[str, float]) -> None:
        super().__init__(state)
        self.kind, self.value = kind, float(value)
        self.frequency: float | None = None
        self.lyapunov: float | None = None

    @property
    def supercritical(self) -> bool | None:
        """Whether `lyapunov` is negative. None where it is zero, and at other kinds of point."""
        return self.lyapunov < 0 if self.lyapunov else None

    def __repr__(self) -> str:
        return f"<{self.kind} at {self.value:.6g}, where {self._in_words()}>"


class Branch:
    """A curve of equilibria: `branch["N"]` holds a variable's value at each of its points.

    Attributes:
        values: The parameter's value at each point.
        stable: For each point, whether it is stable.
        eigenvalues: A row for each point.
    """

    def __init__(self, names: list[str], points: Array, eigenvalues: Any) -> None:
        self._columns = dict(zip(names, points.T[:-1], strict=True))
        self.values, self.eigenvalues = points[:, -1], eigenvalues
        self.stable = (
            eigenvalues.real < -1e-9 * np.abs(eigenvalues.imag) - 1e-13 * np.abs(eigenvalues).max()
        ).all(axis=1)

    def __getitem__(self, name: object) -> Array:
        checks.require_known(normal_name(name), self._columns, "a variable of this model")
        return self._columns[normal_name(name)]

    def stretches(self) -> Iterator[tuple[bool, slice]]:
        """Whether each stretch is stable, and the slice of the branch that it covers."""
        # A bifurcation is itself never stable, so a stable stretch takes in both its ends.
        start = 0
        for stable, steps in groupby(self.stable[:-1] | self.stable[1:]):
            end = start + len(list(steps))
            yield bool(stable), slice(start, end + 1)
            start = end

    def __repr__(self) -> str:
        return f"<Branch from {self.values.min():.4g} to {self.values.max():.4g}>"


class Diagram(Table):
    """A model's equilibria across the range of one parameter. It shows as a table.

    Attributes:
        points: Each `Bifurcation`, in order of the parameter.
        branches: Each curve of equilibria, as a `Branch`.
        model: The model that was analysed.
        parameter: The name of the parameter that was varied.
        range: Its (low, high) ends.
    """

    def __init__(self, model: Model, parameter: str, ends: tuple[float, float]) -> None:
        self.model, self.parameter, self.range = model, parameter, ends
        self.branches: list[Branch] = []
        self.points: list[Bifurcation] = []

    def _rows(self) -> list[list[str]]:
        rows = [[self.parameter, *self.model.equations, "kind"]]
        for point in self.points:
            prefix = {True: "supercritical ", False: "subcritical ", None: ""}[point.supercritical]
            sizes = (f"{x:.5g}" for x in point.state.values())
            rows.append([f"{point.value:.6g}", *sizes, prefix + point.kind.replace("hopf", "Hopf")])
        return rows

    def _note(self) -> str:
        return "" if self.points else "No bifurcation in this range."


def bifurcations(model: Model, parameter: Any, between: tuple[float, float]) -> Diagram:
    """Follow every non-negative branch of equilibria, and locate its bifurcations.

    Branches are sought at eight values across the range, and wherever a species can invade. A
    closed loop that lies wholly between two of those values is missed: narrow the range.

    Args:
        model: A model whose rates do not depend on `t`.
        parameter: The name of the parameter to vary.
        between: Its (low, high) range.

    Returns:
        A `Diagram`.

    >>> from popdyn_lib import bifurcations, models
    >>> model = models.rosenzweig_macarthur
    >>> bifurcations(model, "K", (0.1, 4))  # at 7/9 and 23/9
    K         N        P       kind
    0.777778  0.77778  0       transcritical
    2.55556   0.77778  3.2155  supercritical Hopf
    """
    system, name = require_autonomous(model, "equilibria", "bifurcations"), normal_name(parameter)
    checks.require_known(name, model.parameters, "a parameter of this model")
    low, high = checks.interval(between, f"The range of {name}")
    diagram = Diagram(model, name, (low, high))
    cases = [model.replace(**{name: low + share * (high - low)}) for share in _SAMPLES]
    vanishes = np.all([vanishing(system, [*case.parameters.values()]) for case in cases], axis=0)
    footholds = _footholds(cases, name)
    if not len(footholds):
        return diagram

    sizes = [np.abs(column[column != 0]) for column in footholds.T[:-1]]
    units = np.array([np.median(size) if len(size) else 1.0 for size in sizes])
    # An end at zero is often degenerate: a capacity of 0 divides by it, a rate of 0 stops time.
    ends = (low or 1e-9 * high, high or 1e-9 * low)
    family = Family(model, name, ends, units, vanishes.tolist())
    waiting = [
        (tuple(np.flatnonzero(vanishes & (s[:-1] == 0)).tolist()), family.place(s))
        for s in footholds
    ]
    traced: list[tuple[tuple[int, ...], Array]] = []
    with np.errstate(all="ignore"):
        while waiting:
            absent, foothold = waiting.pop(0)
            if any(
                other == absent and distance_to(curve, foothold) < 3e-4 for other, curve in traced
            ):
                continue
            face = Face(family, absent)
            if len(curve := _trace(face, foothold)) > 1:
                traced.append((absent, curve))
                waiting += _record(diagram, face, curve)
    diagram.points = _distinct(family, diagram.points)
    return diagram


def _distinct(family: Family, points: list[Bifurcation]) -> list[Bifurcation]:
    """Each point once, in order. Both branches report a crossing, and one may turn there."""
    kept: list[tuple[Bifurcation, Array]] = []
    for point in sorted(points, key=lambda point: point.kind != "transcritical"):
        place = family.place(np.array([*point.state.values(), point.value]))
        if not any(
            np.abs(place - there).max() < (1e-5 if other.kind == "transcritical" else 1e-8)
            for other, there in kept
        ):
            kept.append((point, place))
    return sorted((point for point, _ in kept), key=lambda point: point.value)


def _footholds(cases: list[Model], name: str) -> Array:
    """Equilibria at each sample, as rows of the state and then the parameter."""
    rows, lines = [], 0
    for case in cases:
        found = find_roots(case, quick=True)
        rows += [[*state, case.parameters[name]] for state in found.states[found.isolated]]
        lines += not found.isolated.all()
    if lines > 1:
        raise NotIsolated(
            "The equilibria form a line or surface, so they have no branches to follow. "
            "If a total is conserved, use it to remove one variable."
        )
    return np.array(rows)


def _trace(face: Face, foothold: Array) -> Array:
    """The whole curve through `foothold`."""
    heading = face.tangent(foothold, np.ones_like(foothold))
    onward = list(face.follow(foothold, heading))
    closed = bool(onward) and onward[-1] is foothold
    back = [] if closed else list(face.follow(foothold, -heading))
    return np.array([*back[::-1], foothold, *onward])


def _record(diagram: Diagram, face: Face, curve: Array) -> list[tuple[tuple[int, ...], Array]]:
    """Add a curve and its bifurcations to the diagram. Returns starts on the curves it meets."""
    family, names = face.family, list(diagram.model.equations)

    def tidy(place: Array) -> Array:
        return np.where(np.abs(place) < 2e-10, 0, family.point(place))

    footholds: list[tuple[tuple[int, ...], Array]] = []
    places: list[tuple[float, Array]] = list(enumerate(curve))
    for position, kind, place, invader in special_points(face, curve):
        if invader is None and any(family.vanishes[i] and place[i] < 1e-7 for i in face.rows):
            continue  # the branch's end on a boundary, which the boundary's own branch reports
        places.append((position, place))
        *state, value = tidy(place).tolist()
        point = Bifurcation(kind, value, dict(zip(names, state, strict=True)))
        if kind == "hopf" and (frequency := frequency_of(family.jacobian(place))):
            there = diagram.model.replace(**{diagram.parameter: value})
            point.frequency = frequency
            point.lyapunov = lyapunov_coefficient(there, state, frequency)
        diagram.points.append(point)
        if invader is not None:
            wider = Face(family, [i for i in face.absent if i != invader])
            inward = np.eye(len(place))[invader]
            foothold = wider.correct(place + 1e-7 * inward, inward)
            if (
                foothold is not None
                and family.ends[0] < family.point(foothold)[-1] < family.ends[1]
            ):
                footholds.append((wider.absent, foothold))

    ordered = [place for _, place in sorted(places, key=lambda entry: entry[0])]
    eigenvalues = np.linalg.eigvals([np.nan_to_num(family.jacobian(place)) for place in ordered])
    diagram.branches.append(Branch(names, np.array([*map(tidy, ordered)]), eigenvalues))
    return footholds
