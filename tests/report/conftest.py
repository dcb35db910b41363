import pytest

import satt
from satt.files.sheets import read_sheet
from satt.language.timetable import read_timetable


@pytest.fixture
def placed(tmp_path):
    """A problem and the result that its courses file spells out, with no solver in between."""

    def build(fields, courses, timetable=None):
        for name, text in {"in.fields": fields, "in.csv": courses, "placed.csv": timetable or courses}.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        problem = satt.load(tmp_path / "in.fields", tmp_path / "in.csv")
        return problem, satt.api.scored(problem, read_timetable(problem, read_sheet(tmp_path / "placed.csv")))

    return build
