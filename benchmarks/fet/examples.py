"""The comparisons on FET's example files. Each takes one file, and gives a verdict and some figures."""

import json
import resource
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import satt
from benchmarks.fet.fet_cl import run_fet
from satt.ground.grounder import ground

EXAMPLES = Path("/usr/share/doc/fet-data/examples")  # where the package fet-data puts them
GROUND_SECONDS, GROUND_MEGABYTES = 10, 1000
# FET prints its total to three decimals.
ROUNDING = Fraction(1, 1000)


def load(path, cache, seconds):
    """Whether the file loads."""
    problem = satt.load(path)
    return "ok", {"cpu": time.process_time(), "rules": len(problem.rules), "warnings": len(problem.warnings)}


def grounds(path, cache, seconds):
    """Whether the file loads and grounds within the targets."""
    ground(satt.load(path))
    cpu, megabytes = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    verdict = "ok" if cpu <= GROUND_SECONDS and megabytes <= GROUND_MEGABYTES else "too large"
    return verdict, {"cpu": cpu, "megabytes": megabytes}


def fet_solves(path, cache, seconds):
    """Have fet-cl solve the file, unless it has tried already, and keep its timetable."""
    record = cache.with_suffix(".json")
    if not record.exists():
        answer = run_fet(path, seconds)
        cache.parent.mkdir(parents=True, exist_ok=True)
        cache.write_bytes(answer.timetable)
        record.write_text(json.dumps({"outcome": answer.outcome, "total": str(answer.total), "said": answer.said}))
    found = json.loads(record.read_text())
    return found["outcome"], {"total": found["total"]}


def theirs(path, cache, seconds):
    """Whether satt accepts fet-cl's timetable, at FET's own total."""
    outcome, found = fet_solves(path, cache, seconds)
    if outcome != "solved":
        return "no timetable from FET", {}
    score = satt.check(satt.load(path), cache)
    broken = [f"{each.rule}: {each.message}" for each in score.violations if each.hard]
    agrees = score.valid and abs(score.cost - Fraction(found["total"])) <= ROUNDING
    figures = {"FET": float(Fraction(found["total"])), "satt": float(score.cost), "cpu": time.process_time()}
    return "ok" if agrees else "DIFFERENT", figures | ({"broken": broken[:3]} if broken else {})


def ours(path, cache, seconds):
    """Whether fet-cl accepts satt's timetable, at satt's cost."""
    problem = satt.load(path)
    result = satt.solve(problem, time_limit=seconds, workers=1)
    if result.timetable is None:
        return "no timetable from satt", {"status": result.status}
    with tempfile.TemporaryDirectory() as folder:
        satt.write(problem, result, written := Path(folder) / "satt.fet")
        answer = run_fet(written, seconds)
    if answer.outcome != "solved":
        return "DIFFERENT", {"FET": answer.outcome, "said": answer.said[-300:]}
    # FET may find a room for an activity that satt left without, which no lock can forbid.
    agrees = (
        answer.total <= result.cost + ROUNDING if _has_roomless(result) else abs(answer.total - result.cost) <= ROUNDING
    )
    return "ok" if agrees else "DIFFERENT", {"FET": float(answer.total), "satt": float(result.cost)}


def _has_roomless(result):
    return any(None in placement.values.get("classroom", ()) for placement in result.timetable.courses.values())


COMPARISONS = {"load": load, "ground": grounds, "fet": fet_solves, "theirs": theirs, "ours": ours}


def compare(name, path, cache, seconds):
    try:
        return COMPARISONS[name](path, cache, seconds)
    except satt.InputError as error:
        return "refused", {"why": [message.text for message in error.messages[:3]]}
