import io
import json
import os
import shutil
import zipfile

import pytest

from popdyn_lib.classroom.course import Student
from popdyn_lib.classroom.grading import submissions
from popdyn_lib.classroom.grading.owners import Register
from popdyn_lib.classroom.grading.submissions import Submission, read_submissions

CLASS = [
    Student("007", "Zoë Test-One", "a", {}, ["5501"]),
    Student("0070", "Two, Student", "b", {}),
    Student("1", "Same Name", "c", {}),
    Student("5502", "Same Name", "d", {}),
    Student("x.y@example.org", "", "e", {}),
]


@pytest.mark.parametrize(
    ("name", "stamp", "owner"),
    [
        ("007.ipynb", None, "007"),
        ("0070 (1).ipynb", None, "0070"),
        ("007-1.ipynb", None, "007"),
        ("pond_007_final.ipynb", None, "007"),
        ("007/pond.ipynb", "b", "007"),
        ("1/007.ipynb", "a", "007"),
        ("X.Y@example.org.ipynb", None, "x.y@example.org"),
        ("assignment 1.ipynb", "a", "007"),
        ("Untitled.ipynb", "b", "0070"),
        ("007.ipynb", "b", "007"),
        ("Zoë Test-One_81_assignsubmission_file_/0070.ipynb", "b", "007"),
        ("course/Zoe\u0308 Test-One_81_assignsubmission_file/work.pdf", None, "007"),
        ("Student Two_5502_assignsubmission_file_work.ipynb", None, "0070"),
        ("Participant_5502_assignsubmission_file_007.ipynb", None, "007"),
        ("Same Name_9_assignsubmission_file_/work.ipynb", "d", "5502"),
        ("Same Name_9_assignsubmission_file_/007.ipynb", "a", None),
        ("testonezoe_LATE_77_123456_0070-1.ipynb", "b", "007"),
        ("nickname_5501_123456_work.ipynb", None, "007"),
        ("nickname_5502_123456_0070-2.ipynb", None, "0070"),
        ("twostudent_5502_1_work.ipynb", None, "0070"),
        ("00700.ipynb", None, None),
    ],
)
def test_a_file_finds_its_owner(name, stamp, owner):
    found = Register(CLASS).owner(Submission(name, 0, stamps=[stamp] if stamp else []))
    assert (found and found.id) == owner


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.usefixtures("no_kernels")
def test_a_zip_is_read_in_place_with_the_zips_inside_it(pond, tmp_path):
    pond.assign()
    one, two = (json.dumps(pond.answered(student)) for student in ("007", "008"))
    files = {
        "Student One_1_assignsubmission_file_/work.zip": zipped({"work.ipynb": one}),
        "Student One_1_assignsubmission_file_/plot.png": "",
        "../008.ipynb": two.encode("utf-16"),
        "__MACOSX/._008.ipynb": "",
        ".ipynb_checkpoints/008-checkpoint.ipynb": two,
    }
    (pond.inbox / "class.zip").write_bytes(zipped(files))
    assert pond.grade(source=pond.inbox / "class.zip") == 0
    assert [row["status"] for row in pond.rows().values()] == ["graded", "graded"]
    assert [path.parent.name for path in tmp_path.rglob("008.ipynb")] == ["pond"]


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[]",
        "null",
        '{"cells": 3}',
        '{"cells": [3]}',
        '{"cells": [{}]}',
        "[" * 10**5,
        "x" * 10**6,
    ],
    ids=range(8),
)
def test_whatever_is_no_notebook_is_a_fault_and_no_error(tmp_path, content, monkeypatch):
    monkeypatch.setattr(submissions, "_SIZE_LIMIT", 500_000)
    (tmp_path / "007.ipynb").write_text(content)
    (tmp_path / "008.zip").write_text(content)
    assert [bool(file.fault) for file in read_submissions(tmp_path)] == [True, True]


@pytest.mark.usefixtures("no_kernels")
def test_the_latest_of_two_answered_files_counts(pond):
    pond.assign()
    for name, time in (("007.ipynb", 2e9), ("007 (1).ipynb", 1e9)):
        pond.hand_in(name, pond.answered("007", advice=f"From {name}"))
        os.utime(pond.inbox / name, (time, time))
    pond.grade()
    assert "From 007.ipynb" in pond.feedback("007")


@pytest.mark.usefixtures("no_kernels")
def test_late_work_is_graded_by_itself_and_withdrawn_work_goes(pond, tmp_path):
    pond.assign()
    pond.hand_in("008.ipynb", pond.answered("008"))
    late = shutil.move(pond.inbox, tmp_path / "late")
    pond.hand_in("007.ipynb", pond.answered("007"))
    pond.grade()
    pond.grade(source=late)
    assert [row["status"] for row in pond.rows().values()] == ["graded", "graded"]
    (pond.inbox / "007.ipynb").unlink()
    pond.hand_in("008.ipynb", pond.answered("008"))
    pond.grade()
    assert [row["status"] for row in pond.rows().values()] == ["missing", "graded"]


def test_the_wrong_folder_is_an_error(pond, capsys):
    assert pond.grade() == 2
    assert "run `popdyn assign` first" in capsys.readouterr().err
    pond.assign()
    pond.hand_in("notes.ipynb", "{}")
    assert pond.grade() == pond.grade(source=pond.course) == pond.grade(source=pond.roster) == 2
    assert not pond.sheet.exists()
