"""What the CP-SAT models share."""

import time
from collections import defaultdict
from dataclasses import dataclass, field

from ortools.sat.python import cp_model

from satt.model.problem import Placement, Timetable

WORKERS = 8


@dataclass
class Answer:
    """`trace` lists (time.monotonic, cost) for each improvement."""

    timetable: Timetable | None
    cost: object
    bound: object
    trace: list = field(default_factory=list)


class _Trace(cp_model.CpSolverSolutionCallback):
    def __init__(self):
        super().__init__()
        self.points = []

    def on_solution_callback(self):
        self.points.append((time.monotonic(), round(self.objective_value)))


def minimise(model, costs, deadline):
    """The solver (None with no solution), the cost, the bound and the trace."""
    objective = sum(costs)
    model.minimize(objective)
    solver, trace = cp_model.CpSolver(), _Trace()
    solver.parameters.num_workers = WORKERS
    solver.parameters.max_time_in_seconds = max(0.1, deadline - time.monotonic())
    found = solver.solve(model, trace) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = round(solver.best_objective_bound)
    return (solver, solver.value(objective), bound, trace.points) if found else (None, None, bound, [])


def answer(model, costs, deadline, read):
    solver, cost, bound, trace = minimise(model, costs, deadline)
    return Answer(solver and read(solver), cost, bound, trace)


def choose(model, options):
    """A Boolean for each option, exactly one of them true."""
    choices = {option: model.new_bool_var("") for option in options}
    model.add_exactly_one(choices.values())
    return choices


def chosen(solver, choices):
    return next(option for option, literal in choices.items() if solver.value(literal))


def any_true(model, literals):
    result = model.new_bool_var("")
    model.add_max_equality(result, [0, *literals])
    return result


def above_zero(model, expression, most):
    """At least the expression and at least 0. A plain inequality is what CP-SAT's linear relaxation takes best."""
    excess = model.new_int_var(0, most, "")
    model.add(excess >= expression)
    return excess


def running(starts, lengths, indices, day, hour):
    """The start Booleans with which these classes cover an hour."""
    earlier = ((index, (day, hour - back)) for index in indices for back in range(lengths[index]))
    return [starts[index][start] for index, start in earlier if start in starts[index]]


def courses_by(problem, keys):
    """For each key that `keys(course)` gives, the indices of its courses."""
    found = defaultdict(list)
    for index, course in enumerate(problem.courses):
        for key in keys(course):
            found[key].append(index)
    return found


def given(course, name):
    return [wish[0] for wish in course.wishes.get(name, ()) if wish]


def column(course, name, default=None):
    return next(iter(course.columns.get(name, ())), default)


def rooms_by(problem, attribute):
    return {name: room.attributes[attribute][0] for name, room in problem.fields["classroom"].values.items()}


def hourly_grid(problem):
    """The slots' names by (day, hour), both from 0, and the number of days and of hours a day."""
    calendar = problem.calendar
    grid = calendar.grid
    names = {(p.day - 1, (p.start - grid.start) // grid.step): name for name, (p,) in calendar.slots.items()}
    return names, len(calendar.days), (grid.end - grid.start) // grid.step


def timetable(problem, **choices):
    """Each keyword is a field, with a list of values for each course; other fields are as the input has them."""
    placements = {}
    for index, course in enumerate(problem.courses):
        values = {name: tuple(given(course, name)) for name in course.wishes}
        values |= {name: tuple(each[index]) for name, each in choices.items()}
        placements[course.name] = Placement(values, {program: wish[0] for program, wish in course.roles.items()})
    return Timetable(placements)
