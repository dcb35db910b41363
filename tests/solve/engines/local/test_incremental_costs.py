"""The search's running totals against the plain evaluation and the checker."""

import shutil
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings

from satt.check.scorer import score
from satt.ground.decode import decode
from satt.ground.evaluate import cost_of
from satt.ground.formula import Among
from satt.ground.grounder import ground
from satt.ground.primitives import Block, Clash, Model, Occupant, Table, Tally, Term, Use, Variable
from satt.ground.simplify import simplify
from satt.solve.engines.local import layout
from satt.solve.engines.local.machine_code import source_digest
from satt.solve.engines.local.move_mixes import IMPROVING, REPAIRS, MoveMix
from satt.solve.engines.local.search import Search
from tests.generate.problems import problems
from tests.solve.engines.models import ORIGIN, models, random_model


def visits(model):
    """A search, after each of some loads and runs: of each kind of move alone, with violations cheap and dear."""
    random, search = Random(0), Search(model, 0)
    mixes = [*(MoveMix({kind: 1}) for kind in search.kinds), IMPROVING, *REPAIRS] if search.kinds else []
    for start in range(3):
        search.load([random.randrange(-1, len(each.values)) if start else -1 for each in model.variables])
        yield search
        for mix in mixes:
            search.run(mix, 1e-5, temperature=5, penalty=random.choice([2, 1e4]))
            yield search


def assert_agrees(model):
    for search in visits(model):
        assert search.violations >= 0
        assert cost_of(model, search.assignment) == (None if search.violations else search.cost)
        assert search.best_cost is None or cost_of(model, search.best) == search.best_cost


@settings(max_examples=300)
@given(models())
def test_totals_agree_with_the_evaluation(model):
    assert_agrees(model)


@settings(max_examples=60)
@given(problems())
def test_totals_agree_with_the_checker(problem):
    model = simplify(ground(problem))
    for search in visits(model) if model and model.variables else ():
        result = score(problem, decode(problem, model, search.partial))
        is_valid = result.valid and search.partial == search.assignment
        assert is_valid == (search.violations == 0)
        assert not is_valid or result.cost == search.cost * model.unit


def wide_model(random):
    """More than a word's worth of everything that is kept in a bit set."""
    count, values = 70, (*map(str, range(80)), None)
    variables = tuple(
        Variable(number // 6, ("slot", "classroom")[number % 2], number // 2, values, random.getrandbits(81) | 1)
        for number in range(2 * count)
    )
    slots = range(0, 2 * count, 2)
    cells = (*(3 << value for value in range(80)), 0)
    counted = tuple(((value, 1),) for value in range(81))
    matrix = tuple(tuple(random.randint(0, 3) for _ in values) for _ in values)

    def tally(span, terms):
        uses = tuple(Use(True, slot, counted) for slot in random.sample(slots, 20))
        blocks = tuple(Block(2, 1, 2, cell, terms) for cell in range(0, 81 - span, span))
        return Tally(ORIGIN, True, 81, (uses,), blocks)

    def gaps(span):
        return tuple(Term(1, ((1 << at) - 1, (1 << span) - (2 << at)), 1 << at) for at in range(1, span - 1))

    primitives = (
        Clash(ORIGIN, tuple(Occupant(True, slot, cells, slot + 1) for slot in slots)),
        *(Clash(ORIGIN, tuple(Occupant(True, s, cells) for s in random.sample(slots, 5))) for _ in range(60)),
        *(Table(ORIGIN, 3, True, tuple(random.sample(range(2 * count), 2)), matrix) for _ in range(600)),
        *(tally(span, gaps(span)) for span in (10, 20, 80)),
        tally(80, tuple(Term(1, (1 << at,)) if at % 3 else Term(2, (), 1 << at) for at in range(80))),
    )
    return Model(variables, primitives)


def test_totals_agree_beyond_one_word():
    model = wide_model(Random(0))
    search = Search(model, 0)
    search.load([-1] * len(model.variables))
    assert {*layout.KINDS} - {*search.kinds} == {layout.CHANGE_SECTION}
    for kind in search.kinds:
        before = search.assignment
        search.run(MoveMix({kind: 1}), 0.005, temperature=50, penalty=1e9)
        assert search.assignment != before
        assert cost_of(model, search.assignment) == search.cost


@pytest.mark.parametrize("seed", range(30))
def test_totals_agree_where_resources_depend_on_resources(seed):
    random, values = Random(seed), ("a", "b", "c", None)
    variables = tuple(Variable(number, "field", 0, values, 0b111 | number % 2 << 3) for number in range(5))
    occupants = tuple(
        Occupant(Among(random.randrange(5), random.randrange(16)), random.randrange(5), (1, 3, 4, 2), resource)
        for resource in random.choices(range(5), k=7)
    )
    price = Table(ORIGIN, 1, True, (1,), ((1, 2, 3, 4),))
    assert_agrees(Model(variables, (Clash(ORIGIN, occupants), price)))


def test_a_valid_assignment_is_loaded_as_it_is():
    loaded = 0
    for model in map(random_model, range(40)):
        other = Search(model, 1)
        for search in visits(model):
            if not search.violations:
                other.load(search.assignment)
                assert (other.assignment, other.cost, other.violations) == (search.assignment, search.cost, 0)
                loaded += 1
    assert loaded


@pytest.mark.parametrize("name", ["layout.py", "packing.py", "kernel/resources.py"])
def test_an_edit_to_any_compiled_source_changes_the_cache_key(tmp_path, name):
    package = shutil.copytree(Path(layout.__file__).parent, tmp_path / "copy", ignore=lambda *_: ["__pycache__"])
    before = source_digest(package)
    (package / name).write_text((package / name).read_text() + "\n")
    assert source_digest(package) != before


def test_tied_variables_move_together():
    values = (*"abcdef", None)
    variables = tuple(Variable(course, "slot", 0, values, 0b111111) for course in range(3))
    follows = tuple(tuple(int(second != first + 1) for second in range(7)) for first in range(7))
    ties = (Table(ORIGIN, None, True, pair, follows) for pair in ((0, 1), (1, 2)))
    search = Search(Model(variables, (*ties, Table(ORIGIN, 1, True, (0,), ((3, 2, 1, 0, 0, 0, 0),)))), 0)
    search.load([0, 1, 2])
    search.run(IMPROVING, 1e-3, temperature=0.1, penalty=1e9)
    assert search.best == (3, 4, 5)
