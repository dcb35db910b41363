import json
from dataclasses import dataclass
from pathlib import Path

import pytest

import satt
from satt.cli.main import execute


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """Standard output with its layout taken out."""
        return " ".join(self.out.split())


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in this process, at 80 columns, in a folder that holds the starter as `first`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("SATT_DEBUG", "NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    satt.init("first")

    def run(*arguments):
        code = execute([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def saved(run):
    """The starter's one optimal timetable, as a file."""
    rows = "Algebra,A,Hall Coding,B,Lab Logic,C,Hall Networks,D,Lab Mechanics,B,Hall Optics,E,Seminar Graphics,E,Lab"
    Path("old.csv").write_text("\n".join(["name,slot,classroom", *rows.split(), "Ethics,D,Hall"]))
    return "old.csv"
