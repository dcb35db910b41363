"""Random problems that are short of times and rooms, in each of the ways that could mislead a count."""

from random import Random

from tests.generate.text import Case

_SLOTS = (
    "field slot grid 2 days 2 periods",
    "field slot grid 1 days 3 periods",
    "field slot grid 3 days 1 periods",
    "field slot { A = Mon 09:00-10:00, Tue 09:00-10:00\n B = Mon 09:30-11:00\n C = Tue 10:00-11:00 }",
)
_RULES = (
    "EACH instructor: NO OVERLAP",
    "EACH classroom: NO OVERLAP",
    "EACH group: NO OVERLAP",
    "EACH meeting: NOT class_size > classroom.size",
    "EACH group, day: COUNT <= 1",
    "EACH instructor: HOURS <= 2",
    "EACH instructor: HOURS >= 2",
    "EACH instructor: COUNT <= 1",
    "EACH PAIR a, b WITH SAME group: PERIODS APART >= 2",
    "EACH PAIR a, b WITH SAME instructor: DAYS APART >= 1",
    "EACH meeting WHERE class_size > 20: period = 1",
    "EACH twin: TOGETHER",
)


def tight_case(seed, small):
    random = Random(seed)
    pick, slots = random.choice, random.choice(_SLOTS)
    hard = [name for name in ("slot", "classroom", "instructor") if random.random() < 0.9]
    closed = f"field classroom {{ R1 (size 30), R2 (size 30, unavailable {'Day 1' if 'grid' in slots else 'Tue'}) }}"
    fields = [
        slots,
        "field instructor { T1, T2 }",
        pick(["field classroom { R1 (size 30) }", "field classroom { R1 (size 30), R2 (size 15) }", closed]),
        "column twin text",
        "weights { " + " ".join(f"assign {name} = -1" for name in hard) + " keep classroom = -1 }",
        *(f"RULE r{n}: {rule} WEIGHT -1" for n, rule in enumerate(_RULES) if random.random() < 0.4),
    ]
    columns = {
        "instructor": pick([["T1", "T1", "T2", "?"], ["T1", "?", "?"]]),
        "classroom": ["-", "-", "R1"] if small else ["", "", "", "R1", "-"],
        "class_size": ["10", "10", "10", "25", "25", "25", "40"],
        "groups": ["g", "g", "g; h", "h"],
        "twin": ["", "", "x"],
    }
    if "grid" in slots:
        columns["length"] = ["1"] * 3 + ["2"] * ("1 periods" not in slots)
    if not small and random.random() < 0.3:
        columns["weeks"] = ["1", "2", "1-2"]
    if not small and random.random() < 0.3:
        fields.append("field segment 1..2")
        columns["segment"] = ["11", "22", "12", "?"]
    rows = [[f"C{n}", *map(pick, columns.values())] for n in range(2 if small else pick([3, 4]))]
    return Case("\n".join(fields), "\n".join(map(",".join, [["name", *columns], *rows])))
