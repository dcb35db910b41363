"""Writing a result in the format that a file's extension names."""

import json
from pathlib import Path

from satt.files.sheets import csv_bytes
from satt.files.writing import refuse_unwritable, write_atomically
from satt.model.errors import refusal
from satt.model.problem import Problem, Timetable
from satt.model.result import Result
from satt.model.source import Message
from satt.report.json_result import result_json
from satt.report.table import course_sheet

EXTENSIONS = (".csv", ".tsv", ".xlsx", ".html", ".ics", ".json", ".sol")

Only = tuple[str, str] | None


def check_output(problem: Problem, path: Path, *, overwrite: bool = False, only: Only = None) -> None:
    """Raise InputError for whatever would keep a timetable from being written there, so that no solving is lost."""
    refuse_unwritable(path, problem.files, overwrite)
    if _extension(path) == ".ics":
        from satt.report.ics import check_calendar

        check_calendar(problem, path, only)
    elif _extension(path) == ".sol":
        from satt.formats.itc2007 import solution_text

        solution_text(problem, Timetable({}))  # refuses a problem that the format cannot describe


def write_output(problem: Problem, result: Result, path: Path, *, only: Only = None) -> tuple[Message, ...]:
    """Write the file, and give warnings of what it leaves out. `only` is the field and value that a calendar is for."""
    extension = _extension(path)
    warnings: tuple[Message, ...] = ()
    if extension == ".json":
        content = _utf8(json.dumps(result_json(problem, result), indent=2, ensure_ascii=False) + "\n")
    elif result.timetable is None:
        raise refusal(path, "there is no timetable to write")
    elif extension == ".ics":
        from satt.report.ics import calendar_bytes

        content, warnings = calendar_bytes(problem, result.timetable, path, only)
    else:
        content = _content(problem, result, result.timetable, path)
    write_atomically(path, content)
    return warnings


def _utf8(text: str) -> bytes:
    return text.encode(errors="replace")  # a file's name need not be valid Unicode


def _extension(path: Path) -> str:
    extension = {".htm": ".html"}.get(path.suffix.lower(), path.suffix.lower())
    if extension not in EXTENSIONS:
        raise refusal(path, f"cannot tell what to write; end the name in one of {', '.join(EXTENSIONS)}")
    return extension


def _content(problem: Problem, result: Result, timetable: Timetable, path: Path) -> bytes:
    match extension := _extension(path):
        case ".html":
            from satt.report.html import page

            return _utf8(page(problem, result, timetable, path))
        case ".xlsx":
            from satt.report.workbook import workbook_bytes

            return workbook_bytes(problem, timetable, path)
        case ".sol":
            from satt.formats.itc2007 import solution_text

            return solution_text(problem, timetable).encode()
    sheet = course_sheet(problem, timetable)
    return csv_bytes(sheet.header, (row.cells for row in sheet.rows), "\t" if extension == ".tsv" else ",")
