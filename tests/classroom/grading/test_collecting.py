"""Work that arrives over several days, and through editors that drop the cells' labels."""

import json
import zipfile

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.classroom.pond import marked, master_cells


@pytest.fixture
def download(pond, tmp_path, no_kernels):
    """Grades a zip of these files. Its name is always the same."""
    pond.assign()

    def grade(files):
        with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(name, json.dumps(content))
        return pond.grade(source=tmp_path / "download.zip")

    return grade


def test_the_next_download_adds_to_the_last(pond, download):
    assert download({"007.ipynb": pond.answered("007")}) == 0
    assert download({"008.ipynb": pond.answered("008")}) == 0
    assert [row["status"] for row in pond.rows().values()] == ["graded", "graded"]


def test_an_old_download_does_not_undo_a_resubmission(pond, download):
    for advice in ("First.", "Second.", "First."):
        assert download({"007.ipynb": pond.answered("007", advice=advice)}) == 0
    assert "Second." in pond.feedback("007")


def test_no_useless_file_replaces_good_work(pond, download, capsys):
    download({"007.ipynb": pond.answered("007")})
    assert download({"007 extension.pdf": ""}) == 0
    for useless in ("junk", pond.handout("007"), pond.answered("008")):
        assert download({"007.ipynb": useless}) == 1
        assert "the earlier '007.ipynb' stands" in capsys.readouterr().out
        assert (pond.rows()["007"]["status"], pond.rows()["007"]["total"]) == ("graded", "5")


def test_work_that_leaves_a_folder_is_reported(pond, no_kernels, capsys):
    pond.assign()
    for student in ("007", "008"):
        pond.hand_in(f"{student}.ipynb", pond.answered(student))
    pond.grade()
    (pond.inbox / "007.ipynb").unlink()
    assert pond.grade() == 1
    assert "007: their file has left" in capsys.readouterr().out


def without_metadata(notebook):
    cells = [{"cell_type": cell.cell_type, "source": cell.source} for cell in notebook.cells]
    return {"cells": cells}


@pytest.mark.parametrize(("first_cell", "total"), [(0, "6"), (8, "1")])
def test_lost_labels_change_no_mark(pond, first_cell, total):
    pond.write_master(master_cells()[first_cell:])
    pond.assign()
    notebook = pond.answered("007")
    notebook.cells.append(new_code_cell("best = dose = None"))
    pond.hand_in("007.ipynb", without_metadata(notebook))
    assert pond.grade() == 0
    assert pond.rows()["007"]["total"] == total
    assert "Fish less." in pond.feedback("007")


def test_a_notebook_with_no_landmarks_is_flagged(pond, no_kernels):
    pond.assign()
    notebook = pond.answered("007")
    notebook.cells = notebook.cells[3:5]
    pond.hand_in("007.ipynb", without_metadata(notebook))
    assert pond.grade() == 1
    assert "need checking" in pond.rows()["007"]["notes"]


def test_what_follows_a_task_is_shown_for_marking(pond, no_kernels):
    task = marked(new_markdown_cell("Comment on your units."), "units", 2)
    task.metadata.nbgrader.update(task=True, grade=False)
    pond.write_master([*master_cells(), task])
    pond.assign()
    notebook = pond.answered("007")
    notebook.cells.append(new_markdown_cell("All per year."))
    pond.hand_in("007.ipynb", notebook)
    pond.hand_in("008.ipynb", pond.answered("008"))
    pond.grade()
    assert "All per year." in pond.feedback("007")
    assert [row["units"] for row in pond.rows().values()] == ["", ""]
