"""Printed text, whole however the kernel happened to send it."""

from itertools import groupby

import myst_nb.core.render
from nbformat import NotebookNode, from_dict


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
    myst_nb.core.render.coalesce_streams = join_streams
