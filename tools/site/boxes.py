"""Boxes, folds and captions, made from the plain Markdown that notebooks are written in."""

import re
from typing import Any

from docutils import nodes
from sphinx.transforms import SphinxTransform

_BOXES = {
    r"Check the claim\b": "claim",
    r"(Exercise|Part) \d": "exercise",
    r"Open project\b": "project",
}
_FOLDS = ("Solution", "Explanation")
_PARAGRAPHS = {"Predict": "prompt", "Figure": "caption"}


class Boxes(SphinxTransform):
    # Before Sphinx gathers the headings, so that folds stay out of the page's contents.
    default_priority = 400

    def apply(self, **options: Any) -> None:
        for section in list(self.document.findall(nodes.section)):
            title = section[0].astext()
            if title in _FOLDS:
                _fold(section, title)
            for pattern, kind in _BOXES.items():
                if re.match(pattern, title):
                    section["classes"] += ["popdyn-box", f"popdyn-{kind}"]
        for paragraph in self.document.findall(nodes.paragraph):
            lead = next((child for child in paragraph.children if child.astext()), None)
            if isinstance(lead, nodes.strong):
                word = re.split(r"\W", lead.astext())[0]
                if word in _PARAGRAPHS:
                    paragraph["classes"].append(f"popdyn-{_PARAGRAPHS[word]}")
        for formula in list(self.document.findall(nodes.math)):
            _keep_punctuation_with(formula)


def _keep_punctuation_with(formula: nodes.math) -> None:
    """Browsers may break a line between typeset mathematics and the comma after it."""
    parent, index = formula.parent, formula.parent.index(formula)
    after = parent[index + 1] if index + 1 < len(parent) else None
    if isinstance(after, nodes.Text) and (marks := re.match(r"[,.;:?!)]+", after)):
        pair = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["popdyn-unbroken"])
        parent[index : index + 2] = [pair, nodes.Text(after[marks.end() :])]


def _fold(section: nodes.section, title: str) -> None:
    opening = f'<details class="popdyn-fold popdyn-{title.lower()}"><summary>{title}</summary>'
    fold = nodes.container()
    fold += nodes.raw("", opening, format="html")
    fold.extend(section.children[1:])
    fold += nodes.raw("", "</details>", format="html")
    section.replace_self(fold)
