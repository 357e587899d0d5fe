"""The library as a file on the site, for readers who have no copy of the repository."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from tools.runs.inputs import LIBRARY, digest, library_files

_PROJECT = LIBRARY.parent
_METADATA = ("pyproject.toml", "README.md", "LICENSE")
_BUILD = "import setuptools.build_meta as backend; backend.build_wheel('dist')"


def wheel_path() -> str:
    """Its place on the site."""
    try:
        project = tomllib.loads((_PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    except FileNotFoundError:
        raise ExtensionError(
            "The site offers the library for download, and so needs its source. "
            "In the book's folder, run: pip install -e ."
        ) from None
    return f"_library/popdyn_lib-{project['project']['version']}-py3-none-any.whl"


def write_wheel(app: Sphinx) -> None:
    files = [*library_files(), *(_PROJECT / name for name in _METADATA)]
    target, stamp, key = app.outdir / wheel_path(), app.doctreedir / "wheel.key", digest(files)
    if target.exists() and stamp.exists() and stamp.read_text() == key:
        return
    # In a copy, since setuptools leaves a build folder, and packs what it finds there next time.
    with TemporaryDirectory() as folder:
        for path in files:
            copy = folder / path.relative_to(_PROJECT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
        done = subprocess.run(
            [sys.executable, "-c", _BUILD], cwd=folder, capture_output=True, text=True
        )
        if done.returncode:
            raise ExtensionError(f"The library's wheel did not build:\n{done.stderr}")
        shutil.rmtree(target.parent, ignore_errors=True)
        shutil.copytree(Path(folder, "dist"), target.parent)
    stamp.write_text(key)
