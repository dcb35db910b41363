import pytest

import satt
from satt.model.result import Result


@pytest.fixture
def placed(tmp_path):
    """A problem and the result that its courses file spells out, with no solver in between."""

    def build(fields, courses, timetable=None):
        for name, text in {"in.fields": fields, "in.csv": courses, "placed.csv": timetable or courses}.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        problem = satt.load(tmp_path / "in.fields", tmp_path / "in.csv")
        read = satt.read_timetable(problem, tmp_path / "placed.csv")
        score = satt.check(problem, read)
        return problem, Result("feasible", 0, read, score.cost, violations=score.violations)

    return build
