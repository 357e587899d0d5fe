"""Imports run one way, from the first of these layers to the last."""

import ast
from importlib.util import resolve_name

from tests.support import ROOT

LAYERS = [
    {"core"},
    {"symbolic", "dynamics", "models"},
    {"data", "datasets"},
    {"plot", "live"},
    {"classroom"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def imported_parts(source, package):
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("popdyn_lib.")}


def test_no_module_imports_from_a_later_layer():
    library = ROOT / "popdyn_lib"
    for path in set(library.rglob("*.py")) - {library / "__init__.py"}:
        own = path.relative_to(library).parts[0].removesuffix(".py")
        package = ".".join(path.relative_to(ROOT).parent.parts)
        imported = imported_parts(path.read_text("utf-8"), package)
        assert all(RANK[name] <= RANK[own] for name in imported), path


def test_every_form_of_import_is_seen():
    source = "import popdyn_lib.plot\nfrom popdyn_lib import live\ndef f(): from ..data import x"
    assert imported_parts(source, "popdyn_lib.core") == {"plot", "live", "data"}
