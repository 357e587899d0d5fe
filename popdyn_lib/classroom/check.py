"""Checks on a student's answers, for the test cells of an assignment.

Called with the answer alone, each function checks only its form, and may be shown to students.
Called with the expected answer too, it raises AssertionError, with the hint, unless they agree.
No message holds the expected answer. An answer left as `...` counts as not given.
"""

import base64
import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from popdyn_lib.classroom import answers
from popdyn_lib.core.errors import InputError

__all__ = ["Practice", "choice", "formula", "number"]

_SEAL_FORMAT = 1


def number(
    answer: Any,
    expected: Any = None,
    *,
    within: float = 0.01,
    absolute: float | None = None,
    count: int | None = None,
    hint: str = "",
) -> None:
    """Check a number, or a list of `count` numbers.

    It may miss by the fraction `within` of the expected value or, if given, by `absolute`.

    >>> number(0.693, 0.6931, within=0.001)
    Correct.
    >>> number(0.301, 0.6931, hint="Which logarithm?")
    Traceback (most recent call last):
    AssertionError: Not right. Hint: Which logarithm?
    """
    _check(answers.Number(within, absolute), answer, expected, count, hint)


def formula(
    answer: Any,
    expected: Any = None,
    *,
    symbols: str | None = None,
    where: Mapping[str, Sequence[float]] | None = None,
    count: int | None = None,
    hint: str = "",
) -> None:
    """Check a formula, or a list or matrix of `count` formulas, given as sympy or as text.

    Any equivalent form passes. Symbols are matched by name, and `symbols` lists those allowed. The
    two are compared at eight points, with each symbol between 0.3 and 3 unless `where` gives it
    another range. Choose ranges on which the formula is real and is the answer.

    >>> formula("K*(r - h)/r", "K*(1 - h/r)", where={"r": (2, 3), "h": (0, 1)})
    Correct.
    """
    _check(answers.Formula(symbols, where or {}), answer, expected, count, hint)


def choice(
    answer: Any,
    expected: Any = None,
    *,
    among: Sequence[str] | None = None,
    count: int | None = None,
    hint: str = "",
) -> None:
    """Check a choice from `among`, or a list of `count` choices. Case and spacing are ignored.

    >>> choice("Saddle", among=["node", "saddle"])
    The answer has the right form.
    """
    _check(answers.Choice(among), answer, expected, count, hint)


def _check(kind: answers.Kind, answer: Any, expected: Any, count: int | None, hint: str) -> None:
    if expected is None:
        if answer is not ...:
            answers.values(kind, answer, count)
        print("Not answered yet." if answer is ... else "The answer has the right form.")
        return
    count = answers.size(expected)
    right = _expected_values(kind, expected)
    if answer is ...:
        raise AssertionError("Not answered.")
    if not all(map(kind.agree, answers.values(kind, answer, count), right)):
        raise AssertionError(_not_right(hint))
    print("Correct.")


def _expected_values(kind: answers.Kind, expected: Any) -> list[Any]:
    try:
        right = answers.values(kind, expected, answers.size(expected))
    except answers.Malformed:
        raise InputError("The test's expected answer is of the wrong kind. Mend it.") from None
    if any(isinstance(value, float) and math.isnan(value) for value in right):
        raise InputError("The test's formula is not real everywhere. Narrow it with where=.")
    if isinstance(kind, answers.Number) and 0 in right and not kind.absolute:
        raise InputError("The test needs a tolerance that is no fraction. Give absolute=.")
    return right


def _not_right(hint: str) -> str:
    return f"Not right. Hint: {hint}" if hint else "Not right."


class Practice:
    """Instant checks for self-study, from digests of the answers.

    A digest cannot be read back, but can be guessed at, so it suits nothing that earns marks.
    """

    def __init__(self, sealed: str) -> None:
        try:
            record = json.loads(base64.b64decode(sealed))
            version, self._parts = record["format"], record["parts"]
        except (ValueError, KeyError, TypeError):
            raise InputError("This cell was altered. Download the notebook again.") from None
        if version > _SEAL_FORMAT:
            raise InputError("This notebook is newer than your popdyn_lib. Upgrade the library.")

    def __call__(self, **given: Any) -> None:
        for name, answer in given.items():
            if name not in self._parts:
                raise InputError(f"No part asks for {name}. They ask for {', '.join(self._parts)}.")
            print(f"{name}: {self._verdict(name, answer)}")

    def _verdict(self, name: str, answer: Any) -> str:
        if answer is ...:
            return "Not answered yet."
        part = self._parts[name]
        kind = answers.KINDS[part["kind"]](**part["options"])
        try:
            found = answers.values(kind, answer, part["count"])
        except answers.Malformed as error:
            return str(error)
        right = all(
            any(_digest(name, index, cell) == digest for cell in kind.cells_near(value))
            for index, (value, digest) in enumerate(zip(found, part["digests"], strict=True))
        )
        return "Correct." if right else _not_right(part["hint"])


def seal(checks: Mapping[str, Mapping[str, Any]]) -> str:
    """What `Practice` takes, from the arguments of each answer's checks and their `kind`."""
    parts = {}
    for name, arguments in checks.items():
        options = dict(arguments)
        word, expected, hint = options.pop("kind"), options.pop("expected"), options.pop("hint", "")
        options.pop("count", None)
        kind = answers.KINDS[word](**options)
        cells = map(kind.cell, _expected_values(kind, expected))
        parts[name] = {
            "kind": word,
            "options": asdict(kind),
            "count": answers.size(expected),
            "hint": hint,
            "digests": [_digest(name, index, cell) for index, cell in enumerate(cells)],
        }
    record = json.dumps({"format": _SEAL_FORMAT, "parts": parts}, separators=(",", ":"))
    return base64.b64encode(record.encode()).decode()


def _digest(name: str, index: int, cell: Any) -> str:
    return hashlib.sha256(f"{name} {index} {cell}".encode()).hexdigest()[:10]
