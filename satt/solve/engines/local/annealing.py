"""The simulated annealing engine, and its schedule of coolings.

First a valid assignment is found with no regard to cost. Short coolings of growing length follow, which finish easy
problems and measure the temperatures, and then one long cooling that ends as the time does. Hints are polished in
between, and the best assignment at the end.
"""

from contextlib import suppress
from itertools import cycle, islice

from satt.ground.evaluate import cost_of
from satt.ground.primitives import Model
from satt.solve.engines.interface import SharedState
from satt.solve.engines.local.controller import Controller, Finished
from satt.solve.engines.local.cooling import Temperatures, measure
from satt.solve.engines.local.excursions import Excursions
from satt.solve.engines.local.machine_code import compiled, needs_compiling
from satt.solve.engines.local.move_mixes import REPAIRS
from satt.solve.engines.local.polishing import Polisher

_WORK_PER_VARIABLE = 1e-4  # of the shortest cooling
_GROWTH = 3
_LONGEST_SHORT = 0.1  # the share of the time left that a cooling may take, if it is not the last
_REPAIR_TEMPERATURE = 0.2  # in violations
_REPAIR_STEP = 0.004
_SHORTEST_REPAIR, _REPAIR_GROWTH = 0.5, 1.15


def anneal(model: Model, shared: SharedState, seed: int) -> None:
    """Search until the best meets the bound or time runs out. Gives up at once if costs might overflow."""
    if all(variable.domain.bit_count() == 1 for variable in model.variables):
        only = [variable.domain.bit_length() - 1 for variable in model.variables]
        if (cost := cost_of(model, only)) is not None:
            shared.offer(cost, only)
        return
    if needs_compiling():
        with shared.compiling():
            compiled()
    try:
        controller = Controller(model, shared, seed)
    except OverflowError:
        return
    with suppress(Finished):
        _run_schedule(controller, len(model.variables), seed)


def _run_schedule(controller: Controller, size: int, seed: int) -> None:
    seconds = max(0.01, size * _WORK_PER_VARIABLE)
    polisher = Polisher(controller, seconds)
    controller.load(controller.shared.hint or [-1] * size)
    _find_valid(controller, seed)
    temperatures = _cool(controller, measure(controller, seed), seconds, None)
    while True:
        seconds *= _GROWTH
        is_last = seconds > _LONGEST_SHORT * controller.seconds_left()
        temperatures = _cool(controller, temperatures, None if is_last else seconds, polisher)
        if is_last and (best := controller.best):
            polisher.polish(best[1], temperatures, min(seconds, 0.8 * controller.seconds_left()))
            seconds /= _GROWTH


def _find_valid(controller: Controller, seed: int) -> None:
    """The repairs take ever longer turns. Searches with other seeds start with other ones."""
    hint, seconds = controller.shared.hint, _SHORTEST_REPAIR
    for mix in islice(cycle(REPAIRS), seed % len(REPAIRS), None):
        until = controller.spent + seconds
        while controller.spent < until:
            if best := controller.best:
                controller.load(best[1])
                return
            if controller.shared.hint is not hint and (hint := controller.shared.hint):
                controller.load(hint)
            controller.repair(mix, _REPAIR_STEP, _REPAIR_TEMPERATURE)
        seconds *= _REPAIR_GROWTH


def _cool(
    controller: Controller, temperatures: Temperatures, seconds: float | None, polisher: Polisher | None
) -> Temperatures:
    """Cool from where the search is, and return the temperatures with what that has shown of them."""
    search, best = controller.search, controller.best
    assert best is not None
    controller.penalty = 20 * temperatures.hot
    excursions = Excursions(controller, best[1])
    trace: list[tuple[float, int]] = []
    for temperature, step in temperatures.steps(controller, seconds):
        if polisher is not None:
            polisher.attend(temperatures)
        if excursions.improve(step, temperature):
            trace.append((temperature, search.cost))
    return temperatures.learn(trace, search.least_step)
