"""The Sphinx extension that sets autodoc to write the library reference for students."""

import re
import shutil
from itertools import takewhile
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from popdyn_lib.core.model import Model
from tools.site.upstream import require

_PAGE = "book/appendices/library"
_STYLESHEET = Path(__file__).parent / "static" / "reference.css"
_SETTINGS = {
    "autodoc_default_options": {"members": True, "no-value": True},
    "autodoc_member_order": "bysource",
    "autodoc_preserve_defaults": True,
    "autodoc_typehints": "none",
    # Copying an example takes its code, without the prompts or the output.
    "copybutton_prompt_is_regexp": True,
    "copybutton_prompt_text": r">>> |\.\.\. ",
    # Docstrings mark code with single backticks, which also read well under help().
    "default_role": "literal",
    "napoleon_attr_annotations": False,
    "napoleon_use_rtype": False,
    "toc_object_entries_show_parents": "hide",
}
# A user imports these modules, and writes plot.fit. Every other name stands alone.
_PREFIX = re.compile(r"popdyn_lib\.(?:classroom\.)?((?:symbolic|plot|models|datasets|check)\.)")
# Outside code, quotation marks would turn curly, and Python would refuse a copy of them.
_QUOTED = re.compile(r'`[^`]*`|\([^()`]*"[^()`]*\)|"[^"]*"')


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.autodoc")
    app.setup_extension("sphinx.ext.napoleon")
    app.connect("config-inited", _configure, priority=100)
    app.connect("autodoc-process-signature", _drop_constructors_of_results)
    app.connect("autodoc-process-docstring", _mark_up)
    app.connect("object-description-transform", _shorten_name)
    app.connect("doctree-read", _say_arguments)
    app.connect("html-page-context", _add_stylesheet)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    for name, value in _SETTINGS.items():
        config[name] = value


def _drop_constructors_of_results(
    app: Sphinx, kind: str, name: str, *_: Any
) -> tuple[str, None] | None:
    """Only the library makes a result, so its arguments would be a distraction."""
    is_public = name.rpartition(".")[0] in ("popdyn_lib", "popdyn_lib.classroom.check")
    return ("", None) if kind == "class" and not is_public else None


def _mark_up(
    app: Sphinx, kind: str, name: str, documented: Any, options: Any, lines: list[str]
) -> None:
    """Set quoted text as code, link the names of classes, and typeset a model's equations."""
    for i, line in enumerate(takewhile(lambda line: ">>>" not in line, lines)):
        line = _QUOTED.sub(lambda match: f"`{match[0].strip('`')}`", line)
        lines[i] = re.sub(r"(?<!:)`([A-Z][a-z]+)`", r":class:`.\1`", line)
    if isinstance(documented, Model):
        lines[:0] = [".. math::", "", f"   {documented._repr_latex_().strip('$')}", ""]


def _shorten_name(app: Sphinx, domain: str, kind: str, content: nodes.Element) -> None:
    for module in content.parent[0].findall(addnodes.desc_addname):
        prefix = _PREFIX.match(module.astext())
        module[:] = [nodes.Text(prefix[1] if prefix else "")]


def _say_arguments(app: Sphinx, tree: nodes.document) -> None:
    """In this book a parameter is a constant of a model."""
    headings = [h for h in tree.findall(nodes.field_name) if h.astext() == "Parameters"]
    require(headings or app.env.docname != _PAGE, "autodoc's heading for a function's arguments")
    for heading in headings:
        heading[:] = [nodes.Text("Arguments")]


def _add_stylesheet(app: Sphinx, page: str, *_: Any) -> None:
    if page == _PAGE:
        static = Path(app.outdir, "_static")
        static.mkdir(parents=True, exist_ok=True)
        shutil.copy(_STYLESHEET, static)
        app.add_css_file(_STYLESHEET.name, priority=950)
