"""Sources to a Problem."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from satt.language import lints, oversights
from satt.language.availability import availability_rules
from satt.language.constraints import read_constraint
from satt.language.courses import CourseReader
from satt.language.dates import read_dates
from satt.language.declarations import GROUPS, WEEKS, Declarations
from satt.language.enrolments import enrolment_sheets, read_enrolments
from satt.language.faults import Fault, Report
from satt.language.includes import Includes
from satt.language.layout import Layout, named_rows, read_layout
from satt.language.names import Names
from satt.language.rules import assigned_field, claim_of, read_rule
from satt.language.scope import Scope
from satt.language.segments import all_ranges, segment_parts
from satt.language.values import read_calendar, read_rosters, read_values
from satt.language.vocabulary import Vocabulary, WordedProblem
from satt.language.weights import Weights, weaker
from satt.language.wishes import WishReader, add_programs, add_values
from satt.model import limits
from satt.model.course import GROUP, PROGRAM, SEGMENT, SLOT, Field
from satt.model.errors import no_such
from satt.model.problem import Problem
from satt.model.rule import Rule
from satt.model.source import Sheet, Sources, Where


def build_problem(sources: Sources, weights: Mapping[str, str] = MappingProxyType({})) -> Problem:
    """`weights` override those in the files. Raises one InputError with every fault that was found."""
    report = Report()
    includes = Includes(report)
    declarations = Declarations(includes.statements(sources.texts), report)
    prices = Weights(declarations, weights, report)
    vocabulary, layout = _read_data(sources, declarations, prices, includes.files, report)
    fields = _with_assign_rules(declarations, vocabulary, prices, report)
    rules = (
        *_read_rules(declarations, vocabulary, prices, report),
        *availability_rules(declarations, vocabulary, prices, report),
    )
    report.raise_errors()
    problem = replace(vocabulary.problem, fields=fields, rules=rules)
    for text in lints.forgotten_rules(problem):
        report.warn(text, Where(_fields_file(sources)))
    for text, place in oversights.unused_data(problem, vocabulary, declarations, layout):
        report.warn(text, place)
    problem = replace(problem, warnings=(*sources.warnings, *report.warnings))
    return WordedProblem(**vars(problem), vocabulary=vocabulary)


def _fields_file(sources: Sources) -> str:
    return sources.texts[0].file if sources.texts else sources.courses.file


def _read_data(
    sources: Sources, declarations: Declarations, prices: Weights, files: list[str], report: Report
) -> tuple[Vocabulary, Layout]:
    """Everything but the rules."""
    sheet = sources.courses
    _check_size(sheet, report)
    rosters = read_rosters(declarations, files, report)
    calendar = read_calendar(declarations, rosters[SLOT], _fields_file(sources), report)
    declared = {*declarations.fields, *declarations.columns, WEEKS, GROUPS}
    layout = read_layout(sheet, declared, rosters[PROGRAM].names, report)
    rows = named_rows(layout, report)
    add_programs(layout, rosters[PROGRAM], declarations, report)
    add_values(layout, rosters, calendar, report)
    wishes = WishReader(layout, rosters, declarations, calendar, report)
    enrolments = enrolment_sheets(sources.enrolments, declarations, files, report)
    enrolled = read_enrolments(enrolments, Names(rows), rosters[GROUP], report)
    reader = CourseReader(layout, rows, enrolled, declarations, calendar, report)
    courses = reader.courses(wishes)
    fields, attributes = {}, {}
    for name, roster in rosters.items():
        values, attributes[name] = read_values(roster, declarations, calendar, report)
        if values:
            fields[name] = Field(name, values, prices.price(f"keep.{name}"), prices.price(f"assign.{name}"))
    ranges = all_ranges(part for name in rosters[SEGMENT].names for part in segment_parts(name))
    problem = Problem(
        calendar,
        fields,
        courses,
        rules=(),
        weeks=reader.weeks,
        parts=tuple(parts[0] for parts in ranges if len(parts) == 1),
        header=sheet.header,
        field_columns={
            name: sheet.header[column]
            for name, column in layout.columns.items()
            if name in fields and name not in (PROGRAM, GROUP)
        },
        program_columns={name: sheet.header[column] for name, column in layout.programs.items()},
        dates=read_dates(declarations, report),
        files=tuple(dict.fromkeys([*files, sheet.file])),
    )
    return Vocabulary(problem, reader.shapes, attributes, declarations.defines, layout.aliases), layout


def _check_size(sheet: Sheet, report: Report) -> None:
    if len(sheet.rows) > limits.COURSES:
        report.error(f"there are {len(sheet.rows):,} courses, and the limit is {limits.COURSES:,}", Where(sheet.file))
        report.raise_errors()
    if not sheet.rows:
        report.warn("there are no courses", Where(sheet.file, sheet.header_line))


def _with_assign_rules(
    declarations: Declarations, vocabulary: Vocabulary, prices: Weights, report: Report
) -> dict[str, Field]:
    fields = dict(vocabulary.problem.fields)
    assignable = [name for name in declarations.fields if name not in (PROGRAM, GROUP)]
    for name, statement in declarations.rules.items():
        if statement.kind == "rule" and (claim := claim_of(statement)).kind == "assign":
            with report.at(claim.parts[0]):
                field = assigned_field(statement, Scope(vocabulary, report))
                if field not in assignable:
                    raise Fault(no_such("field", field, assignable), about=field)
                if field in fields:
                    fields[field] = replace(fields[field], assign=weaker(fields[field].assign, prices.price(name)))
    return fields


def _read_rules(declarations: Declarations, vocabulary: Vocabulary, prices: Weights, report: Report) -> list[Rule]:
    rules = []
    for name, statement in declarations.rules.items():
        if statement.kind == "rule" and claim_of(statement).kind == "assign":
            continue
        head = Rule(name, prices.price(name).weight, statement.where, statement.text, statement.shipped)
        read = read_rule if statement.kind == "rule" else read_constraint
        with report.at(statement):
            rule = read(head, statement, Scope(vocabulary, report, statement.shipped))
            rules.append(rule)
            if rule.weight and not rule.shipped and (reason := lints.why_idle(rule, vocabulary)):
                report.warn(f"rule '{name}' matches nothing: {reason}", statement)
    return rules
