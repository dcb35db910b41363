"""`satt check`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import satt
from satt.cli import exits, options
from satt.cli.run import Run, pass_run
from satt.cli.solving import Display
from satt.cli.streams import show_json, show_report, warn


@click.command()
@options.inputs
@options.timetable(required=False)
@options.view
@pass_run
def check(run: Run, /, timetable: Path | None, **given: Any) -> int:
    """Score a timetable, or with none just validate the input."""
    from satt.operations import scored

    display = Display.of(given)
    if display.by and not timetable:
        click.get_current_context().fail("--by needs --timetable")
    problem = options.Inputs.of(given).load()
    warn(problem.warnings)
    result = scored(problem, timetable) if timetable else satt.Result("unknown", 0)
    if display.as_json:
        from satt.report.json_result import result_json

        show_json(result_json(problem, replace(result, seconds=run.seconds)))
    else:
        from satt.report.terminal.result import check_verdict, details, input_verdict

        verdict = check_verdict(result) if timetable else input_verdict(problem)
        hint = () if timetable else ("To score a timetable, give it with --timetable.",)
        show_report(verdict, *details(problem, result, display.view(problem)), *hint)
    return exits.IMPOSSIBLE if result.status == "infeasible" else exits.TIMETABLE
