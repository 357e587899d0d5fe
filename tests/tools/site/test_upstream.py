"""Where the site changes another package, it must stop if what it changes has gone."""

import pytest
from sphinx.errors import ExtensionError

from tools.site.mending import MENDS, mended
from tools.site.upstream import replace


def greeting():
    return "old"


def unused():
    return "never called"


class Theirs:
    def speak(self):
        return greeting()


def test_a_replacement_is_called(monkeypatch):
    monkeypatch.setitem(globals(), "greeting", greeting)
    replace("greeting", lambda: "new", owner=Theirs, caller="speak")
    assert Theirs().speak() == "new"


@pytest.mark.parametrize(
    ("name", "caller"), [("gone", "speak"), ("unused", "speak"), ("greeting", "gone")]
)
def test_a_missing_target_stops_the_build(name, caller):
    with pytest.raises(ExtensionError, match=f"`{name}` in .*{caller}`, but can no longer find"):
        replace(name, print, owner=Theirs, caller=caller)


@pytest.mark.parametrize("mend", MENDS, ids=lambda mend: mend.what)
def test_markup_that_has_changed_stops_the_build(mend):
    assert mended("<p>new markup</p>", []) == "<p>new markup</p>"
    with pytest.raises(ExtensionError, match=mend.what):
        mended("<p>new markup</p>", [mend])
