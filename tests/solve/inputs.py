import random

import satt


def load(folder, fields, courses, **options):
    (folder / "rules.fields").write_text(fields)
    (folder / "courses.csv").write_text(courses)
    return satt.load(folder, **options)


def crowded_exams(folder, exams=60, students=250, days=16):
    """Easy to make valid, and far too hard to prove optimal."""
    draw = random.Random(1)
    sitting = [draw.sample(range(exams), 3) for _ in range(students)]
    groups = ("; ".join(f"s{n}" for n, own in enumerate(sitting) if exam in own) for exam in range(exams))
    rows = "".join(f"E{exam},{each}\n" for exam, each in enumerate(groups))
    return load(folder, f'include "toronto"\nfield slot grid {days} days 1 periods', "name,groups\n" + rows)
