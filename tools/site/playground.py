"""The Sphinx extension for the playground: its script, its menu, and the way there from figures."""

import html
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from popdyn_lib.live import bundle
from tools.site.menu_models import library_models, variations
from tools.site.upstream import require

PAGE = "book/appendices/playground"
_HOLDER = '<div class="popdyn-playground"'
_FIGURE = re.compile(r'<popdyn-figure [^>]*?data-figure="([^"]*)"')
# All that js/playground/write-recipe.js reads.
_NEEDED = ("equations", "rates", "quantities", "sliders", "time", "signed", "opening", "log")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", _write_static_files)
    app.connect("doctree-read", _note_figures)
    # Any chapter may have changed its figures, so the page is written at every build.
    app.connect("env-updated", lambda app, env: [PAGE] if PAGE in env.all_docs else [])
    app.connect("html-page-context", _furnish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _write_static_files(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    (static / "playground.js").write_text(bundle.page_script("playground"), encoding="utf-8")
    (static / "playground.css").write_text(bundle.stylesheet("playground"), encoding="utf-8")


def _note_figures(app: Sphinx, document: nodes.document) -> None:
    """Kept with the page's metadata, so that the menu need not load every page again."""
    if figures := list(_figures(document)):
        app.env.metadata[app.env.docname]["live_figures"] = figures


def _furnish(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if page == PAGE:
        app.add_js_file("playground.js", priority=900)
        app.add_css_file("playground.css", priority=900)
        menu = html.escape(json.dumps(_menu(app.env), separators=(",", ":")))
        require(_HOLDER in context["body"], f"the playground's element in {PAGE}.md")
        context["body"] = context["body"].replace(_HOLDER, f'{_HOLDER} data-menu="{menu}"')
    elif PAGE in app.env.all_docs and _FIGURE.search(context.get("body", "")):
        address = html.escape(app.builder.get_relative_uri(page, PAGE))
        context["metatags"] += f'<meta name="popdyn-playground" content="{address}">'


def _menu(env: BuildEnvironment) -> list[dict[str, Any]]:
    """The models without a figure, then each page's live figures in reading order."""
    groups = [
        ("The papers' models", library_models()),
        ("Variations in the chapters", variations()),
    ]
    groups += [
        (env.titles[page].astext(), env.metadata[page].get("live_figures", []))
        for page in env.collect_relations()
    ]
    menu = []
    for title, figures in groups:
        seen: Counter[str] = Counter()
        entries = []
        for name, figure in figures:
            if figure.get("equations"):
                seen[name] += 1
                numbered = name if seen[name] == 1 else f"{name} ({seen[name]})"
                needed = {key: value for key, value in figure.items() if key in _NEEDED}
                entries.append({"title": numbered, "specification": needed})
        if entries:
            menu.append({"title": title, "entries": entries})
    return menu


def _figures(document: nodes.document) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each live figure on a page, named by the headings that it stands under."""
    for raw in document.findall(nodes.raw):
        for data in _FIGURE.findall(raw.astext()):
            headings: list[str] = []
            node = raw.parent
            while node is not None:
                if isinstance(node, nodes.section):
                    headings.insert(0, node[0].astext())
                node = node.parent
            # The page's title heads its group in the menu already.
            name = " › ".join(headings[1:3]) or "The opening figure"
            yield name, json.loads(html.unescape(data))
