"""What `popdyn assign` and `popdyn grade` do with their arguments, and what they report."""

from argparse import Namespace
from collections import Counter

from popdyn_lib.classroom.course import Coursework, write_whole
from popdyn_lib.classroom.gradebook import feedback
from popdyn_lib.classroom.gradebook.sheet import Sheet
from popdyn_lib.classroom.grading.limits import Limits
from popdyn_lib.classroom.grading.marking import ORDINARY, Grader
from popdyn_lib.classroom.handouts import assigning
from popdyn_lib.classroom.handouts.roster import read_roster
from popdyn_lib.classroom.master import Master


def assign(options: Namespace) -> list[str]:
    """Each command returns the matters that need the lecturer's decision."""
    master = Master(options.master)
    roster = read_roster(options.roster, options.id_column, options.encoding)
    work = Coursework(options.course, master.name)
    done = assigning.assign(master, roster.entries, work)
    print(f"Read {len(roster.entries)} IDs from the column {roster.column!r}.")
    print(f"{len(done.students)} handouts, {done.new} of them new, are in {work.handouts}")
    if absent := len(done.students) - len(roster.entries):
        print(f"{absent} of them are for students on an earlier list, who keep their variants.")
    if master.parameters is None:
        print("The master has no cell tagged 'parameters', so everyone has the same problem.")
    elif shared := len(done.students) - len({str(each.values) for each in done.students}):
        print(f"{shared} students have a classmate's numbers: draw(rng) gives too few variants.")
    if done.companions:
        print(f"Hand these out too: {', '.join(done.companions)}")
    return [
        f"{path} was edited, so it was left alone. Move it away to get a fresh one."
        for path in done.left_alone
    ]


def grade(options: Namespace) -> list[str]:
    master = Master(options.master)
    work = Coursework(options.course, master.name)
    grader, sheet = Grader(master, work), Sheet(work, master.parts)
    sheet.read_entries()  # a slip in the sheet should show before the long wait
    matters = grader.collection.add(options.submissions)
    limits = Limits(options.time_limit, options.memory_limit)
    results = grader.grade(limits, options.jobs, options.again)
    rows = sheet.write(results)
    for result in results:
        row = rows[result.student.id]
        page = feedback.page(master, result, row, sheet.parts)
        write_whole(work.feedback.parent / row["feedback"], page.encode())

    counts = Counter(result.status for result in results)
    print(", ".join(f"{count} {status}" for status, count in counts.most_common()) + ".")
    print(f"Grades: {sheet.paths[0]}, and the same as .xlsx\nFeedback: {work.feedback}")
    if waiting := sum(not all(row[column] for column in sheet.parts) for row in rows.values()):
        print(f"{waiting} still to mark by hand. Type the marks into the sheet, and grade again.")
    doubtful = [r for r in results if r.notes or r.status not in ORDINARY]
    return [
        *(f"{r.student.id}: {r.status}. {' '.join(r.notes)}" for r in doubtful),
        *matters,
        *sheet.matters,
    ]
