from itertools import count

import pytest

from satt.ground.primitives import Model
from satt.model.errors import InternalError
from satt.solve import schedule as scheduling
from satt.solve.run import Run
from satt.solve.schedule import Job, Role, Schedule
from satt.solve.standing import News, Standing


def finds(model, board, seed):
    for cost in (9, 7, 5):
        board.offer(cost, [cost])
        board.pause(0.1)


def proves(model, board, seed):
    for bound in range(1, 100):
        board.prove(bound)
        board.pause(0.1)


def fails(model, board, seed):
    raise ValueError("broken engine")


def run(*roles, megabytes=100):
    news, standing = [], Standing()
    roles = [Role(f"{__name__}:{engine.__name__}", **options) for engine, options in roles]
    schedule = Schedule(Job([Model((), ())], [standing], roles, 100, True, 0, megabytes), news.append, lambda: True)
    schedule.run()
    return schedule, standing, [each.best[0] if each.best else -each.bound for each in news]


def test_engines_take_turns_by_share_and_stop_when_best_and_bound_meet():
    _, standing, news = run((finds, {}), (proves, {"share": 2}))
    assert news == [9, -1, -2, 7, -3, -4, 5, -5]
    assert standing.settled


def test_a_late_engine_starts_when_the_others_have_finished():
    assert run((finds, {}), (proves, {"after": 1}))[2] == [9, 7, 5, -1, -2, -3, -4, -5]


def test_a_failing_engine_is_reported_and_the_others_go_on():
    schedule, standing, _ = run((fails, {}), (finds, {}))
    assert [str(failure) for failure in schedule.failures] == ["broken engine"]
    assert standing.best == (5, (5,))


def test_a_bound_above_a_timetable_is_a_bug_and_never_a_result():
    contradicted = Run(Model((), ()), None, 0, None)
    contradicted.standings.append(Standing())
    contradicted.standings[0].take(News(0, best=(3, ()), bound=4))
    with pytest.raises(InternalError):
        contradicted.outcome()


def test_only_an_expendable_engine_is_ended_for_its_memory(monkeypatch):
    monkeypatch.setattr(scheduling, "peak_megabytes", count(step=10).__next__)
    _, standing, _ = run((finds, {}), (proves, {"expendable": True}), megabytes=15)
    assert (standing.best[0], standing.bound) == (5, 2)
