"""A table of measurements against time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from popdyn_lib.core.checks import by_name, require_known
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.model import Model
from popdyn_lib.core.output.columns import Columns
from popdyn_lib.core.system import Array
from popdyn_lib.data.tables.cells import column_key


class Series(Columns):
    """Measurements: `series["hare"]` holds one column. A missing value is NaN.

    Attributes:
        t: The time of each row.
        units: The unit of each column and of `t`, where known.
        source: Who made and published the measurements.
        caveats: What to know before trusting them.
    """

    def __init__(
        self,
        t: ArrayLike,
        columns: Mapping[str, ArrayLike],
        *,
        units: Mapping[str, str] | None = None,
        source: str = "",
        caveats: str = "",
    ) -> None:
        super().__init__(t, columns)
        self.units, self.source, self.caveats = dict(units or {}), source, caveats

    def __getitem__(self, name: object) -> Array:
        return super().__getitem__(_spelt_as_in(self, name))


def _spelt_as_in(data: Columns, name: object) -> str:
    """The column that `name` means, whatever its letter case; failing that, `name` itself."""
    same = [each for each in data.names if column_key(each) == column_key(name)]
    if len(same) > 1:
        same = [each for each in same if each.lower() == str(name).lower()]
    return same[0] if len(same) == 1 else str(name)


def as_columns(data: Any) -> Columns:
    """Accept a series, a run, or a pandas table: of numbers with time first, or like a file."""
    if isinstance(data, Columns):
        return data
    if len(getattr(data, "columns", ())) < 2:
        raise InputError(
            "data must be a series, as from read_series, or a pandas DataFrame with time in "
            "its first column and counts in the others."
        )
    if any(dtype.kind not in "iuf" for dtype in data.dtypes):
        from popdyn_lib.data.reading import read_series  # which returns this module's Series

        try:
            return read_series(data)
        except InputError as error:
            raise InputError(f"{error} Any such option is for read_series(table).") from None
    t, *columns = data.to_numpy(dtype=float, na_value=np.nan).T
    return Series(t, dict(zip(map(str, data.columns[1:]), columns, strict=True)))


def match_columns(
    model: Model, data: Columns, observed: Mapping[Any, str] | None
) -> dict[str, str]:
    """The column that measures each observed variable."""
    pairs = by_name(observed, "observed")
    if not pairs:
        pairs = {name: name for name in model.equations if _spelt_as_in(data, name) in data.names}
    if not pairs and len(model.equations) == len(data.names) == 1:
        pairs = dict(zip(model.equations, data.names, strict=True))
    if not pairs:
        raise InputError(
            "Say which column measures which variable, as in "
            f"observed={{{next(iter(model.equations))!r}: {data.names[0]!r}}}."
        )
    pairs = {variable: _spelt_as_in(data, column) for variable, column in pairs.items()}
    for variable, column in pairs.items():
        require_known(variable, model.equations, "a variable of this model")
        require_known(column, data.names, "a column of the data")
    return pairs
