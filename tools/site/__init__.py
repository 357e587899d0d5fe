"""The Sphinx extension that makes the notebooks a self-contained site."""

from typing import Any

from sphinx.application import Sphinx

from tools.site import (
    assets,
    downloads,
    finishing,
    freshness,
    kernels,
    mending,
    outputs,
    repository,
)
from tools.site.boxes import Boxes


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_transform(Boxes)
    for part in (assets, downloads, finishing, freshness, kernels, mending, repository):
        part.connect(app)
    outputs.install()
    return {"parallel_read_safe": True, "parallel_write_safe": True}
