"""Build again whatever a change has made stale, and remove what is no longer in the book."""

import hashlib
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from sphinx.application import Sphinx

import popdyn_lib

LIBRARY = Path(popdyn_lib.__file__).resolve().parent
EXTENSION = Path(__file__).resolve().parent
# Pages load these files, so they reach no notebook's outputs.
_BROWSER_FILES = (".js", ".css", ".svg")
_PACKAGES = ("matplotlib", "numpy", "pandas", "scipy", "sympy")


def connect(app: Sphinx) -> None:
    # Sphinx runs every page when an "env" value changes, and rewrites each for an "html" one.
    app.add_config_value("popdyn_outputs_key", outputs_key(), "env")
    app.add_config_value("popdyn_pages_key", pages_key(app.srcdir), "html")
    app.connect("build-finished", _remove_leftovers)


def outputs_key() -> str:
    """Stands for all that a notebook's outputs depend on, other than the notebook."""
    computing = [path for path in _watched() if path.suffix not in _BROWSER_FILES]
    return " ".join([digest(computing), *map(version, _PACKAGES)])


def pages_key(book: Path) -> str:
    """Stands for what every page carries: the menu, and its scripts' and styles' checksums."""
    return digest([*_watched(), *book.glob("_toc.yml")])


def _watched() -> list[Path]:
    return [*library_files(), *_files_in(EXTENSION)]


def library_files() -> list[Path]:
    return _files_in(LIBRARY)


def _files_in(folder: Path) -> list[Path]:
    """All but caches and the hidden files that editors leave."""
    return [
        path
        for path in sorted(folder.rglob("[!.]*"))
        if path.is_file() and path.parent.name not in ("__pycache__", ".ipynb_checkpoints")
    ]


def digest(paths: Iterable[Path]) -> str:
    """Changes with any file's name or content, but not with its date."""
    total = hashlib.sha256()
    for path in paths:
        total.update(bytes(path) + hashlib.sha256(path.read_bytes()).digest())
    return total.hexdigest()


def _remove_leftovers(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    sources = app.outdir / "_sources"
    for source in list(sources.rglob("*.*")):
        page = source.relative_to(sources).with_suffix("").as_posix()
        if source.is_file() and page not in app.env.found_docs:
            source.unlink()
            (app.outdir / f"{page}.html").unlink(missing_ok=True)
    shown = {name for _, name in app.env.images.values()}
    for image in list(app.outdir.glob("_images/*")):
        if image.name not in shown:
            image.unlink()
