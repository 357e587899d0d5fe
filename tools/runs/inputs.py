"""What a notebook's outputs depend on."""

import ast
import hashlib
import os
import site
import sys
from collections.abc import Iterable
from importlib.util import resolve_name
from pathlib import Path

import popdyn_lib

LIBRARY = Path(popdyn_lib.__file__).resolve().parent
BOOK = Path(__file__).resolve().parents[2] / "book"
# Pages load these files, so they reach no notebook's outputs.
BROWSER_FILES = (".js", ".css", ".svg")
_PAGES = (".ipynb", ".md")
_CACHES = ("__pycache__", ".ipynb_checkpoints")


def common_key() -> str:
    """Stands for what every notebook depends on: the library, the book's data, and Python."""
    # No other part of the library imports the classroom; tests/test_layers.py sees to that.
    library = [path for path in library_files() if LIBRARY / "classroom" not in path.parents]
    files = [path for path in library if path.suffix not in BROWSER_FILES]
    files += [path for path in files_in(BOOK) if path.suffix not in _PAGES]
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    packages = sorted(path.name for folder in folders for path in Path(folder).glob("*-info"))
    return hashlib.sha256(" ".join([digest(files), sys.version, *packages]).encode()).hexdigest()


def classroom_files(code: str) -> list[Path]:
    """The classroom's files that a notebook's code imports, directly or not."""
    everything = files_in(LIBRARY / "classroom")
    try:
        tree = ast.parse(code)
    except SyntaxError:  # a shell escape or a magic, which could run `popdyn` or anything else
        return everything
    if any(_may_hide_a_use(node) for node in ast.walk(tree)):
        return everything
    modules = {_module_name(path): path for path in everything if path.suffix == ".py"}
    used: set[Path] = set()
    waiting = imported_names(code)
    while waiting:
        name = waiting.pop()
        if package := name.rpartition(".")[0]:
            waiting.add(package)
        if (path := modules.get(name)) and path not in used:
            used.add(path)
            own_package = _module_name(path.with_name("__init__.py"))
            waiting |= imported_names(path.read_text(encoding="utf-8"), own_package)
    folders = {path.parent for path in used}
    templates = {path for path in everything if path.suffix != ".py" and path.parent in folders}
    return sorted(used | templates)


def _may_hide_a_use(node: ast.AST) -> bool:
    """Text that could reach `import_module` or start the `popdyn` command."""
    text = node.value if isinstance(node, ast.Constant) else None
    return isinstance(text, str) and ("classroom" in text or "popdyn" in text.split()[:1])


def imported_names(source: str, package: str = "") -> set[str]:
    """The full name of all that `source` imports, inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{module}.{alias.name}" for alias in node.names}
    return names


def _module_name(path: Path) -> str:
    parts = path.relative_to(LIBRARY.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


def kernel_environment() -> dict[str, str]:
    """Makes a kernel import the library that the keys stand for, and not another copy."""
    if str(LIBRARY.parent) in site.getsitepackages():
        return {}
    folders = [str(LIBRARY.parent), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return {"PYTHONPATH": os.pathsep.join(dict.fromkeys(filter(None, folders)))}


def library_files() -> list[Path]:
    return files_in(LIBRARY)


def files_in(folder: Path) -> list[Path]:
    """All but caches and the hidden files that editors leave."""
    paths = sorted(folder.rglob("[!.]*"))
    return [path for path in paths if path.is_file() and path.parent.name not in _CACHES]


def digest(paths: Iterable[Path]) -> str:
    """Changes with any file's name or content, but not with its date."""
    total = hashlib.sha256()
    for path in paths:
        total.update(bytes(path) + hashlib.sha256(path.read_bytes()).digest())
    return total.hexdigest()
