"""The usual model of curriculum-based timetabling: Booleans for course and period, and for course, period and room."""

from ortools.sat.python import cp_model

from benchmarks.peer.common import (
    above_zero,
    answer,
    any_true,
    column,
    courses_by,
    given,
    hourly_grid,
    rooms_by,
    timetable,
)


def solve(problem, deadline):
    model, courses = cp_model.CpModel(), problem.courses
    (names, days, hours), seats = hourly_grid(problem), rooms_by(problem, "size")
    held, placed, costs = [], [], []
    for course in courses:
        away = course.columns.get("unavailable", ())
        times = [t for t, name in names.items() if not any(map(problem.calendar.slots[name][0].shared_minutes, away))]
        at = {time: model.new_bool_var("") for time in times}
        in_room = {(time, room): model.new_bool_var("") for time in times for room in seats}
        model.add(sum(at.values()) == course.meetings)
        for time in times:
            model.add_exactly_one([~at[time], *(in_room[time, room] for room in seats)])
        costs += [max(0, column(course, "class_size") - seats[room]) * used for (_, room), used in in_room.items()]
        working = sum(any_true(model, [at[time] for time in times if time[0] == day]) for day in range(days))
        costs.append(5 * above_zero(model, column(course, "min_days", 0) - working, days))
        used_rooms = sum(any_true(model, [in_room[time, room] for time in times]) for room in seats)
        costs.append(above_zero(model, used_rooms - 1, len(seats)))
        held.append(at)
        placed.append(in_room)
    for time in names:
        model.add(sum(at[time] for at in held if time in at) <= len(seats))
        for room in seats:
            model.add_at_most_one(each[time, room] for each in placed if (time, room) in each)
        for taught in courses_by(problem, lambda course: given(course, "instructor")).values():
            model.add_at_most_one(held[index][time] for index in taught if time in held[index])
    for curriculum in courses_by(problem, lambda course: course.groups).values():
        busy = {time: model.new_bool_var("") for time in names}
        for time, literal in busy.items():
            model.add_exactly_one([~literal, *(held[index][time] for index in curriculum if time in held[index])])
        for (day, hour), literal in busy.items():
            neighbours = [busy[day, other] for other in (hour - 1, hour + 1) if 0 <= other < hours]
            alone = model.new_bool_var("")
            model.add_bool_or([alone, ~literal, *neighbours])
            model.add_bool_and([literal, *(~each for each in neighbours)]).only_enforce_if(alone)
            costs.append(2 * alone)

    def read(solver):
        lectures = [[place for place, literal in each.items() if solver.value(literal)] for each in placed]
        return timetable(
            problem,
            slot=[[names[time] for time, _ in each] for each in lectures],
            classroom=[[room for _, room in each] for each in lectures],
        )

    return answer(model, costs, deadline, read)
