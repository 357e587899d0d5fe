"""The case files: JSON, with a line for each case."""

import json
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parents[2] / "tests" / "cases"
Cases = dict[str, dict[str, Any]]


def load(name: str) -> Cases:
    return json.loads((_FOLDER / f"{name}.json").read_text("utf-8"))


def store(name: str, cases: Cases) -> None:
    lines = (f" {json.dumps(title)}: {json.dumps(case)}" for title, case in cases.items())
    (_FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def rounded(values: Any, digits: int = 10) -> Any:
    """Nested lists of floats, cut to the digits that can be trusted."""
    if hasattr(values, "__len__"):
        return [rounded(each, digits) for each in values]
    return float(f"{float(values):.{digits}g}") + 0.0  # which turns -0.0 into 0.0
