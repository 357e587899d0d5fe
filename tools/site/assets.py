"""What each page loads: all of it from the site itself, and no more than it needs."""

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from popdyn_lib.live import bundle
from tools.site.upstream import require

_STATIC = Path(__file__).parent / "static"
_MATHJAX_PARTS = ("output/chtml/fonts/woff-v2", "input/tex/extensions", "a11y", "sre/mathmaps")


def connect(app: Sphinx) -> None:
    app.connect("builder-inited", _write_static_files)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.add_js_file("popdyn.js")
    app.add_js_file("book.js")
    app.add_css_file("popdyn.css", priority=900)


def _write_static_files(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    shutil.copy(_STATIC / "book.js", static)
    (static / "popdyn.js").write_text(bundle.page_script(), encoding="utf-8")
    sheets = [(_STATIC / name).read_text(encoding="utf-8") for name in ("book.css", "print.css")]
    (static / "popdyn.css").write_text(bundle.stylesheet() + "".join(sheets), encoding="utf-8")

    package = distribution("sphinx-mathjax-offline")
    mathjax = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    for part in _MATHJAX_PARTS:
        shutil.copytree(mathjax / part, static / "mathjax" / part, dirs_exist_ok=True)
    shutil.copy(mathjax / "tex-chtml.js", static / "mathjax")


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Its inline script comes twice, and throws."""
    scripts = context["script_files"]
    kept = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes.get('body')}".lower()]
    if tree is not None and "sphinx_thebe" in app.extensions:
        require(len(kept) < len(scripts), "the script of sphinx-thebe")
    scripts[:] = kept
