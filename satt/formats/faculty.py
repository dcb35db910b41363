"""A faculty's weekly classes, as JSON with Serbian keys: `Ucionice` (classrooms) and `Casovi` (classes)."""

import re
from collections import defaultdict

from satt.formats.document import Document, Word
from satt.formats.drafts import FieldsDraft, cell, courses_sheet, entry, numbered
from satt.formats.json_tree import read_json
from satt.formats.request import Request
from satt.formats.tree import Node, TreeFaults
from satt.language.names import quoted
from satt.model.source import Sources

_KEYS = ("Predmet", "Tip", "Nastavnik", "Grupe", "Ucionica", "Trajanje")
_TYPES = {"P": "lecture", "V": "exercise", "L": "lab"}
_OPENS, _CLOSES = 9, 21


def recognises(document: Document) -> bool:
    return bool(re.search(r'(?i)["“”](Ucionice|Casovi)["“”]\s*:', document.glimpse))


def read(request: Request) -> Sources:
    document = request.take("faculty's JSON file", recognises)
    faults = TreeFaults()
    top = faults.record(read_json(document), "the file", ("Ucionice", "Casovi"), open=True)
    faults.warn_unused(top)
    rooms: dict[str, Word] = {}
    room_types: dict[str, list[str]] = defaultdict(list)
    for room_type, names in faults.pairs(top["Ucionice"], "'Ucionice'"):
        for room in faults.scalars(names, "the classrooms"):
            name = rooms.setdefault(faults.mention(room, "classroom"), room).text
            room_types[name].append(faults.name(room_type, "room type"))
    offered = dict.fromkeys(room_type for types in room_types.values() for room_type in types)
    rows = [(node, _row(node, offered, faults)) for node in top["Casovi"].listed()]
    faults.raise_any()

    for (_, row), name in zip(rows, numbered([row["name"] for _, row in rows]), strict=True):
        row["name"] = name
    draft = FieldsDraft(document, "faculty")
    draft.add(f"field slot grid Mon..Fri {_OPENS:02}:00-{_CLOSES}:00 every 1h")
    draft.block(
        "field classroom", (entry(room, f"type {cell(map(quoted, room_types[name]))}") for name, room in rooms.items())
    )
    return Sources((draft.text(),), courses_sheet(document, rows), warnings=faults.warnings)


def _row(node: Node, room_types: dict[str, None], faults: TreeFaults) -> dict[str, str]:
    record = faults.record(node, "a class", _KEYS, open=True)
    subject, kind, room_type, length = (
        faults.scalar(record[key], f"'{key}'") for key in ("Predmet", "Tip", "Ucionica", "Trajanje")
    )
    if kind.text.upper() not in _TYPES:
        faults.error(kind, f"'Tip' must be P (lecture), V (exercise) or L (lab), not '{kind.text}'")
    faults.known(room_type, "room type", room_types)
    class_type = _TYPES.get(kind.text.upper(), "")
    return {
        "name": f"{subject.text} {class_type}",
        "subject": faults.mention(subject, "subject"),
        "type": class_type,
        "instructor": cell(faults.names(record["Nastavnik"], "teacher")),
        "groups": cell(faults.names(record["Grupe"], "group")),
        "room_type": room_type.text,
        "length": str(faults.whole(length, "'Trajanje' (hours)", 1, _CLOSES - _OPENS)),
        **faults.carried(record),
    }
