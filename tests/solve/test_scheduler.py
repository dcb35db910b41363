import subprocess
import sys
from collections import Counter
from itertools import count
from types import SimpleNamespace

import pytest

from satt.ground.primitives import Model
from satt.model.errors import InternalError
from satt.solve.portfolio import scheduler as scheduling
from satt.solve.portfolio.best_known import BestKnown, SplitModel, Update
from satt.solve.portfolio.scheduler import EngineShare, Job, Scheduler
from satt.solve.portfolio.yields import Yield

TURNS = Counter()


def finds(model, shared, seed):
    for cost in (9, 7, 5):
        shared.offer(cost, [cost])
        shared.pause(0.1)


def proves(model, shared, seed):
    for bound in range(1, 100):
        shared.prove(bound)
        shared.pause(0.1)


def fails(model, shared, seed):
    raise ValueError("broken engine")


def run(*engines, megabytes=100):
    update, best_known = [], BestKnown()
    engines = [EngineShare(f"{__name__}:{engine.__name__}", **options) for engine, options in engines]
    scheduler = Scheduler(
        Job([Model((), ())], [best_known], engines, 100, True, 0, megabytes), update.append, lambda: True
    )
    scheduler.run()
    return scheduler, best_known, [each.best[0] if each.best else -each.bound for each in update]


def test_engines_take_turns_by_share_and_stop_when_best_and_bound_meet():
    _, best_known, update = run((finds, {}), (proves, {"share": 2}))
    assert update == [9, -1, -2, 7, -3, -4, 5, -5]
    assert best_known.settled


def test_a_late_engine_starts_when_the_others_have_finished():
    assert run((finds, {}), (proves, {"after": 1}))[2] == [9, 7, 5, -1, -2, -3, -4, -5]


def test_an_engine_that_is_not_ready_holds_up_no_other():
    assert run((finds, {}), (proves, {"is_ready": lambda: False}))[2] == [9, 7, 5, -1, -2, -3, -4, -5]


def test_a_failing_engine_is_reported_and_the_others_go_on():
    scheduler, best_known, _ = run((fails, {}), (finds, {}))
    assert [str(failure) for failure in scheduler.failures] == ["broken engine"]
    assert best_known.best == (5, (5,))


def test_a_bound_above_a_timetable_is_a_bug_and_never_a_result():
    contradicted = SplitModel(Model((), ()), None, 0, None)
    contradicted.known.append(BestKnown())
    contradicted.known[0].take(Update(0, best=(3, ()), bound=4))
    with pytest.raises(InternalError):
        contradicted.outcome()


def test_only_an_expendable_engine_is_ended_for_its_memory(monkeypatch):
    monkeypatch.setattr(scheduling, "peak_megabytes", count(step=10).__next__)
    _, best_known, _ = run((finds, {}), (proves, {"expendable": True}), megabytes=15)
    assert (best_known.best[0], best_known.bound) == (5, 2)


def test_the_system_reports_the_peak_of_memory():
    script = "from satt.solve.portfolio.memory import peak_megabytes; len(b'x' * 200_000_000); print(peak_megabytes())"
    assert 200 < float(subprocess.run([sys.executable, "-c", script], capture_output=True).stdout) < 20_000


def stalls(model, shared, seed):
    shared.prove(seed)
    while shared.scheduler.work < 100:
        TURNS[seed] += 1
        shared.pause(0.1)


def improves(model, shared, seed):
    for cost in count(10_000, -1):
        shared.offer(cost, [cost])
        if shared.scheduler.work >= 100:
            return
        shared.pause(0.1)


def test_a_prover_that_yields_nothing_keeps_its_trial_and_then_a_tenth_of_its_share():
    run((improves, {}), (stalls, {"expendable": True, "seed": 1}))
    trial = 100
    assert TURNS[1] == pytest.approx(trial + (1000 - 2 * trial) / 11, abs=2)


def test_a_bound_near_the_best_cost_keeps_its_share_for_a_while_after_it_has_stalled():
    near = Yield(planned_seconds=1)
    near.spend(9)
    near.prove(9_000)
    near.spend(1)
    near.prove(9_001)
    merits = []
    for _ in range(3):
        near.spend(10)
        merits.append(near.merit(best=10_000, bound=9_001))
    assert merits == pytest.approx([0.41, 0.18, 0.103], abs=0.01)


def test_a_bound_that_is_far_behind_earns_less_than_one_that_leads():
    rising = Yield(planned_seconds=1)
    rising.prove(30)
    rising.spend(1)
    rising.prove(60)
    assert rising.merit(best=160, bound=60) > 1
    assert rising.merit(best=160, bound=150) < 0.5


def test_a_bound_that_will_stay_far_below_the_cost_earns_little():
    rising = Yield(planned_seconds=1)
    rising.prove(90)
    rising.spend(1)
    rising.prove(110)
    assert rising.merit(best=160, bound=110) == 3
    assert rising.merit(best=310, bound=110) < 0.3


def test_a_bound_that_is_behind_keeps_its_share_if_it_is_rising_fast_enough_to_lead():
    rising = Yield(planned_seconds=1)
    rising.spend(1)
    rising.prove(50)
    assert rising.merit(best=200, bound=150) == rising.merit(best=200, bound=50) > 1


def test_a_prover_that_starts_again_is_judged_by_its_new_bound():
    prover = Yield(planned_seconds=10, is_exact=True)
    prover.prove(4_000)
    prover.spend(5)
    assert prover.merit(best=4_050, bound=4_000) == 1
    prover.prove(800)
    assert prover.merit(best=4_050, bound=4_000) == 1
    prover.spend(5)
    assert prover.merit(best=4_050, bound=4_000) == 0.1
    prover.prove(4_000)
    prover.spend(100)
    assert prover.merit(best=4_050, bound=4_000) == 1


def test_an_exact_engine_gets_a_few_seconds_even_in_a_short_run():
    silent = Yield(planned_seconds=8, is_exact=True)
    silent.spend(3.5)
    assert silent.merit(best=50, bound=0) == 1
    silent.spend(1)
    assert silent.merit(best=50, bound=0) == 0.1


def test_an_engine_without_a_bound_keeps_its_share_only_while_the_gap_is_small():
    idle = Yield(planned_seconds=1)
    idle.spend(5)
    assert idle.merit(best=1_000, bound=980) > 0.8
    assert idle.merit(best=1_000, bound=700) == 0.1


def test_a_prover_keeps_its_share_while_the_gap_is_a_few_steps():
    silent = Yield(planned_seconds=1, is_exact=True)
    silent.spend(1)
    assert silent.merit(best=14, bound=0) == silent.merit(best=120, bound=40) == 1 > silent.merit(best=90, bound=0)


def test_an_engine_waits_for_a_first_timetable_only_so_long():
    def first_bound_at(waits):
        _, _, updates = run((finds_late, {}), (proves, {"waits": waits}))
        return updates.index(-1) - updates.index(3)

    assert first_bound_at(0.25) < 0 < first_bound_at(50)


def finds_late(model, shared, seed):
    for _ in range(4):
        shared.pause(0.1)
    shared.offer(3, [3])


def test_the_time_left_is_told_in_the_engines_own_work(monkeypatch):
    """This engine's work takes four times as long as it reports."""
    now = [0.0]
    monkeypatch.setattr(scheduling, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def slow(model, shared, seed):
        for _ in range(200):
            now[0] += 0.2
            shared.pause(0.05)
        told.append(shared.seconds_left())

    told = []
    monkeypatch.setitem(globals(), "slow", slow)
    job = Job([Model((), ())], [BestKnown()], [EngineShare(f"{__name__}:slow")], 100, False, 0)
    Scheduler(job, lambda update: None, lambda: True).run()
    assert told == [pytest.approx(60 / 4, rel=0.01)]
