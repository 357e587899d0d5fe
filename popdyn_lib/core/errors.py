"""The error that marks bad input, so that a bug is never reported as the user's mistake."""


class InputError(ValueError):
    """The library cannot use what it was given. The message names the cause and the fix.

    It is a `ValueError`, so `except ValueError` catches it too.

    >>> from popdyn_lib import InputError, Model
    >>> try:
    ...     Model({"N": "r*N"}, parameters={"r": 1}, initial={"N": -5})
    ... except InputError:
    ...     print("Check the start.")
    Check the start.
    """
