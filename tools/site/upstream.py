"""Where the site leans on another package's insides, it stops the build if they have changed."""

from collections.abc import Callable
from typing import Any

from sphinx.errors import ExtensionError


def require(found: object, what: str) -> None:
    if not found:
        raise ExtensionError(
            f"The site changes {what}, but can no longer find it. Install the versions in "
            "requirements.txt, or bring the code in tools/site up to date."
        )


def replace(name: str, replacement: Callable[..., Any], *, owner: type, caller: str) -> None:
    """Make the method `caller` of `owner` call `replacement` where it called `name`."""
    method = getattr(owner, caller, None)
    # Assigning to a name that is gone, or no longer called, would succeed and do nothing.
    called = method is not None and name in method.__code__.co_names
    scope = getattr(method, "__globals__", {})
    what = f"the call of `{name}` in `{owner.__module__}.{owner.__name__}.{caller}`"
    require(called and callable(scope.get(name)), what)
    scope[name] = replacement
