"""The values of each field and their attributes, as the fields files and the tables that they name list them."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from satt.files.headers import canonical
from satt.files.sheets import read_sheet
from satt.language.declarations import Declarations
from satt.language.faults import Fault, Place, Report, where_of
from satt.language.includes import named_file
from satt.language.names import QUOTED, Names, identifier, slip_for, split_outside_quotes, tidy, unquoted
from satt.language.scalars import spans
from satt.language.segments import all_ranges, segment_name, segment_parts
from satt.language.shapes import UNAVAILABLE, Cell, Shape, entries_of, read_cells
from satt.language.slots import grid_calendar, named_calendar, stand_in_calendar
from satt.language.syntax import Syntax
from satt.language.times import weekday
from satt.model.calendar import Calendar
from satt.model.course import CLASSROOM, SEGMENT, SLOT, Data, Value
from satt.model.source import Sheet, Where

_SIZE_WORDS = ("capacity", "seats", "places")


@dataclass
class Listed:
    """One value as written. `times` are a slot's."""

    place: Place
    attributes: dict[str, Cell] = field(default_factory=dict)
    times: str = ""


class Roster:
    """One field's values so far. Unless it is `closed` by a declaration, the courses file adds to it."""

    def __init__(self, name: str, closed: bool) -> None:
        self.name = name
        self.closed = closed
        self.names = Names()
        self.values: dict[str, Listed] = {}

    def declare(self, name: str, listed: Listed) -> None:
        if not name:
            raise Fault(f"this {self.name} has no name", listed.place)
        if self.name == SEGMENT:
            name = segment_name(segment_parts(name))
        earlier = self.values.get(name)
        if earlier is not None and not (isinstance(earlier.place, Syntax) and earlier.place.shipped):
            raise Fault(f"{self.name} '{name}' is listed twice, at {where_of(earlier.place)} and here", listed.place)
        self.values[self.names.add(name)] = listed

    def learn(self, text: str, place: Place) -> str:
        name = self.names.learn(text)
        self.values.setdefault(name, Listed(place))
        return name


def read_rosters(declarations: Declarations, files: list[str], report: Report) -> dict[str, Roster]:
    """The declared values. Tables that are read are added to `files`."""
    rosters = {}
    for name, declared in declarations.fields.items():
        roster = rosters[name] = Roster(name, closed=any(not source.shipped for source in declared.sources))
        for source in declared.sources:
            complete = False
            with report.at(source):
                for value, listed in _listed(name, source, files, report):
                    with report.at(listed.place):
                        roster.declare(value, listed)
                complete = True
            if not complete:
                report.excuse(name)
    return rosters


def _listed(name: str, source: Syntax, files: list[str], report: Report) -> Iterator[tuple[str, Listed]]:
    if source.kind == "values":
        for entry in source.parts:
            yield tidy(entry.parts[0].value), _entry(name, entry, report)
    elif source.kind == "span":
        numbers = spans(source.text)
        names = map(segment_name, all_ranges(numbers)) if name == SEGMENT else map(str, numbers)
        yield from ((value, Listed(source)) for value in names)
    elif source.kind == "table":
        path = named_file(source.parts[0])
        files.append(str(path))
        report.quote_from(sheet := read_sheet(path, ("name", name)))
        yield from _rows(name, sheet)


def _entry(name: str, entry: Syntax, report: Report) -> Listed:
    listed = Listed(entry)
    if (times := entry.find("PERIODS")) is not None:
        if name != SLOT:
            report.error(f"only slots have times after '='; for a {name}, write (unavailable {times.text})", times)
        listed.times = times.text
    for attribute in attributes.parts if (attributes := entry.find("attributes")) else ():
        with report.at(attribute):
            key, cell = _attribute(name, attribute)
            if listed.attributes.setdefault(key, cell) is not cell:
                raise Fault(f"'{key}' is given twice; put ';' between several values")
    return listed


def _attribute(name: str, attribute: Syntax) -> tuple[str, Cell]:
    match = re.fullmatch(rf"({QUOTED}|[^\s=:{{\"]+)\s*[=:]?\s*(.*)", attribute.text)
    if match is None or (not match[1].startswith('"') and match[1][0].isdigit()):
        raise Fault(f"an attribute starts with its name, as in (size 40); '{attribute.text}' does not")
    key, rest = _attribute_name(name, unquoted(match[1])), match[2]
    if len(key) > 2 and weekday(key) and not match[1].startswith('"'):
        raise Fault(f"'{attribute.text}' is no attribute; put ';' between times, as in (unavailable Mon; Tue)")
    if key == UNAVAILABLE and not rest:
        raise Fault("say when, as in (unavailable Fri)")
    entries = split_outside_quotes(rest[1:-1], ",;\n") if rest.startswith("{") and rest.endswith("}") else None
    if entries is None:
        entries = split_outside_quotes(rest, ";") if rest else ["yes"]
    return key, Cell(entries, attribute)


def _attribute_name(name: str, written: str) -> str:
    key = identifier(written)
    if name == CLASSROOM and (key in _SIZE_WORDS or canonical(key) == "class_size"):
        return "size"
    return "minor" if (name, key) == (SLOT, "is_minor") else key


def _rows(name: str, sheet: Sheet) -> Iterator[tuple[str, Listed]]:
    own = [identifier(heading) for heading in sheet.header]
    usual = [canonical(heading) for heading in sheet.header]
    candidates = [names.index(wanted) for names in (own, usual) for wanted in ("name", name) if wanted in names]
    if not candidates:
        text = f"this table needs a column 'name' or '{name}'; it has {', '.join(sheet.header[:6])}"
        raise Fault(text, Where(sheet.file, sheet.header_line))
    first = candidates[0]
    columns: dict[str, int] = {}
    for column, heading in enumerate(own):
        key = _attribute_name(name, heading)
        if column != first and heading and columns.setdefault(heading if key in own else key, column) != column:
            raise Fault(f"two columns stand for '{key}'", Where(sheet.file, sheet.header_line, column + 1))
    for row in sheet.rows:
        cells = {key: Cell(entries_of(row.cells[column]), sheet.where(row, column)) for key, column in columns.items()}
        times = cells.pop("times").entries if name == SLOT and "times" in cells else ()
        filled = {key: cell for key, cell in cells.items() if cell.entries}
        yield tidy(row.cells[first]), Listed(sheet.where(row, first), filled, ";".join(times))


def read_calendar(declarations: Declarations, slots: Roster, file: str, report: Report) -> Calendar:
    """Also lists a grid's slots in the roster."""
    source = next(iter(declarations.fields[SLOT].sources), None)
    calendar = None
    slots.closed = True
    with report.at(source or Where(file)):
        if source is not None and source.kind == "grid":
            calendar = grid_calendar(source)
            for name in calendar.slots:
                slots.declare(name, Listed(source))
        elif slots.values:
            calendar = named_calendar({name: (slot.times, slot.place) for name, slot in slots.values.items()}, report)
        else:
            raise Fault(
                "there are no slots; add a line such as: field slot grid Mon..Fri 08:00-18:00 every 1h", about=SLOT
            )
    if calendar is None:
        report.excuse(SLOT)
    return calendar or stand_in_calendar()


def read_values(
    roster: Roster, declarations: Declarations, calendar: Calendar, report: Report
) -> tuple[dict[str, Value], dict[str, Shape]]:
    """The finished values, and the shape of each attribute."""
    declared = {key: what for (name, key), what in declarations.attributes.items() if name == roster.name}
    written: dict[str, dict[str, Cell]] = {key: {} for key in declared}
    for name, listed in roster.values.items():
        for key, cell in listed.attributes.items():
            written.setdefault(key, {})[name] = cell
    _check_spelling(written, declared, report)
    attributes: dict[str, dict[str, Data]] = {name: {} for name in roster.values}
    shapes = {}
    for key, cells in written.items():
        if key in declared and (default := declared[key].default) is not None:
            cells = dict.fromkeys(roster.values, default) | cells
        shapes[key], data = read_cells(f"{roster.name}.{key}", cells, declared.get(key), calendar, report)
        for name in filter(data.get, data):
            attributes[name][key] = data[name]
    if roster.name == SEGMENT:
        for name in attributes:
            attributes[name]["parts"] = tuple(segment_parts(name))
    return {
        name: Value(name, attributes[name], where_of(listed.place)) for name, listed in roster.values.items()
    }, shapes


def _check_spelling(written: Mapping[str, Mapping[str, Cell]], declared: Collection[str], report: Report) -> None:
    """Any word may be an attribute, so nothing else would notice `unavailble`."""
    for key, cells in written.items():
        if key in declared:
            continue
        place = next(iter(cells.values())).place
        usual = [*declared, *(other for other in written if len(written[other]) > len(cells))]
        if slip_for(key, [UNAVAILABLE]):
            report.error(f"no attribute '{key}'; did you mean '{UNAVAILABLE}'?", place)
        elif near := slip_for(key, [other for other in usual if not cells.keys() <= written[other].keys()]):
            report.warn(f"'{key}' is read as an attribute of its own; did you mean '{near}'?", place)
