"""The public functions. Each imports what it needs when called, so that `import satt` costs almost nothing."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from satt.model.errors import InputError, Message, no_such

if TYPE_CHECKING:
    from fractions import Fraction
    from threading import Event

    from satt.model.problem import Problem, Timetable
    from satt.model.result import Change, Progress, Result, Score, Status
    from satt.model.source import Sources

StrPath = str | os.PathLike[str]
Engine = Literal["auto", "rc2"]
ENGINES = get_args(Engine)


def load(
    *paths: StrPath,
    format: str | None = None,
    custom: StrPath | Sequence[StrPath] = (),
    weights: Mapping[str, int | float | Fraction | str] | None = None,
    days: int | None = None,
    slots_per_day: int | None = None,
    periods: int | None = None,
) -> Problem:
    """Read a fields file and a courses file, a folder that holds them, or another format's files."""
    from satt.language.build import build_problem

    sources = _sources(paths, format, custom, days, slots_per_day, periods)
    return build_problem(sources, {name: str(weight) for name, weight in (weights or {}).items()})


def solve(
    problem: Problem,
    *,
    time_limit: float = 60,
    workers: int | None = None,
    seed: int = 0,
    engine: Engine = "auto",
    start_from: Timetable | StrPath | None = None,
    only: str | None = None,
    cost_first: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Result:
    """Find the cheapest timetable, or the best within `time_limit` seconds or before `stop` is set.

    With `start_from`, move as few courses as possible and then take the cheapest; `cost_first` swaps those two aims,
    and only the courses that pass the filter `only` may move.
    """
    deadline = _deadline(time_limit)
    from satt.language.selection import select_courses
    from satt.solve.driver import Options, solve_problem

    if engine not in ENGINES:
        raise InputError(Message(no_such("engine", engine, ENGINES)))
    if workers is not None and workers < 1:
        raise InputError(Message("workers must be 1 or more"))
    if only is not None and start_from is None:
        raise InputError(Message("`only` needs a timetable to start from"))
    old = None if start_from is None else _timetable(problem, start_from, outdated=True)
    options = Options(
        deadline=deadline,
        workers=workers,
        seed=seed,
        engine=engine,
        old=old,
        movable=None if only is None or old is None else select_courses(problem, only, old),
        cost_first=cost_first,
        progress=progress,
        stop=stop,
    )
    return solve_problem(problem, options)


def check(problem: Problem, timetable: Timetable | StrPath) -> Score:
    """Score a timetable from the rules alone."""
    from satt.check.scorer import score

    return score(problem, _timetable(problem, timetable))


def read_timetable(problem: Problem, path: StrPath) -> Timetable:
    """Read a timetable of this problem from a .csv, .tsv, .xlsx, .json or .sol file."""
    return _timetable(problem, path)


def write(
    problem: Problem,
    result: Result | Timetable,
    path: StrPath,
    *,
    only: tuple[str, str] | None = None,
    overwrite: bool = False,
) -> tuple[Message, ...]:
    """Write a result in the format that the extension names, and give warnings of what that leaves out.

    `only` is the field and value that a calendar is for.
    """
    from satt.model.problem import Timetable
    from satt.report.outputs import check_output, write_output

    if isinstance(result, Timetable):
        result = scored(problem, result)
    check_output(problem, Path(path), overwrite=overwrite, only=only)
    return write_output(problem, result, Path(path), only=only)


def diff(old: StrPath, new: StrPath) -> tuple[Change, ...]:
    """The courses that differ between two saved timetables."""
    from satt.report.difference import differences
    from satt.report.saved import read_saved

    return differences(read_saved(Path(old)), read_saved(Path(new)))


def convert(
    *paths: StrPath,
    folder: StrPath,
    format: str | None = None,
    custom: StrPath | Sequence[StrPath] = (),
    days: int | None = None,
    slots_per_day: int | None = None,
    periods: int | None = None,
) -> list[Path]:
    """Write the problem that `load` would read as a fields file and CSV files in `folder`, and give their paths."""
    from satt.formats.importing import write_sources
    from satt.language.build import build_problem

    sources = _sources(paths, format, custom, days, slots_per_day, periods)
    build_problem(sources)  # faults are reported where the user wrote them, and not in the copy
    return write_sources(sources, Path(folder))


def wcnf(problem: Problem) -> str:
    """The problem as weighted CNF, for any MaxSAT solver."""
    from satt.encode.wcnf import wcnf_text
    from satt.ground.grounder import ground

    return wcnf_text(ground(problem))


def init(folder: StrPath) -> list[Path]:
    """Write a commented starter that solves as it is, and give its paths."""
    from satt.starter import write_starter

    return write_starter(Path(folder))


def scored(problem: Problem, given: Timetable | StrPath) -> Result:
    """A timetable that no solver made, as a result. Nothing is proven about it."""
    from satt.check.shape import well_formed
    from satt.model.problem import Timetable
    from satt.model.result import Result

    timetable = _timetable(problem, given)
    score = check(problem, timetable)
    placements, _ = well_formed(problem, timetable)
    whole = Timetable({course.name: placed for course, placed in zip(problem.courses, placements, strict=True)})
    status: Status = "feasible" if score.valid else "infeasible"
    return Result(status, 0, whole, score.cost, bonus=score.bonus, violations=score.violations)


def _deadline(time_limit: float) -> float:
    if not time_limit >= 0:
        raise InputError(Message("the time limit must be 0 or more seconds"))
    return time.monotonic() + time_limit


def _sources(
    paths: Sequence[StrPath],
    format: str | None,
    custom: StrPath | Sequence[StrPath],
    days: int | None,
    slots_per_day: int | None,
    periods: int | None,
) -> Sources:
    from satt.formats.registry import read_sources

    extras = [custom] if isinstance(custom, str | os.PathLike) else custom
    return read_sources(
        [Path(path) for path in paths],
        format=format,
        custom=[Path(path) for path in extras],
        days=days,
        slots_per_day=slots_per_day,
        periods=periods,
    )


def _timetable(problem: Problem, given: Timetable | StrPath, *, outdated: bool = False) -> Timetable:
    from satt.language.timetable import read_timetable
    from satt.model.problem import Timetable
    from satt.report.saved import read_saved

    if isinstance(given, Timetable):
        return given
    path = Path(given)
    if path.suffix.lower() == ".sol":
        from satt.formats.itc2007 import read_solution

        return read_solution(problem, path)
    return read_timetable(problem, read_saved(path), outdated=outdated)
