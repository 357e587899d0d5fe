"""Each name in a released library reference keeps its import path and its arguments.

In the case file, = marks an argument with a default, and ! one that is given by keyword only.
"""

import inspect
import pkgutil

import pytest

from tools.reference.files import load

RELEASED = load("released_names")


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_call_still_binds(path):
    found = pkgutil.resolve_name(f"popdyn_lib.{path}")
    if RELEASED[path] is None:
        return
    signature, arguments = inspect.signature(found), RELEASED[path].split()
    named = [each for each in arguments if not each.startswith("*")]
    positional = [each.rstrip("=") for each in named if not each.endswith("!")]
    assert list(signature.parameters)[: len(positional)] == positional
    keywords = {each.rstrip("=!"): 0 for each in named if each.endswith("!")}
    signature.bind(*positional, **keywords)
    required = [each for each in named if "=" not in each]
    signature.bind(
        *(each for each in required if not each.endswith("!")),
        **{each.rstrip("!"): 0 for each in required if each.endswith("!")},
    )
    if any(each.startswith("**") for each in arguments):
        signature.bind(*positional, **keywords, any_other_name=0)
