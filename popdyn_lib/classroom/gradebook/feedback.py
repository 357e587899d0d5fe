"""One student's feedback, as a page that stands alone."""

import jinja2

from popdyn_lib.classroom.grading.marking import Result
from popdyn_lib.classroom.master import Master, Part

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("popdyn_lib.classroom.gradebook", "."),
    autoescape=True,
    trim_blocks=True,
)
_STATUS = {
    "graded": "",
    "missing": "No submission was found.",
    "blank": "The notebook that was handed in has no answers. Was it saved?",
    "corrupt": "The file that was handed in could not be opened.",
    "wrong-assignment": "The notebook that was handed in is not your copy of this assignment.",
    "duplicate": "More than one notebook was handed in.",
    "borrowed": "The notebook that was handed in began as another student's handout.",
    "timeout": "The notebook was stopped for taking too long.",
    "memory": "The notebook needed too much memory.",
    "crashed": "Python stopped while the notebook was running.",
}


def page(master: Master, result: Result, row: dict[str, str], columns: dict[str, Part]) -> str:
    """`row` is the student's row of the grade sheet, so the two always agree."""
    parts = [
        {
            "name": part.name,
            "mark": row[column],
            "most": f"{part.points:g}",
            "remark": _remark(part, row[column], result),
            "answer": result.answers.get(part.name),
        }
        for column, part in columns.items()
    ]
    return _PAGES.get_template("feedback.html").render(
        title=master.title,
        row=row,
        file=result.file,
        status=_STATUS[result.status],
        notes=[] if result.status == "borrowed" else result.notes,
        parts=parts,
        errors=result.errors,
        values=result.student.values,
    )


def _remark(part: Part, mark: str, result: Result) -> str:
    if not mark:
        return "Not marked yet."
    if float(mark) != round(result.points[part.name] or 0, 4) or result.points[part.name] is None:
        return "Marked by your lecturer."
    if part.written:
        return "Not answered."
    if float(mark) == part.points:
        return "Correct."
    if part.name not in result.messages:
        return "Not tested."
    return result.messages[part.name] or ("Partly right." if float(mark) else "Not right.")
