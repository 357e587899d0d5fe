"""Make the written site's pictures smaller."""

from pathlib import Path

from PIL import Image
from sphinx.application import Sphinx


def connect(app: Sphinx) -> None:
    app.connect("build-finished", _finish)


def _finish(app: Sphinx, error: Exception | None) -> None:
    for picture in app.outdir.glob("_images/*.png"):
        reduce_colours(picture)


def reduce_colours(path: Path) -> None:
    """A plot looks the same in 256 colours, at about a third of the size."""
    with Image.open(path) as picture:
        # matplotlib's are RGBA and opaque. Others are the author's own, or already reduced.
        if picture.mode != "RGBA" or picture.getchannel("A").getextrema() != (255, 255):
            return
        reduced = picture.convert("RGB").quantize(256, dither=Image.Dither.NONE)
    reduced.save(path)
