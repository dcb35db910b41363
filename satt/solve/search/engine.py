"""The annealing schedule."""

from satt.ground.evaluate import cost_of
from satt.ground.primitives import Model
from satt.solve.board import Board
from satt.solve.search.walker import Walker


def anneal(model: Model, board: Board, seed: int) -> None:
    if not model.variables:
        if (cost := cost_of(model, ())) is not None:
            board.offer(cost, ())
        return
    try:
        walker = Walker(model, seed)
    except OverflowError:
        return
    walker.load(board.hint or [-1] * len(model.variables))
    unit, slices, penalty = walker.least_weight, 4, 10.0 * walker.least_weight
    while True:
        for index in range(slices):
            if walker.best_cost is not None and (board.best is None or walker.best_cost < board.best[0]):
                board.offer(walker.best_cost, walker.best)
            if not walker.kinds or board.seconds_left() <= 0 or (board.best and board.best[0] <= board.bound):
                return
            stretch = walker.walk(0.05, 5 * unit * 0.02 ** (index / (slices - 1)), penalty, board.bound)
            penalty = min(max(unit, penalty * (1.5 if stretch.valid < 0.3 else 0.9)), 1e20)
            board.pause(stretch.seconds)
        slices = max(4, min(4 * slices, int(board.seconds_left() * 20)))
