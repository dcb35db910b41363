"""What the courses file asks for in the columns of fields, programs and groups."""

import re
from collections.abc import Mapping
from contextlib import suppress

from satt.language.cells import NEEDS_NONE, NO, YES, ValueReader, by_meeting, read_roles
from satt.language.declarations import GROUPS, Declarations
from satt.language.faults import Fault, Report
from satt.language.layout import NAME, Layout
from satt.language.names import Names, fold, tidy
from satt.language.segments import all_ranges, segment_name, segment_parts
from satt.language.syntax import Syntax
from satt.language.values import Listed, Roster
from satt.model.calendar import Calendar
from satt.model.course import GROUP, INSTRUCTOR, IS_MINOR, MEETING_FIELDS, PROGRAM, SEGMENT, SLOT, Role, Wish
from satt.model.source import Row, Where


def add_programs(layout: Layout, programs: Roster, declarations: Declarations, report: Report) -> None:
    """With none declared, the columns that hold only Core, Elective and No are the programs."""
    for name, column in list(layout.columns.items()):
        if name in (NAME, GROUPS) or name in declarations.fields or name in declarations.columns:
            continue
        texts = {fold(text) for text in {row.cells[column] for row in layout.sheet.rows}} - {""}
        only_roles = all(map(_is_roles, texts))
        spelt_out = any(re.search("core|elective|both", text) for text in texts)
        heading = tidy(layout.sheet.header[column])
        likely = only_roles and (spelt_out or {"c", "e"} <= texts)
        if likely and not programs.closed:
            layout.programs[programs.learn(heading, layout.heading(column))] = layout.columns.pop(name)
        elif likely or texts & {"core", "elective"}:
            why = "is no declared program" if programs.closed else "also holds other words, so it is no program"
            report.warn(f"column '{heading}' holds Core or Elective but {why}; it is only kept", layout.heading(column))


def _is_roles(text: str) -> bool:
    with suppress(Fault):
        read_roles(text)
        return True
    return False


def add_values(layout: Layout, rosters: Mapping[str, Roster], calendar: Calendar, report: Report) -> None:
    """Give each field that is not declared the values in its column."""
    for value in (YES, NO):
        rosters[IS_MINOR].declare(value, Listed(layout.heading(layout.columns.get(IS_MINOR, 0))))
    rosters[IS_MINOR].closed = True
    for name, roster in rosters.items():
        column = layout.columns.get(GROUPS if name == GROUP else name)
        if roster.closed or column is None or name == PROGRAM:
            continue
        found = _mentioned(name, layout, column, calendar)
        if name == SEGMENT:
            found = dict.fromkeys(_spanned(found), layout.heading(column))
        for text, where in found.items():
            roster.learn(text, where)
        _warn_of_commas(roster, report)


def _mentioned(name: str, layout: Layout, column: int, calendar: Calendar) -> dict[str, Where]:
    """Each name in a column, with its first cell. Faults are left for when the cells are read in earnest."""
    reader = ValueReader(name, (), calendar, unknown=str)
    found: dict[str, Where] = {}
    for text, where in layout.filled(column):
        with suppress(Fault):
            for wish in reader.entries(text) or ():
                found |= {value: where for value in wish if value not in found}
    return found


def _spanned(segments: Mapping[str, Where]) -> list[str]:
    parts: set[int] = set()
    for text in segments:
        with suppress(Fault):
            parts.update(segment_parts(text))
    return list(map(segment_name, all_ranges(parts)))


def _warn_of_commas(roster: Roster, report: Report) -> None:
    for name, listed in roster.values.items():
        if "," in name and any(roster.names.find(piece) for piece in name.split(",")):
            report.warn(f"'{name}' is read as one {roster.name}; put ';' between several", listed.place)


class WishReader:
    def __init__(
        self,
        layout: Layout,
        rosters: Mapping[str, Roster],
        declarations: Declarations,
        calendar: Calendar,
        report: Report,
    ) -> None:
        self._layout, self._report = layout, report
        self._readers = {
            name: ValueReader(name, roster.names, calendar)
            for name, roster in rosters.items()
            if name not in (PROGRAM, GROUP) and (roster.values or name in layout.columns or name == SLOT)
        }
        self._groups = rosters[GROUP]
        self._group_reader = ValueReader(GROUP, Names([*rosters[GROUP].names, *rosters[PROGRAM].names]), calendar)
        self._programs = {column: program for program, column in layout.programs.items()}
        self._roles: dict[str, tuple[Role, ...]] = {}
        self._empty: dict[str, list[Wish] | None] = {IS_MINOR: [(NO,)]}
        for name, declared in declarations.fields.items():
            if declared.empty is not None:
                with report.at(declared.empty.parts[0]):
                    self._empty[name] = self._empty_cell(name, declared.empty.parts[0], rosters[name], calendar)

    def _empty_cell(self, name: str, meaning: Syntax, roster: Roster, calendar: Calendar) -> list[Wish] | None:
        if name in (PROGRAM, GROUP):
            raise Fault(f"an empty {name} cell always means none")
        if fold(meaning.text) in NEEDS_NONE:
            if name == SLOT:
                raise Fault("every course needs a slot")
            return None
        if not roster.closed and name != SEGMENT:
            self._readers[name] = ValueReader(name, roster.names, calendar, lambda text: roster.learn(text, meaning))
        return self._readers.get(name, ValueReader(name, (), calendar)).entries(meaning.value)

    def wishes(self, row: Row, meetings: int, a_week: int) -> dict[str, tuple[Wish, ...]]:
        wishes: dict[str, tuple[Wish, ...]] = {}
        for name, reader in self._readers.items():
            text = self._layout.text(row, name)
            try:
                entries = reader.entries(text) if text else self._empty.get(name, [()])
                places = _places(name, entries, meetings, a_week)
            except Fault as fault:
                self._report.record(fault, self._layout.where(row, name))
                places = _places(name, [()], meetings, a_week)
            if reader.names:
                wishes[name] = places
        return wishes

    def roles(self, row: Row, filled: list[int]) -> dict[str, tuple[Role, ...]]:
        """`filled` lists the row's columns that are not empty."""
        roles = {}
        for column in filled:
            if (program := self._programs.get(column)) is None or not (text := row.cells[column].strip()):
                continue
            if text not in self._roles:
                with self._report.at(self._layout.sheet.where(row, column), f"{program}: "):
                    self._roles[text] = read_roles(text)
            if (wish := self._roles.get(text, (Role.NO,))) != (Role.NO,):
                roles[program] = wish
        return roles

    def groups(self, row: Row) -> list[str]:
        if not (text := self._layout.text(row, GROUPS)):
            return []
        where = self._layout.where(row, GROUPS)
        with self._report.at(where):
            entries = self._group_reader.entries(text) or []
            if any(len(wish) != 1 for wish in entries):
                raise Fault("the solver does not choose groups; list them with ';' between")
            return [self._groups.learn(group, where) for (group,) in entries]
        return []


def _places(name: str, entries: list[Wish] | None, meetings: int, a_week: int) -> tuple[Wish, ...]:
    if entries is None:
        if name == SLOT:
            raise Fault("every course needs a slot; leave the cell empty for the solver to choose")
        return ()
    if name in MEETING_FIELDS:
        return by_meeting(name, entries, meetings, a_week)
    if len(entries) > 1 and name != INSTRUCTOR:
        raise Fault(f"a course has one {name}; put '|' between alternatives")
    named = [wish for wish in entries if len(wish) == 1]
    if len(set(named)) < len(named):
        raise Fault(f"this names one {name} twice")
    return tuple(entries) or ((),)
