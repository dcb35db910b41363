"""`satt solve`."""

from dataclasses import replace
from typing import Any

import click

import satt
from satt.cli import exits, options
from satt.cli.run import Run, pass_run
from satt.cli.streams import show_json, warn


@click.command()
@options.inputs
@options.outputs(required=False)
@options.effort
@click.option("--from", "start_from", metavar="OLD", type=options.PATH, help="Move as few courses of OLD as possible.")
@click.option("--only", metavar="FILTER", help="With --from, let only these courses move.")
@options.view
@pass_run
def solve(run: Run, /, **given: Any) -> int:
    """Find the cheapest timetable, or say why there is none."""
    with run.limited(given["time_limit"]):
        problem = options.Inputs.of(given).load()
    warn(problem.warnings)
    run.finishing()
    names = ("workers", "seed", "engine", "start_from", "only")
    left = max(0, given["time_limit"] - run.seconds)
    result = satt.solve(problem, time_limit=left, stop=run.stop, **{name: given[name] for name in names})
    result = replace(result, seconds=run.seconds)
    for path in given["outputs"] if result.timetable else ():
        satt.write(problem, result, path, only=given["whose"], overwrite=given["overwrite"])
    if given["as_json"]:
        from satt.report.json_result import result_json

        show_json(result_json(problem, result))
    else:
        print(result.status, "cost", result.cost, "bound", result.bound)
    return exits.OF_STATUS[result.status]
