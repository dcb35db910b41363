import subprocess
import sys

import pytest
from hypothesis import given, settings

from satt.ground.evaluate import cost_of
from satt.solve.exact.rc2 import solve_exactly
from satt.solve.exact.relaxed import solve_relaxed_first
from tests.engines.models import RecordingBoard, assignments, models, optimum

ENGINES = pytest.mark.parametrize("engine", [solve_exactly, solve_relaxed_first])


@ENGINES
@settings(max_examples=200)
@given(models())
def test_the_optimum_is_found_and_proven(engine, model):
    board, least = RecordingBoard(model), optimum(model)
    engine(model, board, 0)
    assert board.refuted == (least is None)
    assert least is None or board.bound == board.best[0] == least


@ENGINES
@settings(max_examples=100)
@given(models())
def test_a_near_miss_on_the_board_does_not_hide_the_optimum(engine, model):
    costs = {cost_of(model, assignment): assignment for assignment in assignments(model)}
    best_two = sorted(costs.keys() - {None})[:2]
    board = RecordingBoard(model)
    if best_two:
        board.offer(best_two[-1], costs[best_two[-1]])
    engine(model, board, 0)
    assert board.refuted == (not best_two)
    assert not best_two or board.bound == board.best[0] == best_two[0]


def test_the_exact_engines_start_without_the_numeric_libraries():
    code = "import sys, satt.solve.exact.relaxed; print(*{'numpy', 'numba', 'highspy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
