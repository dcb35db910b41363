"""A period number for each exam, and a cost on the distance of each two that share students."""

from collections import Counter
from itertools import combinations

from ortools.sat.python import cp_model

from benchmarks.peer.common import answer, courses_by, hourly_grid, timetable


def solve(problem, deadline):
    model = cp_model.CpModel()
    names, days, _ = hourly_grid(problem)
    periods = [model.new_int_var(0, days - 1, "") for _ in problem.courses]
    students = courses_by(problem, lambda course: course.groups).values()
    points = [2 ** (5 - distance) if 1 <= distance <= 5 else 0 for distance in range(days)]
    costs = []
    for (first, second), shared in Counter(pair for exams in students for pair in combinations(exams, 2)).items():
        distance, cost = model.new_int_var(1, days - 1, ""), model.new_int_var(0, 16, "")
        model.add(periods[first] != periods[second])
        model.add_abs_equality(distance, periods[first] - periods[second])
        # The points are convex in the distance, so they are the largest of a few lines.
        slopes = ((at, points[at + 1] - points[at]) for at in range(1, min(6, days - 1)))
        model.add_max_equality(cost, [0, *(points[at] + slope * (distance - at) for at, slope in slopes)])
        costs.append(shared * cost)

    def read(solver):
        return timetable(problem, slot=[[names[solver.value(period), 0]] for period in periods])

    return answer(model, costs, deadline, read)
