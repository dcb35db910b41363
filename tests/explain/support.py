"""Small problems written as text, solved in this process."""

import time

from satt.explain.solving import solve_and_explain
from satt.solve.options import Options
from tests.generate.text import Case


def options(**changes):
    return Options(time.monotonic() + 600, workers=1, **changes)


def explained(fields, courses, **changes):
    return solve_and_explain(Case(fields, courses).problem(), options(**changes))


def told(violations):
    return {(violation.rule, violation.courses) for violation in violations}
