"""One solve from the input files to the report, which `solve`, its watch and Timetabler's command line share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import satt
from satt.cli import exits
from satt.cli.options import Effort, Group, Inputs
from satt.cli.outputs import Outputs
from satt.cli.run import Run
from satt.cli.streams import live, show_json, show_report, show_written, warn

if TYPE_CHECKING:
    from satt import Problem, Result
    from satt.report.terminal.layout import View

# Seconds for each meeting: to print a summary or JSON, and to print everything.
_SUMMARY_SECONDS = 0.00005
_LISTING_SECONDS = 0.002

# Timetabler's levels of verbosity.
ERRORS, WARNINGS, REPORT = 1, 2, 3


@dataclass(frozen=True)
class Display(Group):
    by: str | None = None
    everything: bool = False
    as_json: bool = False
    verbosity: int = REPORT

    def view(self, problem: Problem) -> View:
        from satt.report.terminal.week import view_by

        return view_by(problem, self.by, self.everything)


@dataclass(frozen=True)
class Job:
    inputs: Inputs
    outputs: Outputs
    effort: Effort
    display: Display
    start_from: Path | None = None
    only: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        groups = Inputs.of(given), Outputs.of(given), Effort.of(given), Display.of(given)
        return cls(*groups, given.get("start_from"), given.get("only"))

    def run(self, run: Run) -> int:
        problem = self.load(run)
        result = self.solve(run, problem)
        self.deliver(problem, result)
        return exits.OF_STATUS[result.status]

    def load(self, run: Run) -> Problem:
        """Read the input, and refuse now whatever would waste the solving."""
        with live(run.started, self.effort.time_limit), run.limited(self.effort.time_limit):
            problem = self.inputs.load()
        if self.display.verbosity >= WARNINGS:
            warn(problem.warnings)
        self.outputs.refuse_bad(problem, self.start_from)
        if self.display.by is not None:
            self.display.view(problem)
        return problem

    def solve(self, run: Run, problem: Problem, last: satt.Timetable | None = None) -> Result:
        """`last` is the timetable before the latest edit, which then stands in for `--from`."""
        meetings = sum(course.meetings for course in problem.courses)
        printing = meetings * (_LISTING_SECONDS if self.display.everything else _SUMMARY_SECONDS)
        # A huge output may overrun a tiny limit, but it must not leave the solver with nothing.
        left = max(0, self.effort.time_limit - run.seconds)
        effort = replace(self.effort, time_limit=max(left - printing - self.outputs.seconds(meetings), left / 4))
        run.finishing()
        with live(run.started, self.effort.time_limit) as progress:
            result = satt.solve(
                problem,
                **asdict(effort),
                start_from=last or self.start_from,
                only=self.only,
                cost_first=last is not None,
                progress=progress,
                stop=run.stop,
            )
        return replace(result, seconds=run.seconds)

    def deliver(self, problem: Problem, result: Result, last: Result | None = None) -> None:
        """Write the files first, since they are what must not be lost, and then print."""
        written = self.outputs.write(problem, result)
        if self.display.verbosity >= WARNINGS:
            warn(warning for warning in (*result.warnings, *written.warnings) if warning not in problem.warnings)
        if self.display.as_json:
            from satt.report.json_result import result_json

            written.raise_faults()
            show_json(result_json(problem, result))
        elif self.display.verbosity >= (ERRORS if result.timetable is None else REPORT):
            from satt.report.terminal.result import details, update, verdict

            view = self.display.view(problem)
            parts = details(problem, result, view) if last is None else update(problem, last, result, view)
            show_report(verdict(result), *parts, *[""] * bool(written.paths))
            show_written(written.paths)
        written.raise_faults()
