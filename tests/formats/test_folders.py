"""What satt says of the files in a folder that it does not read."""

import pytest

from satt.formats.registry import read_sources
from tests.formats.support import errors, write

RULES = {"r.fields": 'include "exams"\nfield slot grid 3 days 2 periods'}
FILES = RULES | {"courses.csv": "name\nA\nB"}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("who.csv", "student,A,B\n1,x,x", "the columns 'student' and 'course'"),
        ("who.csv", "Pupil,Course\n1,A", "the columns 'student' and 'course'"),
        ("who.csv", "student,course\n1,A,B", "not read: 'B' is in column 3"),
        ("rooms.csv", "name,size\nHall,9", 'field classroom from "rooms.csv"'),
        ("news.txt", "unavailable Day 1", "end its name in .fields"),
    ],
)
def test_a_file_that_is_passed_over_gets_a_warning(tmp_path, name, text, words):
    write(tmp_path, FILES | {name: text})
    (warning,) = read_sources([tmp_path]).warnings
    assert warning.where.file.endswith(name)
    assert words in warning.text


def test_a_second_enrolment_table_gets_a_warning(tmp_path):
    write(tmp_path, FILES | dict.fromkeys(("enrolments.csv", "resits.csv"), "student,course\n1,A"))
    (warning,) = read_sources([tmp_path]).warnings
    assert warning.text.endswith('enrolments "resits.csv"')


def test_timetables_and_notes_get_none(tmp_path):
    write(tmp_path, FILES | {"old.csv": "name,slot\nA,Day 1 P1", "notes.txt": "Ask Ada about the course."})
    assert read_sources([tmp_path]).warnings == ()


def test_a_text_file_may_open_with_a_bare_include(tmp_path):
    write(tmp_path, {"rules.txt": "Include exams\nfield slot grid 3 days 2 periods", "courses.csv": "name\nA"})
    assert len(read_sources([tmp_path]).texts) == 1


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("who.csv", "student,course\n1,A\n2,A", "add a courses file"), ("old.json", '{"courses": []}', "--timetable")],
)
def test_another_kind_of_file_is_no_courses_file(tmp_path, name, text, words):
    (error,) = errors(read_sources, write(tmp_path, RULES | {name: text}))
    assert words in error.text
