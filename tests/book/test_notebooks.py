"""What nbval cannot see: a chapter that is unlisted, unrun or undescribed."""

import re

import nbformat
import pytest

from tests.support import ROOT, contents, notebooks
from tools.site.wheel import wheel_path


def test_every_page_but_the_masters_is_in_the_table_of_contents():
    pages = [path for path in notebooks() if path.parent.name != "assignments"]
    pages += (ROOT / "book").rglob("*.md")
    names = [path.relative_to(ROOT).with_suffix("").as_posix() for path in pages]
    assert sorted(contents()) == sorted(name for name in names if "checkpoint" not in name)


def test_getting_started_names_the_wheel_that_the_site_offers():
    text = (ROOT / "book/getting-started.ipynb").read_text(encoding="utf-8")
    assert set(re.findall(r"popdyn_lib-\S+\.whl", text)) == {wheel_path().split("/")[-1]}


@pytest.fixture(params=notebooks(), ids=lambda path: f"{path.parent.name}/{path.stem}")
def code_cells(request):
    return [cell for cell in nbformat.read(request.param, 4).cells if cell.cell_type == "code"]


def test_it_was_run_from_top_to_bottom(code_cells):
    counts = [cell.execution_count for cell in code_cells]
    assert counts == list(range(1, len(counts) + 1)), "Run `make outputs`."


def test_it_stores_only_clean_text(code_cells):
    for output in (output for cell in code_cells for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert set(output.get("data", {})) <= {"text/plain", "text/latex", "text/markdown"}


def test_no_cell_is_excused_from_nbval(code_cells):
    for cell in code_cells:
        assert "nbval" not in f"{cell.source} {cell.metadata}".lower()
        assert "raises-exception" not in cell.metadata.get("tags", [])


def test_every_figure_is_described(code_cells):
    for cell in code_cells:
        is_published = not cell.metadata.get("nbgrader", {}).get("solution")
        if is_published and "<Figure size" in str(cell.outputs):
            assert len(cell.metadata.mystnb.image.alt.split()) >= 8, cell.source
        if "<Live figure" in str(cell.outputs):
            assert "description=" in cell.source
