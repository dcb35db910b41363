"""Week by week, a Boolean for each class and start. It leaves out stability, and roombreak, which the data lacks."""

import time
from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import combinations

from ortools.sat.python import cp_model

from benchmarks.peer.common import (
    Answer,
    above_zero,
    choose,
    chosen,
    column,
    courses_by,
    given,
    hourly_grid,
    minimise,
    running,
    timetable,
)

# Weights are multiples of 1/6 and spreads are 1 to 3, so this makes every cost whole.
SCALE = 36
LUNCH = (3, 4, 5)


def solve(problem, deadline):
    """Small weeks go first, and each may take one and a half times its even share of the time left."""
    names = hourly_grid(problem)[0]
    weeks = sorted(courses_by(problem, lambda course: course.meeting_weeks[0]).values(), key=len)
    slots, cost, bound = {}, 0, 0
    for done, indices in enumerate(weeks):
        model = cp_model.CpModel()
        starts, costs = _week(problem, model, indices)
        left, waiting = deadline - time.monotonic(), len(weeks) - done
        solver, week_cost, week_bound, _ = minimise(model, costs, time.monotonic() + min(left, 1.5 * left / waiting))
        if solver is None:
            return Answer(None, None, Fraction(bound, SCALE))
        slots |= {index: [names[chosen(solver, starts[index])]] for index in indices}
        cost, bound = cost + week_cost, bound + week_bound
    return Answer(timetable(problem, slot=slots), Fraction(cost, SCALE), Fraction(bound, SCALE))


def _week(problem, model, indices):
    courses, (names, days, hours) = problem.courses, hourly_grid(problem)
    lengths = {index: courses[index].length // 60 for index in indices}
    starts = {
        i: choose(model, [t for t, name in names.items() if _allowed(problem, courses[i], name)]) for i in indices
    }
    covering = partial(running, starts, lengths)

    def this_week(keys):
        return {
            key: own
            for key, every in courses_by(problem, keys).items()
            if (own := tuple(i for i in every if i in starts))
        }

    for some in this_week(lambda course: [*given(course, "classroom"), *given(course, "instructor")]).values():
        for moment in names:
            model.add_at_most_one(covering(some, *moment))
    weights = {name: group.attributes["weight"][0] for name, group in problem.fields["group"].values.items()}
    people, attending = Counter(), Counter()
    for person, some in this_week(lambda course: [*course.groups, *given(course, "instructor")]).items():
        people[some] += int(SCALE * weights.get(person, 1))
    costs = []
    for some, weight in people.items():
        attending.update(dict.fromkeys(some, weight))
        for day in range(days):
            loads = [sum(covering(some, day, hour)) for hour in range(hours)]
            overlaps = [above_zero(model, load - 1, len(some)) for load in loads]
            # An hour's load less its overlap is 1 where it is busy, as an overlap costs more than a lost lunch.
            no_lunch = above_zero(model, sum(loads[hour] - overlaps[hour] for hour in LUNCH) - 2, 1)
            costs += [32 * weight * sum(overlaps), 2 * weight * no_lunch]
    for index, length in lengths.items():
        for (day, hour), literal in starts[index].items():
            points = sum(_points(day, 8 + hour + later) for later in range(length))
            costs.append((attending[index] * points + 16 * SCALE * (length in (2, 3) and hour % length != 0)) * literal)
    on_day = {i: [sum(x for (d, _), x in starts[i].items() if d == day) for day in range(days)] for i in indices}
    subjects = this_week(lambda course: [(group, column(course, "subject")) for group in course.groups])
    return starts, [*costs, *_spread(problem, model, subjects, weights, on_day)]


def _spread(problem, model, subjects, weights, on_day):
    listed_only = any(rule.name == "courseSpreadListed" and rule.weight for rule in problem.rules)
    prices = Counter()
    for (group, _), some in subjects.items():
        spread = 1 + min(2, (5 - len(some)) // (len(some) - 1)) if 2 <= len(some) <= 5 else 0
        for first, second in combinations(some, 2):
            for gap in range(0 if listed_only else 1 - spread, spread):
                prices[first, second, gap] += int(4 * SCALE * weights[group] * Fraction(spread - abs(gap), spread))
    for (first, second, gap), price in prices.items():
        days = range(len(on_day[first]))
        both = [on_day[first][day] + on_day[second][day + gap] - 1 for day in days if day + gap in days]
        so_far_apart = model.new_bool_var("")
        for on_both_days in both:
            model.add(so_far_apart >= on_both_days)
        yield price * so_far_apart


def _allowed(problem, course, slot):
    (period,) = problem.calendar.periods(slot, course.length)
    times = course.columns.get("times")
    return (
        problem.calendar.fits(slot, course.length)
        and not any(map(period.shared_minutes, course.columns.get("denytimes", ())))
        and (not times or any(each.day == period.day and each.start <= period.start < each.end for each in times))
    )


def _points(day, hour):
    on_friday = {14: 1, 15: 1, 16: 2, 17: 2}.get(hour, 0) * (day == 4)
    return {8: 2, 16: 1, 17: 2}.get(hour, 0) + on_friday + 8 * (day == 5)
