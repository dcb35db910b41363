"""Runs one model: `python -m benchmarks.peer FAMILY SECONDS LOAD`, LOAD being satt.load's arguments as JSON."""

import json
import sys
import time
from importlib import import_module

STARTED = time.monotonic()


def main(family, seconds, load):
    import satt

    arguments = json.loads(load)
    problem = satt.load(*arguments.pop("paths"), **arguments)
    answer = import_module(f"benchmarks.peer.{family}").solve(problem, STARTED + float(seconds))
    status = "unknown"
    if answer.timetable is not None:
        score = satt.check(problem, answer.timetable)
        if not score.valid or score.cost != answer.cost:
            sys.exit(f"the model says {answer.cost}, but the checker {score.cost}, valid: {score.valid}")
        status = "optimal" if answer.cost == answer.bound else "feasible"
    cost = None if answer.cost is None else float(answer.cost)
    trace = [(moment - STARTED, reached) for moment, reached in answer.trace]
    print(json.dumps({"status": status, "cost": cost, "bound": float(answer.bound), "trace": trace}))


main(*sys.argv[1:])
