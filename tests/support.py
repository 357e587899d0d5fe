"""What several test folders share."""

import os
from pathlib import Path

import pytest
import yaml

from popdyn_lib import Model
from tools.reference.files import load

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "_build" / "html"

CLASSIC = load("classic")


def classic_model(name, start=None):
    case = CLASSIC[name]
    initial = dict(zip(case["equations"], start or [1] * len(case["equations"]), strict=True))
    return Model(case["equations"], case["parameters"], initial)


def decays(count, words=""):
    """Variables N1, N2 and so on, of which the kth is k exp(-r t)."""
    starts = {f"N{k}": k for k in range(1, count + 1)}
    rates = {name: f"-r*{name}" for name in starts}
    return Model(rates, {"r": 1}, starts, labels=dict.fromkeys(starts, words))


def contents():
    """The pages in the table of contents, as in book/growth/logistic."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text())
    listed = (entry for part in toc["parts"] for entry in part["chapters"])
    pages = (page for entry in listed for page in (entry, *entry.get("sections", [])))
    return [toc["root"], *(page["file"] for page in pages)]


def notebooks():
    found = (ROOT / "book").rglob("*.ipynb")
    return sorted(path for path in found if ".ipynb_checkpoints" not in path.parts)


def chapters():
    others = {"intro", "assignments", "practice"}
    return [path for path in notebooks() if not others & {path.stem, path.parent.name}]


def unavailable(reason):
    """Skip for want of something, except in CI, where nothing may be skipped."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)
