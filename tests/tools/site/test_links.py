"""Every link, anchor and image in the built site."""

from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from tests.support import contents


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.anchors, self.links, self.descriptions = set(), [], []
        self.in_article = False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.anchors.add(attributes.get("id"))
        self.links += [attributes[name] for name in ("href", "src", "action") if name in attributes]
        self.in_article |= tag == "article"
        if tag == "img" and self.in_article:
            self.descriptions.append(attributes.get("alt") or "")

    def handle_endtag(self, tag):
        self.in_article &= tag != "article"


def read_pages(site):
    paths = [path for path in site.rglob("*.html") if "_static" not in path.parts]
    return {path.resolve(): Page(path.read_text(encoding="utf-8")) for path in paths}


def broken_links(pages):
    for path, page in pages.items():
        for link in sorted(set(page.links)):
            parts = urlsplit(link)
            if parts.scheme:
                continue
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            # The playground keeps its state after the #.
            anchor = "" if "=" in parts.fragment else unquote(parts.fragment)
            if not target.is_file() or (anchor and anchor not in pages[target].anchors):
                yield f"{path.name}: {link}"


@pytest.fixture(scope="module")
def pages(site):
    return read_pages(site)


def test_no_link_or_anchor_is_broken(site, pages):
    assert {(site / f"{name}.html").resolve() for name in contents()} <= set(pages)
    assert list(broken_links(pages)) == []


def test_a_broken_link_would_be_found(tmp_path):
    links = ["a.html#here", "a.html#gone", "#here", "gone.html", "https://example.org"]
    text = "".join(f'<a href="{link}"></a>' for link in links)
    (tmp_path / "a.html").write_text(f'<p id="here">{text}')
    assert list(broken_links(read_pages(tmp_path))) == ["a.html: a.html#gone", "a.html: gone.html"]


def test_every_image_has_its_own_description(pages):
    assert any(page.descriptions for page in pages.values())
    for path, page in pages.items():
        assert all(len(words.split()) >= 8 for words in page.descriptions), path
        assert len(set(page.descriptions)) == len(page.descriptions), path
