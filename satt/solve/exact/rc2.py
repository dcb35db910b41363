"""The plain exact engine: RC2 on the whole model."""

from contextlib import suppress

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Assignment, Model
from satt.solve.board import Board
from satt.solve.exact.cores import CoreSearch
from satt.solve.exact.oracle import PUNCTUAL_SOLVER


def solve_exactly(model: Model, board: Board, seed: int) -> None:
    """It keeps to its slices, so it can run in the caller's process."""
    with suppress(TooLargeError):
        solve_whole(model, board, PUNCTUAL_SOLVER)


def solve_whole(model: Model, board: Board, solver: str) -> None:
    with CoreSearch(model, board.pause, solver) as search:
        search.order_values(model)
        solve_to_the_end(model, search, board)


def solve_to_the_end(model: Model, search: CoreSearch, board: Board) -> None:
    for assignment in search.solutions(lambda: prove(search, board)):
        offer(model, assignment, board)
    if search.refuted:
        board.refute()


def prove(search: CoreSearch, board: Board) -> bool:
    """Trade bounds with the board, and say whether a gap is left."""
    if search.bound > board.bound:
        board.prove(search.bound)
    if board.best is not None:
        search.ceiling = board.best[0]
    return is_open(board)


def is_open(board: Board) -> bool:
    return board.best is None or board.best[0] > board.bound


def offer(model: Model, assignment: Assignment, board: Board) -> None:
    cost = cost_of(model, assignment)
    assert cost is not None, "the clauses allow an assignment that the model does not"
    board.offer(cost, assignment)
