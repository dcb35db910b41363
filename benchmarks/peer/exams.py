"""A Boolean for each exam and period. Rooms are counted by size, which is exact here, and handed out afterwards."""

from itertools import pairwise

from ortools.sat.python import cp_model

from benchmarks.peer.common import answer, choose, chosen, column, courses_by, hourly_grid, rooms_by, timetable


def solve(problem, deadline):
    model = cp_model.CpModel()
    (names, days, hours), seats = hourly_grid(problem), rooms_by(problem, "size")
    largest_first = sorted(seats, key=lambda room: -seats[room])
    fitting = [sum(size >= column(course, "class_size") for size in seats.values()) for course in problem.courses]
    times = [choose(model, names) for _ in problem.courses]
    for exams in set(map(tuple, courses_by(problem, lambda course: course.groups).values())):
        for neighbours in pairwise(sorted(names)):
            model.add_at_most_one(times[exam][time] for exam in exams for time in neighbours)
        for day in range(days):
            model.add(sum(times[exam][day, hour] for exam in exams for hour in range(hours)) <= 2)
    for time in names:
        for count in set(fitting):
            model.add(sum(own[time] for own, fits in zip(times, fitting, strict=True) if fits <= count) <= count)

    def read(solver):
        at = [chosen(solver, own) for own in times]
        free = {time: iter(largest_first) for time in names}
        rooms = {exam: [next(free[at[exam]])] for exam in sorted(range(len(at)), key=fitting.__getitem__)}
        return timetable(problem, slot=[[names[time]] for time in at], classroom=rooms)

    return answer(model, [], deadline, read)
