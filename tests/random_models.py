"""Seeded random communities, each as a `Model` and as plain numpy that owes nothing to it."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from popdyn_lib import Model


@dataclass(frozen=True)
class Community:
    """N_i' = s_i + N_i*(r_i - c_i*N_i + sum over j of a_ij*N_j/(1 + h_j*N_j)).

    Each species limits itself, and feeds only on those before it, so every run is bounded.
    """

    r: np.ndarray
    c: np.ndarray
    a: np.ndarray
    h: np.ndarray
    s: np.ndarray
    start: np.ndarray

    @property
    def names(self):
        return [f"N{i + 1}" for i in range(len(self.r))]

    @property
    def model(self):
        """The parameters are r1, c1, a1_2 and so on; and h1 and s1 where they are not zero."""
        equations, parameters = {}, {}
        for i, name in enumerate(self.names):
            terms = [f"r{i + 1}", f"-c{i + 1}*{name}"]
            parameters |= {f"r{i + 1}": self.r[i], f"c{i + 1}": self.c[i]}
            for j in np.flatnonzero(self.a[i]):
                other, effect = self.names[j], f"a{i + 1}_{j + 1}"
                parameters[effect] = self.a[i, j]
                terms.append(f"{effect}*{other}")
                if self.h[j]:
                    parameters[f"h{j + 1}"] = self.h[j]
                    terms[-1] += f"/(1 + h{j + 1}*{other})"
            equations[name] = f"{name}*({' + '.join(terms)})"
            if self.s[i]:
                parameters[f"s{i + 1}"] = self.s[i]
                equations[name] += f" + s{i + 1}"
        return Model(equations, parameters, dict(zip(self.names, self.start, strict=True)))

    def rates(self, x):
        """The last axis of `x` runs over the species."""
        return self.s + x * (self.r - self.c * x + (x / (1 + self.h * x)) @ self.a.T)

    def jacobian(self, x):
        per_capita = self.r - self.c * x + self.a @ (x / (1 + self.h * x))
        return np.diag(per_capita - self.c * x) + x[:, None] * self.a / (1 + self.h * x) ** 2

    def run(self, times):
        """A row for each time, by an explicit Runge-Kutta method, to about nine digits."""
        options = {"t_eval": times, "rtol": 1e-12, "atol": 1e-100}
        span = times[0], times[-1]
        return solve_ivp(lambda t, x: self.rates(x), span, self.start, "DOP853", **options).y.T


def community(seed, size, saturating=False, inflows=False):
    """Competitors, predators and prey, with numbers of two decimals.

    Without `saturating` every interaction is mass action. With `inflows` the first species
    immigrates, and each other with probability a half.
    """
    random = np.random.default_rng([seed, size, saturating, inflows])

    def draw(low, high, count=None):
        return np.round(random.uniform(low, high, count), 2)

    r, a = draw(0.5, 1.5, size), np.zeros((size, size))
    for i in range(1, size):
        for j in random.choice(i, min(i, 2), replace=False):
            a[j, i] = -draw(0.2, 1.2)
            if random.random() < 0.5:
                a[i, j] = -draw(0.2, 1.2)
            else:
                a[i, j], r[i] = np.round(-a[j, i] * draw(0.3, 0.9), 2), -draw(0.05, 0.4)
    immigrates = (random.random(size) < 0.5) | (np.arange(size) == 0)
    return Community(
        r=r,
        c=draw(0.1, 0.8, size),
        a=a,
        h=draw(0.2, 1.5, size) * saturating,
        s=draw(0.05, 0.5, size) * immigrates * inflows,
        start=draw(0.2, 2, size),
    )


def communities(sizes=range(1, 9), seed=0):
    """A community of each size and each of the four sorts, by a name that suits a test's id."""
    return {
        f"{size}-{form}-{supply}": community(seed, size, form == "saturating", supply == "inflows")
        for size in sizes
        for form in ("mass-action", "saturating")
        for supply in ("closed", "inflows")
    }
