"""Bounds from linear programming, for the counting arguments that a SAT solver cannot make.

With lanes relaxed to counts, the linear program comes first. If that was quick, branch and bound follows, and starts
again whenever the search has closed most of the gap: the nearer the best cost, the more choices can be ruled out.
"""

from contextlib import suppress
from dataclasses import replace

from satt.encode.circuit import TooLargeError
from satt.ground.primitives import Clash, Model, Primitive, Tally
from satt.solve.board import Board
from satt.solve.bounds.lanes import Relaxation, relax_lanes
from satt.solve.bounds.loads import relax_times
from satt.solve.bounds.program import Program
from satt.solve.bounds.seating import share
from satt.solve.exact.rc2 import is_open

LINEAR_SECONDS = 1.0
LOAD_SECONDS = 3.0
GAP_SHRINK_FOR_RESTART = 3


def bound_by_lp(model: Model, board: Board, seed: int) -> None:
    relaxation = relax_lanes(model)
    # A float holds no number past about 1e308.
    with suppress(TooLargeError, OverflowError):
        if loads := relax_times(model, relaxation):
            _bound_loads(loads, board)
        _bound_counts(model, relaxation, board)


def _bound_loads(loads: Model, board: Board) -> None:
    program = Program(loads, board.pause)

    def goes_on() -> bool:
        board.prove(program.bound)
        return program.work < LOAD_SECONDS

    if program.relax(LINEAR_SECONDS) and program.bound > loads.offset and program.has_small_numbers:
        program.branch(None, goes_on, heuristics=True)
    _publish(program, board)


def _bound_counts(model: Model, relaxation: Relaxation, board: Board) -> None:
    relaxed = relaxation.model
    program = Program(replace(relaxed, primitives=tuple(sorted(relaxed.primitives, key=_turn))), board.pause)
    solved = program.relax(LINEAR_SECONDS)
    _publish(program, board)
    if not solved:
        return
    if program.has_small_numbers and not relaxation.dropped:
        while is_open(board) and not _branch(program, board):
            pass
    elif program.has_small_numbers and program.bound > relaxed.offset:
        program.branch(None, lambda: _publish(program, board), heuristics=True)
    _publish(program, board)
    if program.solution is not None:
        share(model, relaxation, program.solution, board)


def _branch(program: Program, board: Board) -> bool:
    start, first = program.bound, board.best

    def goes_on() -> bool:
        board.prove(program.bound)
        if board.best is None:
            return True
        has_shrunk = first is None or (board.best[0] - start) * GAP_SHRINK_FOR_RESTART <= first[0] - start
        return not (has_shrunk or not is_open(board))

    return program.branch(first and first[0], goes_on, heuristics=False)


def _turn(primitive: Primitive) -> int:
    """Patterns come last, when it is known which of their inputs exclude each other."""
    return 0 if isinstance(primitive, Clash) else 1 + (isinstance(primitive, Tally) and bool(primitive.blocks[0].terms))


def _publish(program: Program, board: Board) -> bool:
    board.prove(program.bound)
    if program.refuted:
        board.refute()
    return is_open(board)
