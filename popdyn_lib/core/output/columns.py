"""Named columns of numbers against time: the shape of both a simulation and a data set."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.checks import require_known
from popdyn_lib.core.formula.parser import normal_name
from popdyn_lib.core.system import Array

if TYPE_CHECKING:
    import pandas as pd


class Columns:
    """Times in `.t`, and an array for each of `.names`, as in `columns["N"]`."""

    def __init__(self, t: ArrayLike, columns: Mapping[str, ArrayLike]) -> None:
        self.t = np.array(t, dtype=float)
        self._columns = {name: np.array(values, dtype=float) for name, values in columns.items()}

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the columns, time aside."""
        return tuple(self._columns)

    def __getitem__(self, name: object) -> Array:
        key = name if name in self._columns else normal_name(name)
        require_known(str(key), self._columns, "among the columns")
        return self._columns[str(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def to_frame(self) -> "pd.DataFrame":
        """A tidy pandas table: a row for each time, in each run or at each position."""
        import pandas as pd

        keys = {_unused(name, self.names): values for name, values in self._keys().items()}
        columns = keys | self._columns
        spread = np.broadcast_arrays(*columns.values())
        return pd.DataFrame({name: x.ravel() for name, x in zip(columns, spread, strict=True)})

    def _keys(self) -> dict[str, Array]:
        """What says which row is which, each shaped to broadcast against a column."""
        return {"t": self.t}

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {', '.join(self.names)} at {len(self.t)} times, "
            f"from {self.t[0]:g} to {self.t[-1]:g}>"
        )


def _unused(name: str, taken: tuple[str, ...]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name


def as_rows(columns: Columns) -> Array:
    """A row for each time, and a column for each name."""
    return np.transpose([columns[name] for name in columns.names])
