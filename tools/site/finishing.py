"""Last touches to the written site, where the theme and MyST-NB offer no setting."""

import re
from pathlib import Path

from PIL import Image
from sphinx.application import Sphinx

_MENDS = {
    # The script is 1.5 MB, and the stylesheet alone draws the icons. The preloads fail on file://.
    r'<script src="[^"]*fontawesome[^>]*></script>|<link rel="preload"[^>]*fontawesome[^>]*>': "",
    # Voice control needs a button's name to be the words on it.
    r'<summary aria-label="Toggle hidden content">': "<summary>",
    r'(<button class="btn search-button-field[^>]*) aria-label="Search"': r"\1",
    r'<summary>(?=<span class="toctree-toggle")': '<summary aria-label="Pages in this section">',
}


def connect(app: Sphinx) -> None:
    app.connect("build-finished", _finish)


def _finish(app: Sphinx, error: Exception | None) -> None:
    for page in app.outdir.rglob("*.html"):
        text = written = page.read_text(encoding="utf-8")
        for pattern, replacement in _MENDS.items():
            text = re.sub(pattern, replacement, text)
        if text != written:
            page.write_text(text, encoding="utf-8")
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
