"""The notebooks that the built site offers, away from the book."""

import os
import re
import shutil
import subprocess
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from tests.support import ROOT, contents

NOTEBOOKS = [name for name in contents() if (ROOT / f"{name}.ipynb").exists()]
MARKDOWN = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin)
RUN = """
import nbclient, nbformat
notebook = nbformat.read("chapter.ipynb", 4)
notebook.cells.append(nbformat.v4.new_code_cell("import popdyn_lib; print(popdyn_lib.__file__)"))
nbformat.write(nbclient.execute(notebook), "ran.ipynb")
"""


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_download_is_whole_and_reads_in_any_editor(site, name):
    notebook = nbformat.read(site / f"_sources/{name}.ipynb", 4)
    nbformat.validate(notebook)
    install, *code = code_of(notebook)
    assert re.search(r'%pip install --quiet "(\./|https://)', install)
    assert code == code_of(nbformat.read(ROOT / f"{name}.ipynb", 4))
    assert "vnd.jupyter.widget" not in str(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            shown = MARKDOWN.render(cell.source)
            assert not re.findall(r'(?:href|src)="(?!https?://)[^"]*', shown)
            # A directive, a role and a target, as plain Markdown shows them.
            assert not re.findall(r"language-\{|<p>:::|\{[\w:]+\}<code>|<p>\([\w-]+\)=", shown)


def test_a_download_installs_the_library_and_runs_outside_the_checkout(site, tmp_path):
    # A new environment that borrows the dependencies, so as to need no network.
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", vars={"base": tmp_path / "env"})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_IGNORE_INSTALLED": "1"}

    wheel = Path(shutil.copy(next(site.glob("_library/*.whl")), tmp_path))
    notebook = nbformat.read(site / "_sources/book/intro.ipynb", 4)
    install = next(cell for cell in notebook.cells if cell.cell_type == "code")
    # Once the book has an address, the library would come from there.
    install.source = re.sub(r'"https://.*"', f'"./{wheel.name}"', install.source)
    nbformat.write(notebook, tmp_path / "chapter.ipynb")
    done = subprocess.run(
        [Path(paths["scripts"], "python"), "-c", RUN],
        cwd=tmp_path,
        env=os.environ | offline | {"PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    ran = nbformat.read(tmp_path / "ran.ipynb", 4)
    assert ran.cells[-1].outputs[0].text.startswith(paths["purelib"])
    assert "vnd.jupyter.widget-view" in str(ran)
