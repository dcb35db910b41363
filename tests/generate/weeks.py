"""Random teaching weeks: named slots, and grids with and without a clock."""

from dataclasses import dataclass

from satt.model.calendar import clock

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu")


@dataclass(frozen=True)
class Week:
    """`edges` are minutes at which times may start or end.

    `lengths` gives, for each cell of the column `length`, the slots in which such a class can start.
    """

    statement: str
    slots: list[str]
    days: list[str]
    edges: list[int]
    lengths: dict[str, list[str]]
    has_clock: bool = True


def random_week(random, *, large):
    return random.choice([_named, _named, _clock_grid, _clock_grid, _period_grid])(random, large)


def _named(random, large):
    days = WEEKDAYS[: random.choice([1, 2, 2, 3])]
    first, changeover = random.choice([9 * 60, 11 * 60]), random.choice([0, 5, 5, 15, 20])

    def period(day):
        start = first + random.choice([0, 0, 60, 60, 120, 180, 30])
        return day, start, start + random.choice([60, 60, 60, 60, 90, 120]) - changeover

    slots, used, lines = "ABCDEFGH"[: random.randint(4, 8) if large else random.randint(2, 5)], set(), []
    for slot in slots:
        periods = [period(day) for day in random.sample(days, min(len(days), random.choice([1, 1, 2])))]
        if random.random() < 0.1:
            day, _, end = periods[0]
            periods.append((day, end + 60 + changeover, end + 120))
        used |= {day for day, _, _ in periods}
        times = ", ".join(f"{day} {clock(start)}-{clock(end)}" for day, start, end in periods)
        lines.append(f"  {slot}{' (minor)' if random.random() < 0.2 else ''} = {times}")
    statement = "\n".join(["field slot {", *lines, "}"])
    return Week(
        statement,
        list(slots),
        [day for day in days if day in used],
        [*range(first, first + 241, 30)],
        {"": list(slots)},
    )


def _shape(random, large):
    return random.choice(
        [(2, 5), (3, 4), (4, 3)] if large else [(1, 3), (1, 4), (1, 5), (2, 2), (2, 3), (3, 1), (3, 2)]
    )


def _span(days):
    return days[0] if len(days) == 1 else f"{days[0]}..{days[-1]}"


def _clock_grid(random, large):
    (count, periods), step = _shape(random, large), random.choice([60, 60, 60, 30, 90])
    first = random.choice([9 * 60, 11 * 60])
    last, numbered = first + periods * step, random.random() < 0.2
    days = [f"Day {day + 1}" for day in range(count)] if numbered else list(WEEKDAYS[:count])
    statement = (
        f"field slot grid {f'{count} days' if numbered else _span(days)} {clock(first)}-{clock(last)} every {step}m"
    )
    slots = [f"{day} {clock(start)}" for day in days for start in range(first, last, step)]
    lengths = _lengths(slots, periods, [f"{step}m", f"{step - 10}m"], [f"{2 * step}m", f"{step + 15}m"])
    return Week(statement, slots, days, [*range(first, last + 1, 30)], lengths)


def _lengths(slots, periods, single, double):
    early = [slot for index, slot in enumerate(slots, 1) if index % periods]
    return dict.fromkeys(["", *single], slots) | dict.fromkeys(double if early else [], early)


def _period_grid(random, large):
    (count, periods), numbered = _shape(random, large), random.random() < 0.5
    days = [f"Day {day + 1}" for day in range(count)] if numbered else list(WEEKDAYS[:count])
    statement = f"field slot grid {f'{count} days' if numbered else _span(days)} {periods} periods"
    slots = [f"{day} P{period + 1}" for day in days for period in range(periods)]
    lengths = _lengths(slots, periods, ["1"], ["2"])
    return Week(statement, slots, days, [*range(0, periods * 60 + 1, 60)], lengths, has_clock=False)


def random_time(random, week):
    day, (start, end) = random.choice(week.days), sorted(random.sample(week.edges, 2))
    if not week.has_clock:
        return random.choice([day, f"{day} P{end // 60}", f"{day} P{start // 60 + 1}..P{end // 60}"])
    hours = f"{clock(start)}-{clock(end)}"
    return random.choice([day, hours, hours, f"{day} {hours}", f"{day} {hours}"])
