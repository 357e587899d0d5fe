"""Printed text, whole however the kernel happened to send it."""

from itertools import groupby

from myst_nb.sphinx_ import SphinxNbRenderer
from nbformat import NotebookNode, from_dict

from tools.site.upstream import replace


def join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join neighbouring pieces of text. MyST-NB's own version breaks the line at each join."""
    joined: list[NotebookNode] = []
    for name, group in groupby(outputs, key=lambda output: output.get("name")):
        if name is None:
            joined += group
        else:
            text = "".join(piece["text"] for piece in group)
            joined.append(from_dict({"output_type": "stream", "name": name, "text": text}))
    return joined


def install() -> None:
    replace(
        "coalesce_streams", join_streams, owner=SphinxNbRenderer, caller="_get_nb_code_cell_outputs"
    )
