"""A semester planned week by week, as JSON with comments: `courses` with their entries, and `students`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from satt.formats.document import Document, Word
from satt.formats.drafts import FieldsDraft, cell, courses_sheet, entry, numbered, refuse_too_many
from satt.formats.json_tree import read_json
from satt.formats.request import Request
from satt.formats.tree import Node, Record, TreeFaults
from satt.language.names import fold
from satt.model.calendar import WEEKDAYS, clock
from satt.model.errors import no_such
from satt.model.source import Sources

_OPTIONAL = ("type", "title", "room", "staff", "shared", "roombreak", "times", "denytimes")
_DAYS = WEEKDAYS[:6]
_OPENS, _CLOSES = 8, 18
_LAST_WEEK = 99


@dataclass(frozen=True)
class _Class:
    """`sections` are the groups of its course that it is for; students name the ones that they attend."""

    origin: Word
    sections: tuple[str, ...]
    cells: dict[str, str]


def recognises(document: Document) -> bool:
    return bool(re.search(r'(?i)["“”](courses|students)["“”]\s*:\s*(\{|/[*/])', document.glimpse))


def read(request: Request) -> Sources:
    document = request.take("semester's JSON file", recognises)
    faults = TreeFaults()
    top = faults.record(read_json(document), "the file", ("courses",), ("students",))
    classes: list[_Class] = []
    sections: dict[str, dict[str, list[str]]] = {}
    for course, entries in faults.pairs(top["courses"], "'courses'"):
        attending = sections.setdefault(faults.name(course, "course"), {})
        for node in entries.listed():
            for made in _classes(course.text, node, faults):
                classes.append(made)
                attending.update({section: [] for section in made.sections})
                refuse_too_many(len(classes), node)
    staff = {fold(name) for made in classes for name in made.cells["instructor"].split("; ")}
    students = list(_students(top["students"], sections, staff, faults))
    faults.raise_any()

    for made, name in zip(classes, numbered([made.cells["name"] for made in classes]), strict=True):
        attending = sections[made.cells["subject"]]
        made.cells.update(name=name, groups=cell(student for part in made.sections for student in attending[part]))
    draft = FieldsDraft(document, "semester")
    draft.add(f"field slot grid Mon..Sat {_OPENS:02}:00-{_CLOSES}:00 every 1h")
    draft.block("field group", students)
    courses = courses_sheet(document, [(made.origin, made.cells) for made in classes])
    return Sources((draft.text(),), courses, warnings=faults.warnings)


def _classes(course: str, node: Node, faults: TreeFaults) -> Iterator[_Class]:
    record = faults.record(node, "an entry", ("weeks", "groups", "length"), _OPTIONAL, open=True)
    weeks = [faults.whole(week, "a week", 1, _LAST_WEEK) for week in faults.scalars(record["weeks"], "the weeks")]
    sections = faults.names(record["groups"], "group")
    for key in ("weeks", "groups"):
        if not record[key].listed():
            faults.error(record[key], f"'{key}' is empty, so this entry makes no class; fill it or remove the entry")
    details = _details(record, faults)
    for week in weeks:
        for attending, staff in _audiences(record, sections, faults):
            label = dict.fromkeys(filter(None, (course, details["type"], "+".join(attending))))
            cells = {"name": f"{' '.join(label)} w{week}", "subject": course, "section": cell(attending)}
            yield _Class(node, attending, {**cells, "weeks": str(week), "instructor": cell(staff), **details})


def _details(record: Record, faults: TreeFaults) -> dict[str, str]:
    """The cells that all of an entry's classes share."""
    kind, title, room, length, pause = (
        faults.scalar(record[key], f"'{key}'") for key in ("type", "title", "room", "length", "roombreak")
    )
    return {
        "type": kind.text and faults.mention(kind, "type"),
        "length": str(faults.whole(length, "'length' (hours)", 1, _CLOSES - _OPENS)),
        "classroom": room.text and faults.name(room, "room"),
        "roombreak": pause.text and str(faults.whole(pause, "'roombreak' (hours)")),
        "times": cell(_times(record["times"], faults)),
        "denytimes": cell(_times(record["denytimes"], faults)),
        "title": faults.text(title, "'title'"),
        **faults.carried(record),
    }


def _audiences(record: Record, sections: list[str], faults: TreeFaults) -> list[tuple[tuple[str, ...], list[str]]]:
    """The groups and the staff of each class that an entry makes in a week."""
    teams = [faults.names(team, "staff member") for team in record["staff"].listed()]
    if faults.flag(faults.scalar(record["shared"], "'shared'"), "'shared'") or len(sections) == 1:
        return [(tuple(sections), [name for team in teams for name in team])]
    if len(teams) <= 1:
        teams = (teams or [[]]) * len(sections)
    elif len(teams) != len(sections):
        counts = f"'staff' has {len(teams)} entries for {len(sections)} groups"
        faults.error(record["staff"], f"{counts}; give one for each group, or one list for all, as [[a, b]]")
    return [((section,), team) for section, team in zip(sections, teams, strict=False)]


def _times(node: Node, faults: TreeFaults) -> Iterator[str]:
    for item in node.listed():
        record = faults.record(item, "a time", (), ("days", "hours"))
        for key, value in record.items():
            if not value.listed():
                faults.error(value, f"'{key}' is empty; list some, or leave the key out to mean any")
        days = [faults.weekday(day, _DAYS) for day in faults.scalars(record["days"], "the days")]
        hours = [
            faults.whole(hour, "an hour", _OPENS, _CLOSES - 1) for hour in faults.scalars(record["hours"], "the hours")
        ]
        spans = [f"{clock(hour * 60)}-{clock(hour * 60 + 60)}" for hour in hours]
        yield from [f"{day} {span}" for day in days for span in spans] or days or spans or ["Mon..Sat"]


def _students(
    node: Node, sections: dict[str, dict[str, list[str]]], staff: set[str], faults: TreeFaults
) -> Iterator[tuple[str, Word]]:
    """Each student as a group, entered in the sections that they attend."""
    for student, details in faults.pairs(node, "'students'"):
        if fold(faults.name(student, "student")) in staff and student.text:
            faults.error(student, f"'{student.text}' is both a student and a staff member; rename one")
        record = faults.record(details, "a student", ("attendance",), ("weight",), open=True)
        faults.warn_unused(record)
        for attendance in record["attendance"].listed():
            for attending in _attended(attendance, sections, faults):
                attending.append(student.text)
        weight = _weight(faults.scalar(record["weight"], "'weight'"), faults) if "weight" in record else 1
        yield entry(student, f"weight {weight}")


def _attended(node: Node, sections: dict[str, dict[str, list[str]]], faults: TreeFaults) -> Iterator[list[str]]:
    record = faults.record(node, "an attendance", ("course", "groups"))
    course = faults.scalar(record["course"], "'course'")
    if faults.known(course, "course", sections):
        offered = sections[course.text]
        for section in faults.scalars(record["groups"], "the groups"):
            if (name := faults.mention(section, "group")) in offered:
                yield offered[name]
            else:
                faults.warn(section, f"{course.text} has {no_such('group', section.text, offered)}")


def _weight(word: Word, faults: TreeFaults) -> Fraction:
    """JSON has no fractions, so a decimal such as 0.3333 stands for the simple one that it was cut from."""
    weight = faults.number(word, "a student's weight")
    if weight < 0:
        faults.error(word, f"a student's weight must be 0 or more, not '{word.text}'")
    simple = weight.limit_denominator(20)
    return simple if simple and abs(simple - weight) < Fraction(1, 10_000) else weight
