"""The files that a command writes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

import satt
from satt.cli.options import Group

if TYPE_CHECKING:
    from satt import Message, Problem, Result

# Generous seconds to write a file: to start, and for each meeting.
_SECONDS = {".xlsx": (0.3, 0.0016), ".ics": (0.2, 0.001), ".html": (0.2, 0.0002)}
_TABLE_SECONDS = (0, 0.00015)


@dataclass(frozen=True)
class Outputs(Group):
    """With `any_name`, a file whose extension names no format gets CSV."""

    outputs: tuple[Path, ...] = ()
    whose: tuple[str, str] | None = None
    overwrite: bool = False
    any_name: bool = False

    def __post_init__(self) -> None:
        if self.whose and not any(path.suffix.lower() == ".ics" for path in self.outputs):
            raise click.UsageError("--for needs a calendar to write, such as -o mine.ics", click.get_current_context())

    def refuse_bad(self, problem: Problem, timetable: Path | None) -> None:
        """Raise InputError for every file that could not be written. `timetable` is an input too."""
        if not self.outputs:
            return
        from satt.files.writing import refuse_unwritable
        from satt.report.outputs import check_output

        faults: list[Message] = []
        for path in self.outputs:
            try:
                refuse_unwritable(path, [*problem.files, *filter(None, [timetable])], self.overwrite)
                if not self._is_nameless(path):
                    check_output(problem, path, overwrite=self.overwrite, only=self.whose)
            except satt.InputError as error:
                faults += error.messages
        if faults:
            raise satt.InputError(*faults)

    def seconds(self, meetings: int) -> float:
        rates = (_SECONDS.get(path.suffix.lower(), _TABLE_SECONDS) for path in self.outputs)
        return sum(start + each * meetings for start, each in rates)

    def write(self, problem: Problem, result: Result) -> Written:
        """Write what can be written. With no timetable, the old files stay as they are."""
        paths: list[Path] = []
        warnings: list[Message] = []
        faults: list[Message] = []
        for path in dict.fromkeys(self.outputs) if result.timetable else ():
            try:
                warnings += self._write_one(problem, result, path)
                paths.append(path)
            except satt.InputError as error:
                faults += error.messages
        return Written(paths, warnings, faults)

    def _write_one(self, problem: Problem, result: Result, path: Path) -> Iterable[Message]:
        if result.timetable is None or not self._is_nameless(path):
            return satt.write(problem, result, path, only=self.whose, overwrite=self.overwrite)
        from satt.files.sheets import csv_bytes
        from satt.files.writing import write_atomically
        from satt.report.table import course_sheet

        sheet = course_sheet(problem, result.timetable)
        write_atomically(path, csv_bytes(sheet.header, (row.cells for row in sheet.rows)))
        return ()

    def _is_nameless(self, path: Path) -> bool:
        from satt.report.outputs import EXTENSIONS

        return self.any_name and path.suffix.lower() not in EXTENSIONS


@dataclass(frozen=True)
class Written:
    paths: list[Path]
    warnings: list[Message]
    faults: list[Message]

    def raise_faults(self) -> None:
        if self.faults:
            raise satt.InputError(*self.faults)
