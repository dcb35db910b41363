"""Runs fet-cl, with a limit on CPU time, since it never ends on a locked timetable that breaks a hard constraint."""

import re
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import psutil

_PAGES = "activities activitytags groups rooms statistics subgroups subjects teachers teachersfreeperiods years"


class Answer(NamedTuple):
    """`outcome` is solved, refused (before searching) or unfinished. `timetable` is the file with all locks.

    `seconds` is the whole command's time on the clock.
    """

    outcome: str
    total: Fraction | None = None
    timetable: bytes = b""
    said: str = ""
    seconds: float = 0.0


def run_fet(path, cpu_seconds):
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        flags = [f"--writetimetables{page}=false" for page in _PAGES.split()]
        command = ["fet-cl", f"--inputfile={path}", f"--outputdir={folder}", *flags]
        started = time.monotonic()
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL)
        if not _ends_within(process, cpu_seconds):
            return Answer("unfinished")
        seconds = time.monotonic() - started
        output.seek(0)
        said = output.read().decode(errors="replace")
        if "Simulation successful" not in said:
            return Answer("refused", said=said)
        conflicts = next(Path(folder).rglob("*_soft_conflicts.txt")).read_text(encoding="utf-8-sig")
        total = Fraction(re.search(r"Total (?:soft )?conflicts: *([\d.,]+)", conflicts)[1].replace(",", ""))
        timetable = next(Path(folder).rglob("*_data_and_timetable.fet")).read_bytes()
        return Answer("solved", total, timetable, conflicts, seconds)


def _ends_within(process, cpu_seconds):
    while process.poll() is None:
        if sum(process.cpu_times()[:2]) > cpu_seconds:
            process.kill()
            process.wait()
            return False
        try:
            process.wait(0.02)
            break
        except psutil.TimeoutExpired:
            continue
    return True
