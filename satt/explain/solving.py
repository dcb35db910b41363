"""A problem to a result that says why: the conflict and its fixes, or the reason for each blank."""

from satt.model.problem import Problem
from satt.model.result import Result
from satt.solve.driver import solve_problem
from satt.solve.options import Options


def solve_and_explain(problem: Problem, options: Options) -> Result:
    return solve_problem(problem, options)
