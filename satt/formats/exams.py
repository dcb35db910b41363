"""An exam period from attendance lists and classrooms, and perhaps lists of all courses and all students."""

import re
from collections.abc import Iterator
from itertools import takewhile

from satt.files.headers import canonical, student_column
from satt.formats.document import Document, Word, the_one
from satt.formats.drafts import FieldsDraft, courses_sheet, enrolment_sheet, entry
from satt.formats.faults import NOWHERE, Faults
from satt.formats.fields import is_enrolment_table
from satt.formats.request import Request
from satt.language.names import tidy
from satt.model.errors import no_such
from satt.model.source import Sources

_LIST = re.compile(r"""^[ \t"]*\[""", re.MULTILINE)
# A spreadsheet that saved the list has strewn double quotes through it, around the commas and the single quotes.
_LISTED = re.compile(
    r"""['‘’](.*?)['‘’](?=["\s]*[],;\t]) | ["“”]([^][\s,;'"‘’“”][^"“”]*)["“”] | ([^][\s,;'"‘’“”][^][,;\t"]*)""",
    re.VERBOSE,
)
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
    headed = headed or request.take_any(lambda document: not document.loose and not _is_roster(document))
    attendance_file = the_one(headed or request.take_any(lambda file: not file.loose), "file of attendance lists")
    rosters = request.take_any(lambda document: _is_roster(document) and (not document.loose or recognises(document)))
    days, periods = request.take_counts("--days", "--slots-per-day")

    faults = Faults()
    draft = FieldsDraft(room_file, "exams")
    draft.add(f"field slot grid {days} days {periods} periods")
    draft.block("field classroom", _rooms(room_file, faults))
    courses: dict[str, Word] = {}
    students: dict[str, dict[str, Word]] = {}
    for course, listed in _attendance(attendance_file, faults):
        name = courses.setdefault(faults.mention(course, "course"), course).text
        enrolled = students.setdefault(name, {})
        for student in listed:
            if enrolled.setdefault(faults.mention(student, "student"), student) is not student:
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
    for number, line in document.data_lines.items():
        word = document.word(tidy(line.strip(' \t,;"')), number, 1)
        if _LIST.match(line):
            if course is None:
                faults.error(word, "this list of students has no course; name one on the line above")
            elif not word.text.endswith("]"):
                faults.error(word, "this list of students does not end with ']'; keep it whole, on one line")
            else:
                found = _LISTED.finditer(line)
                yield (
                    course,
                    [document.word(tidy("".join(match.groups(""))), number, match.start() + 1) for match in found],
                )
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
    if (students := student_column(sheet.header)) is None:
        faults.error(document.whole, "needs a 'student' column; for groups, use a fields file that includes \"exams\"")
        return
    columns = names.index("name"), students
    for heading in (heading for column, heading in enumerate(sheet.header) if column not in columns):
        faults.warn(document.whole, f"the column '{heading}' is not part of this format, and is left out")
    for row in sheet.rows:
        course, student = (Word(tidy(row.cells[column]), sheet.where(row, column)) for column in columns)
        yield course, [student]


def _lists_rooms(document: Document) -> bool:
    if title := _TITLE.match(document.glimpse):
        return title[1].upper() == "CLASSROOM"
    heading, lines = _headed(document.glimpsed_cells())
    if heading:
        return any("room" in word.text.lower() for word in heading) or len(heading) == 2
    return 2 * sum(len(cells) == 2 and cells[1].text[0].isdigit() for cells in lines) >= max(1, len(lines))


def _headed(lines: list[list[Word]]) -> tuple[list[Word], list[list[Word]]]:
    """The heading of a list of classrooms, if it has one, and the lines below it."""
    top = takewhile(lambda cells: not any(word.text.isdigit() for word in cells), lines)
    headings = [number for number, cells in enumerate(top) if any(_SIZE_HEADING.search(word.text) for word in cells)]
    return (lines[headings[-1]], lines[headings[-1] + 1 :]) if headings else ([], lines)


def _rooms(document: Document, faults: Faults) -> Iterator[tuple[str, Word]]:
    heading, lines = _headed(list(document.cell_lines()))
    if not lines:
        faults.error(document.whole, "lists no classrooms; give each on a line, as 'Hall;120'")
    parts = ["classroom", "capacity"]
    if len(heading) > 1 and not _SIZE_HEADING.search(heading[1].text):
        parts.reverse()
    for word in heading[2:]:
        if _SIZE_HEADING.search(word.text):
            faults.error(word, "the classrooms and their capacities must be the first two columns; move this one")
            return
        faults.warn(word, f"the column '{word.text}' is not part of this format, and is left out")
    seen: dict[str, Word] = {}
    for cells in lines:
        if faults.shaped(cells[:2] if len(cells) <= len(heading) else cells, *parts):
            name, size = cells[parts.index("classroom")], cells[parts.index("capacity")]
            if faults.declare(name, "classroom", seen).lower().rstrip(":") in ("total", "sum"):
                faults.error(name, f"'{name.text}' looks like a sum, not a classroom; remove this line")
            yield entry(name, f"size {faults.whole(size, 'a capacity')}")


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
