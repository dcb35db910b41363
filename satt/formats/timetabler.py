"""The YAML and CSV files of Timetabler. The YAML becomes a fields file; the CSV is a courses file as it is."""

import re
from collections.abc import Iterator
from dataclasses import replace

from satt.files.shipped import shipped
from satt.formats import fields
from satt.formats.document import Document, Word
from satt.formats.drafts import FieldsDraft, entry
from satt.formats.request import Request
from satt.formats.tree import Node, TreeFaults
from satt.language.names import quoted
from satt.language.scalars import clock_minutes
from satt.model.calendar import clock
from satt.model.errors import InputError
from satt.model.limits import TERM_PARTS
from satt.model.source import Message, Sources, Text

_PACK = "university"
_NUMBERED_RULES = 12
_PRICED_FIELDS = ("instructor", "segment", "is_minor", "program", "classroom", "slot")
_SECTIONS = ("weights", "predefined_weights", "instructors", "classrooms", "segments", "programs")
_SECTION = re.compile(r"^(?:predefined_weights|instructors|classrooms|slots) *:\s+[-\[#]", re.MULTILINE)

Entries = Iterator[tuple[str, Word]]


def recognises(document: Document) -> bool:
    return document.suffix in (".yml", ".yaml") or bool(_SECTION.search(document.glimpse))


def read(request: Request) -> Sources:
    document = request.take("YAML fields file", recognises)
    faults = TreeFaults()
    errors: list[Message] = []
    try:
        text = _fields_text(document, faults)
    except InputError as error:
        errors += error.messages
    try:
        tables = fields.read(request)
    except InputError as error:
        errors += error.messages
    if errors:
        raise InputError(*errors)
    return replace(tables, texts=(text,), warnings=faults.warnings)


def _fields_text(document: Document, faults: TreeFaults) -> Text:
    from satt.formats.yaml_tree import read_yaml

    top = faults.record(read_yaml(document), "the file", ("slots",), _SECTIONS)
    draft = FieldsDraft(document, _PACK)
    draft.block("weights", [*_prices(top["weights"], faults), *_rule_weights(top["predefined_weights"], faults)])
    draft.block("field instructor", _names(top["instructors"], "instructor", faults))
    draft.block("field classroom", _classrooms(top["classrooms"], faults))
    draft.block("field program", _names(top["programs"], "program", faults))
    if not top["segments"].is_null:
        draft.add(f"field segment {_segments(top['segments'], faults)}", top["segments"])
    if not top["slots"].listed():
        faults.error(top["slots"], "'slots' is empty; list at least one slot")
    draft.block("field slot", _slots(top["slots"], faults))
    faults.raise_any()
    return draft.text()


def _prices(node: Node, faults: TreeFaults) -> Entries:
    for field, pair in faults.record(node, "'weights'", (), _PRICED_FIELDS).items():
        kinds = ("keep",) if field == "program" else ("keep", "assign")
        weights = faults.scalars(pair, "the weights")
        if len(weights) != len(kinds):
            shape = "one weight, such as -1" if field == "program" else "two weights, [keep, assign], such as [-1, 1]"
            faults.error(pair, f"'{field}' takes {shape}")
        for kind, weight in zip(kinds, weights, strict=False):
            yield f"{kind} {field} = {faults.number(weight, 'a weight')}", weight


def _rule_weights(node: Node, faults: TreeFaults) -> Entries:
    pack = (shipped("fields") / f"{_PACK}.fields").read_text(encoding="utf-8")
    rules = re.findall(r"^RULE (\w+)", pack, re.MULTILINE)
    seen: dict[str, Word] = {}
    for item in node.listed():
        record = faults.record(item, "a predefined weight", ("clause", "weight"))
        clause, weight = faults.scalar(record["clause"], "'clause'"), faults.scalar(record["weight"], "'weight'")
        number = faults.whole(clause, "'clause'", 0, _NUMBERED_RULES - 1)
        faults.declare(clause, "clause", seen)
        yield f"{rules[number]} = {faults.number(weight, 'a weight')}", weight


def _names(node: Node, what: str, faults: TreeFaults) -> Entries:
    seen: dict[str, Word] = {}
    for name in faults.scalars(node, f"the {what}s"):
        faults.declare(name, what, seen)
        yield entry(name)


def _classrooms(node: Node, faults: TreeFaults) -> Entries:
    seen: dict[str, Word] = {}
    for item in node.listed():
        record = faults.record(item, "a classroom", ("number", "size"), open=True)
        name = faults.scalar(record["number"], "'number'")
        faults.declare(name, "classroom", seen)
        size = faults.whole(faults.scalar(record["size"], "'size'"), "a classroom's size")
        faults.warn_unused(record)
        yield entry(name, f"size {size}")


def _segments(node: Node, faults: TreeFaults) -> str:
    record = faults.record(node, "'segments'", ("start", "end"))
    start = faults.whole(faults.scalar(record["start"], "'start'"), "the first segment", 0, TERM_PARTS)
    end = faults.whole(faults.scalar(record["end"], "'end'"), "the last segment", start, TERM_PARTS)
    return f"{start}..{end}"


def _slots(node: Node, faults: TreeFaults) -> Entries:
    seen: dict[str, Word] = {}
    for item in node.listed():
        record = faults.record(item, "a slot", ("name", "time_periods"), ("is_minor",))
        name = faults.scalar(record["name"], "'name'")
        faults.declare(name, "slot", seen)
        minor = " (minor)" if faults.flag(faults.scalar(record["is_minor"], "'is_minor'"), "'is_minor'") else ""
        periods = [_period(period, faults) for period in record["time_periods"].listed()]
        if not periods:
            faults.error(record["time_periods"], f"the slot '{name.text}' has no time periods; give it one")
        yield f"{quoted(name.text)}{minor} = {', '.join(periods)}", name


def _period(node: Node, faults: TreeFaults) -> str:
    record = faults.record(node, "a time period", ("day", "start", "end"))
    day, first, last = (faults.scalar(record[key], f"'{key}'") for key in ("day", "start", "end"))
    start, end = _minutes(first, faults), _minutes(last, faults)
    if start is not None and end is not None and end <= start:
        faults.error(last, f"this period ends at {last.text}, not after its start at {first.text}; use a 24-hour clock")
    return f"{faults.weekday(day)} {clock(start or 0)}-{clock(end or 0)}"


def _minutes(word: Word, faults: TreeFaults) -> int | None:
    if (minutes := clock_minutes(word.text)) is None:
        faults.error(word, f"'{word.text}' is not a time of day; write it like 09:00 or 14:30")
    return minutes
