from types import SimpleNamespace

import pytest

from satt.solve.engines.local.excursions import Excursions


def loads_after(steps, start=None):
    """The costs that it goes back to, from these costs and violations at a temperature of 1."""
    search, loaded, upcoming = SimpleNamespace(), [], iter(steps)

    def improve(*_):
        search.cost, search.violations = next(upcoming)
        search.assignment = search.cost

    controller = SimpleNamespace(search=search, penalty=10, improve=improve, load=loaded.append)
    excursions = Excursions(controller, start)
    for _ in steps:
        excursions.improve(0.001, 1)
    assert controller.penalty == (15 if loaded else 10)
    return loaded


@pytest.mark.parametrize(
    ("steps", "loaded"),
    [
        ([(100, 0), (80, 2), (110, 0)], []),
        ([(100, 0), (80, 2), (120, 0)], [100]),
        ([(100, 0), (140, 1)], [100]),
        ([(100, 0), (140, 0)], []),
        ([(100, 0), *[(80, 1)] * 16], [100]),
        ([(80, 1)] * 40, []),
    ],
)
def test_an_excursion_is_taken_back_if_it_is_dear_or_long(steps, loaded):
    assert loads_after(steps) == loaded


def test_a_search_that_is_never_valid_goes_back_to_the_start():
    assert loads_after([(80, 1)] * 16, start="start") == ["start"]
