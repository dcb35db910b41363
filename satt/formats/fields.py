"""satt's own format: fields files, a courses table, and perhaps an enrolment table."""

import re

from satt.files.headers import canonical, plain
from satt.formats.document import Document, the_one
from satt.formats.request import Request
from satt.model.errors import InputError
from satt.model.source import Sources

_COMMENTS = r"(?:\s|#[^\n]*)*+"
_COURSE = r"(?:not\b|[\s(])*+course\s*(?:[*{]|except\b)"
_OTHER = r"""include\s*["“]|field\s+\w+\s*(?:\{|grid\b|from\b|\d+\.\.)|weights\s*\{|rule\s+\w+\s*:"""
_OPENS_WITH_STATEMENT = re.compile(f"{_COMMENTS}(?:{_COURSE}|{_OTHER})", re.IGNORECASE)
_HAS_STATEMENT = re.compile(f"^[ \t]*(?:{_OTHER})", re.IGNORECASE | re.MULTILINE)


def is_fields_file(document: Document) -> bool:
    """Timetabler's custom constraints count too. Among loose files only the usual names do, not backups or notes."""
    if document.suffix == ".fields" or document.path.name.lower() == "custom.txt":
        return True
    if document.is_table or (document.loose and document.suffix != ".txt"):
        return False
    if _OPENS_WITH_STATEMENT.match(document.glimpse):
        return True
    return (
        not document.loose
        and document.suffix not in (".yml", ".yaml")
        and bool(_HAS_STATEMENT.search(document.glimpse))
    )


def read(request: Request) -> Sources:
    """The tables alone: the registry adds the fields files, as it does for every format."""
    tables = request.take_any(lambda document: document.is_table or not document.loose)
    enrolments = [table for table in tables if len(tables) > 1 and is_enrolment_table(table)]
    courses = the_one([table for table in tables if table not in enrolments], "courses file", ("courses", "input"))
    enrolled = the_one(enrolments, "enrolment table", ("enrolments",)).sheet if enrolments else None
    return Sources((), courses.sheet, enrolled)


def is_enrolment_table(document: Document) -> bool:
    """Whether it pairs students or groups with courses. A courses file may have a `group` column too."""
    try:
        header = document.sheet.header
    except InputError:
        return False
    if {"student", "name"} <= set(map(canonical, header)):
        return True
    return set(map(plain, header)) - {"weight"} == {"group", "course"}
