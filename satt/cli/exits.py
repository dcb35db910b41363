"""Exit codes."""

TIMETABLE = 0
IMPOSSIBLE = 1
BAD_INPUT = 2
STOPPED = 3
BUG = 70

OF_STATUS = {"optimal": TIMETABLE, "feasible": TIMETABLE, "infeasible": IMPOSSIBLE, "unknown": STOPPED}
