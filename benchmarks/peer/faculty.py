"""A Boolean for each class and start. Rooms are counted by type, which is exact here, and handed out afterwards."""

from collections import Counter
from functools import partial
from itertools import permutations

from ortools.sat.python import cp_model

from benchmarks.peer.common import (
    answer,
    any_true,
    choose,
    chosen,
    column,
    courses_by,
    given,
    hourly_grid,
    rooms_by,
    running,
    timetable,
)

ORDER = ("lecture", "exercise", "lab")


def solve(problem, deadline):
    model, courses = cp_model.CpModel(), problem.courses
    (names, days, hours), kinds = hourly_grid(problem), rooms_by(problem, "type")
    lengths = [course.length // 60 for course in courses]
    starts = [choose(model, [time for time in names if time[1] + length <= hours]) for length in lengths]
    covering = partial(running, starts, lengths)

    costs = []
    people = courses_by(problem, lambda course: [*course.groups, *given(course, "instructor")])
    for indices, count in Counter(map(tuple, people.values())).items():
        for day in range(days):
            busy = [model.new_bool_var("") for _ in range(hours)]
            for hour, literal in enumerate(busy):
                model.add_exactly_one([~literal, *covering(indices, day, hour)])
            for hour in range(1, hours - 1):
                idle = [any_true(model, busy[:hour]), any_true(model, busy[hour + 1 :]), ~busy[hour]]
                costs.append(count * (1 - any_true(model, [~literal for literal in idle])))
    for kind, indices in courses_by(problem, lambda course: course.columns["room_type"]).items():
        for time in names:
            model.add(sum(covering(indices, *time)) <= list(kinds.values()).count(kind))
    begins = [sum((day * hours + hour) * literal for (day, hour), literal in own.items()) for own in starts]
    rank = [ORDER.index(column(course, "type")) for course in courses]
    subjects = courses_by(problem, lambda course: [(group, column(course, "subject")) for group in course.groups])
    pairs = Counter((a, b) for each in subjects.values() for a, b in permutations(each, 2) if rank[a] < rank[b])
    for (first, second), count in pairs.items():
        late = model.new_bool_var("")
        model.add(begins[first] < begins[second]).only_enforce_if(~late)
        model.add(begins[first] > begins[second]).only_enforce_if(late)
        costs.append(count * late)
    free_hours = [~any_true(model, covering(range(len(courses)), *time)) for time in names]
    costs.append(1 - any_true(model, free_hours))

    def read(solver):
        at = [chosen(solver, own) for own in starts]
        free_from, rooms = dict.fromkeys(kinds, (0, 0)), {}
        for index in sorted(range(len(at)), key=at.__getitem__):
            wanted = column(courses[index], "room_type")
            room = next(room for room, kind in kinds.items() if kind == wanted and free_from[room] <= at[index])
            free_from[room], rooms[index] = (at[index][0], at[index][1] + lengths[index]), [room]
        return timetable(problem, slot=[[names[time]] for time in at], classroom=rooms)

    return answer(model, costs, deadline, read)
