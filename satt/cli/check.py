"""`satt check`."""

from typing import Any

import click

import satt
from satt.cli import exits, options
from satt.cli.failure import empty_json
from satt.cli.run import Run, pass_run
from satt.cli.streams import show_json, warn


@click.command()
@options.inputs
@options.timetable(required=False)
@options.view
@pass_run
def check(run: Run, /, **given: Any) -> int:
    """Score a timetable, or with none just validate the input."""
    problem = options.Inputs.of(given).load()
    warn(problem.warnings)
    if given["timetable"] is None:
        if given["as_json"]:
            show_json(empty_json("unknown", run))
        return 0
    result = satt.api.scored(problem, satt.read_timetable(problem, given["timetable"]))
    if given["as_json"]:
        from satt.report.json_result import result_json

        show_json(result_json(problem, result))
    else:
        print(result.status, "cost", result.cost)
    return exits.OF_STATUS[result.status]
