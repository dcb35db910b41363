"""The plain exact engine: RC2 on the whole model."""

from contextlib import suppress

from satt.encode.circuit import TooLargeError
from satt.ground.evaluate import cost_of
from satt.ground.primitives import Model
from satt.solve.board import Board
from satt.solve.exact.cores import CoreSearch


def solve_exactly(model: Model, board: Board, seed: int) -> None:
    def goes_on(bound: int) -> bool:
        if bound > board.bound:
            board.prove(bound)
        return board.best is None or board.best[0] > board.bound

    with suppress(TooLargeError), CoreSearch(model, board.pause) as search:
        for assignment in search.solutions(goes_on):
            cost = cost_of(model, assignment)
            assert cost is not None, "the clauses allow an assignment that the model does not"
            board.offer(cost, assignment)
        if search.refuted:
            board.refute()
