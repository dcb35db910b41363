import subprocess
import sys

import pytest
from hypothesis import given, settings

from satt.solve.board import Stop
from satt.solve.exact.neighbourhoods import repair
from satt.solve.exact.rc2 import solve_exactly
from satt.solve.exact.relaxed import solve_relaxed_first
from tests.engines.models import RecordingBoard, models, near_miss_board, optimum, school


@pytest.mark.parametrize("engine", [solve_exactly, solve_relaxed_first])
@pytest.mark.parametrize("make_board", [RecordingBoard, near_miss_board])
@settings(max_examples=150)
@given(models())
def test_the_optimum_is_found_and_proven(engine, make_board, model):
    board, least = make_board(model), optimum(model)
    engine(model, board, 0)
    assert board.refuted == (least is None)
    assert least is None or board.bound == board.best[0] == least


@pytest.mark.parametrize("engine", [solve_exactly, solve_relaxed_first])
def test_a_hopeless_search_pauses_at_the_same_points_every_time(engine):
    boards = [RecordingBoard(school(61, 5, 12), patience=0.2) for _ in range(2)]
    for board in boards:
        with pytest.raises(Stop):
            engine(board.model, board, 0)
    assert boards[0].work == boards[1].work


def test_a_lesson_without_a_room_is_seated_by_moving_others():
    model = school(60, 5, 12)
    start = [value for lesson in range(60) for value in divmod(lesson, 12)]
    start[:2] = 4, -1
    board = RecordingBoard(model)
    repair(model, start, board, 0)
    assert board.best[0] == 0


def test_the_exact_engines_start_without_the_numeric_libraries():
    code = "import sys, satt.solve.exact.relaxed; print(*{'numpy', 'numba', 'highspy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
