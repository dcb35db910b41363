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
    status, cost = "unknown", None
    if answer.timetable is not None:
        score = satt.check(problem, answer.timetable)
        # Short of the optimum, a model's penalties may be higher than they need be.
        if not score.valid or not answer.bound <= score.cost <= answer.cost:
            sys.exit(f"the model says {answer.cost}, but the checker {score.cost}, valid: {score.valid}")
        status, cost = "optimal" if score.cost == answer.bound else "feasible", float(score.cost)
    trace = [(moment - STARTED, reached) for moment, reached in answer.trace]
    print(json.dumps({"status": status, "cost": cost, "bound": float(answer.bound), "trace": trace}))


main(*sys.argv[1:])
