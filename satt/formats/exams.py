"""An exam period from attendance lists and classrooms, and perhaps lists of all courses and all students."""

import re
from collections.abc import Iterator

from satt.files.headers import canonical
from satt.formats.document import Document, Word, the_one
from satt.formats.drafts import FieldsDraft, courses_sheet, enrolment_sheet, entry
from satt.formats.faults import NOWHERE, Faults
from satt.formats.fields import is_enrolment_table
from satt.formats.request import Request
from satt.language.names import tidy
from satt.model.errors import no_such
from satt.model.source import Sources

_LIST = re.compile(r"""^[ \t"]*\[""", re.MULTILINE)
_LISTED = re.compile(r"""[^][\s,;'"‘’“”](?:[^][,;\t"“”]*[^][\s,;'"‘’“”])?""")
_TITLE = re.compile(r"""["\s]*ALL OF THE (COURSE|STUDENT|CLASSROOM)""", re.IGNORECASE)
_SIZE_HEADING = re.compile(r"capacit|size|seats", re.IGNORECASE)
_HEADING = re.compile(
    r"ALL OF THE (COURSE|STUDENT).*|(?:course|student)s?(?:[ _](?:id|code|name))?|name", re.IGNORECASE
)

# Courses, each with some of its students.
Attendance = Iterator[tuple[Word, list[Word]]]


def recognises(document: Document) -> bool:
    return bool(_TITLE.match(document.glimpse)) or (document.is_table and bool(_LIST.search(document.glimpse)))


def read(request: Request) -> Sources:
    headed = request.take_any(lambda document: bool(_LIST.search(document.glimpse)) or is_enrolment_table(document))
    room_file = request.take("file of classrooms and their capacities", _lists_rooms)
    rosters = request.take_any(lambda document: _is_roster(document) and (not document.loose or recognises(document)))
    attendance_file = the_one(headed or request.take_any(lambda file: not file.loose), "file of attendance lists")
    days, periods = request.take_counts("--days", "--slots-per-day")

    faults = Faults()
    draft = FieldsDraft(room_file, "exams")
    draft.add(f"field slot grid {days} days {periods} periods")
    draft.block("field classroom", _rooms(room_file, faults))
    courses: dict[str, Word] = {}
    students: dict[str, dict[str, Word]] = {}
    for course, listed in _attendance(attendance_file, faults):
        courses.setdefault(faults.name(course, "course"), course)
        enrolled = students.setdefault(course.text, {})
        for student in listed:
            if enrolled.setdefault(faults.name(student, "student"), student) is not student:
                faults.warn(student, f"'{student.text}' is listed twice for '{course.text}', and counts once")
    for roster in rosters:
        _check_roster(roster, courses, students, faults)
    faults.raise_any()

    rows = [(word, {"name": name, "class_size": str(len(students.get(name, ())))}) for name, word in courses.items()]
    pairs = ((student, course) for course, enrolled in students.items() for student in enrolled.values())
    sheets = courses_sheet(attendance_file, rows), enrolment_sheet(attendance_file, pairs)
    return Sources((draft.text(),), *sheets, warnings=faults.warnings)


def _attendance(document: Document, faults: Faults) -> Attendance:
    if _LIST.search(document.glimpse):
        yield from _bracketed(document, faults)
    elif is_enrolment_table(document):
        yield from _tabled(document, faults)
    else:
        faults.warn(document.whole, "has no header 'student,course', so each line is read as a student and a course")
        for cells in document.cell_lines():
            if faults.shaped(cells, "student", "course"):
                yield cells[1], cells[:1]


def _bracketed(document: Document, faults: Faults) -> Attendance:
    """A course on one line, and its students on the next as ['a', 'b']."""
    seen: dict[str, Word] = {}
    course: Word | None = None
    for number, line in enumerate(document.lines, 1):
        word = document.word(tidy(line.strip(' \t,;"')), number, 1)
        if _LIST.match(line):
            if course is None:
                faults.error(word, "this list of students has no course; name one on the line above")
            elif not word.text.endswith("]"):
                faults.error(word, "this list of students does not end with ']'; keep it whole, on one line")
            else:
                found = _LISTED.finditer(line)
                yield course, [document.word(tidy(match[0]), number, match.start() + 1) for match in found]
            course = None
        elif word.text and not _TITLE.match(line):
            _refuse_listless(course, faults)
            faults.declare(course := word, "course", seen)
    _refuse_listless(course, faults)


def _refuse_listless(course: Word | None, faults: Faults) -> None:
    if course is not None:
        faults.error(course, f"'{course.text}' has no students below it; list them as ['a', 'b'], or write []")


def _tabled(document: Document, faults: Faults) -> Attendance:
    sheet = document.sheet
    names = [canonical(heading) for heading in sheet.header]
    if "student" not in names:
        faults.error(document.whole, "needs a 'student' column; for groups, use a fields file that includes \"exams\"")
        return
    columns = names.index("name"), names.index("student")
    for heading in (heading for column, heading in enumerate(sheet.header) if column not in columns):
        faults.warn(document.whole, f"the column '{heading}' is not part of this format, and is left out")
    for row in sheet.rows:
        course, student = (Word(tidy(row.cells[column]), sheet.where(row, column)) for column in columns)
        yield course, [student]


def _lists_rooms(document: Document) -> bool:
    lines = document.glimpsed_cells()
    if title := _TITLE.match(document.glimpse):
        return title[1].upper() == "CLASSROOM"
    return 2 * sum(len(cells) == 2 and cells[1].text[0].isdigit() for cells in lines) >= max(1, len(lines) - 1)


def _rooms(document: Document, faults: Faults) -> Iterator[tuple[str, Word]]:
    lines = list(document.cell_lines())
    headings = (number for number, cells in enumerate(lines, 1) if _SIZE_HEADING.search(cells[-1].text))
    first_room = next((number for number, cells in enumerate(lines) if cells[-1].text.isdigit()), len(lines))
    lines = lines[max((number for number in headings if number <= first_room), default=0) :]
    if not lines:
        faults.error(document.whole, "lists no classrooms; give each on a line, as 'Hall;120'")
    seen: dict[str, Word] = {}
    for cells in lines:
        faults.declare(cells[0], "classroom", seen)
        if faults.shaped(cells, "classroom", "capacity"):
            yield entry(cells[0], f"size {faults.whole(cells[1], 'a capacity')}")


def _is_roster(document: Document) -> bool:
    return all(len(cells) == 1 for cells in document.glimpsed_cells())


def _check_roster(
    document: Document, courses: dict[str, Word], students: dict[str, dict[str, Word]], faults: Faults
) -> None:
    """Hold the attendance lists to a list of all courses or of all students. A course with no list gets an exam too."""
    words = [cells[0] for cells in document.cell_lines()]
    attending = [student for enrolled in students.values() for student in enrolled.values()]
    names = {word.text for word in words}
    of_courses = len(names & courses.keys()) > len(names & {student.text for student in attending})
    if words and (heading := _HEADING.fullmatch(words[0].text)):
        of_courses = of_courses or (heading[1] or "").upper() == "COURSE"
        del words[0]
    what = "course" if of_courses else "student"
    roster: dict[str, Word] = {}
    for word in words:
        faults.declare(word, what, roster)
    for word in courses.values() if of_courses else attending:
        if word.text not in roster:
            faults.error(word, f"{document.path.name} has {no_such(what, word.text, roster)}")
    for name, word in roster.items() if of_courses else ():
        if name not in courses:
            faults.warn(word, f"'{name}' has no attendance list, so its exam has no students")
            courses[name] = Word(name, NOWHERE)
