"""A slot Boolean and a room number for each course; at each busiest moment the rooms are disjoint intervals.

Counts of courses against rooms of each size are redundant, and give the LP its bound.
"""

from ortools.sat.python import cp_model

from benchmarks.peer.common import answer, choose, chosen, column, courses_by, given, rooms_by, timetable


def solve(problem, deadline):
    model, calendar, courses = cp_model.CpModel(), problem.calendar, problem.courses
    seats = dict(sorted(rooms_by(problem, "size").items(), key=lambda room: -room[1]))
    fitting = [sum(size >= column(course, "class_size") for size in seats.values()) for course in courses]
    slots = [choose(model, calendar.slots) for _ in courses]
    rooms = [model.new_int_var(0, count - 1, "") for count in fitting]
    parts = [problem.fields["segment"].values[given(course, "segment")[0]].attributes["parts"] for course in courses]
    layers = _maximal({index for index, own in enumerate(parts) if part in own} for part in problem.parts)
    moments = _maximal(
        {name for name, periods in calendar.slots.items() if any(map(moment.shared_minutes, periods))}
        for moment in calendar.moments
    )
    apart = [
        *courses_by(problem, lambda course: given(course, "instructor")).values(),
        *courses_by(problem, lambda course: [p for p, (role,) in course.roles.items() if role == "Core"]).values(),
    ]
    for moment in moments:
        busy = [model.new_bool_var("") for _ in courses]
        for literal, own in zip(busy, slots, strict=True):
            model.add(literal == sum(own[name] for name in moment))
        spans = [model.new_optional_fixed_size_interval_var(r, 1, b, "") for r, b in zip(rooms, busy, strict=True)]
        for layer in layers:
            model.add_no_overlap(spans[index] for index in layer)
            for count in set(fitting):
                model.add(sum(busy[index] for index in layer if fitting[index] <= count) <= count)
            for group in apart:
                model.add_at_most_one(busy[index] for index in group if index in layer)
    mornings = [name for name, periods in calendar.slots.items() if all(period.start < 13 * 60 for period in periods)]
    costs = []
    for course, own in zip(courses, slots, strict=True):
        roles, morning = {role for (role,) in course.roles.values()}, sum(own[name] for name in mornings)
        costs += [("Core" in roles) * (1 - morning), ("Elective" in roles) * morning]

    def read(solver):
        names = list(seats)
        return timetable(
            problem,
            slot=[[chosen(solver, own)] for own in slots],
            classroom=[[names[solver.value(room)]] for room in rooms],
        )

    return answer(model, costs, deadline, read)


def _maximal(sets):
    distinct = list(dict.fromkeys(map(frozenset, sets)))
    return [each for each in distinct if not any(each < other for other in distinct)]
