"""More hours or classes than a hard maximum allows, over all its days together."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from satt.check.reading import reading
from satt.check.words import counted, datum_text
from satt.explain.counts.count import Count, rounded_up
from satt.explain.members import Members
from satt.explain.words import keys_text, meetings_text
from satt.ground.formula import bits
from satt.ground.primitives import Model, Tally
from satt.ground.space import Space
from satt.model.expression import Constant
from satt.model.problem import Problem
from satt.model.rule import DAY_KEY, MeasureRule, Total
from satt.model.scene import Scene
from satt.model.timing import Hours


def load_counts(problem: Problem, model: Model) -> Iterator[Count]:
    space = Space(model.variables)
    least: dict[tuple[int, int, frozenset[int]], int] = {}
    for tally in model.primitives:
        if not isinstance(tally, Tally) or tally.even or space.narrow(tally.guard) is not True:
            continue
        highs = {block.cell: block.high for block in tally.blocks if block.terms is None and block.high is not None}
        limited = frozenset(highs)
        for layer in tally.layers if highs else ():
            needs = []
            for guard, variable, cells in layer:
                key = (id(cells), space.domains[variable], limited)
                if key not in least:
                    rows = (cells[value] for value in bits(space.domains[variable]))
                    least[key] = min(sum(amount for cell, amount in row if cell in limited) for row in rows)
                if least[key] and space.narrow(guard) is True:
                    needs.append((variable, least[key]))
            if needs:
                variables, need = tuple(variable for variable, _ in needs), sum(amount for _, amount in needs)
                say = partial(_say, problem, model, tally, variables, need, list(highs.values()))
                periods = None
                if problem.calendar.grid and len(highs) == len(problem.calendar.days) and max(highs.values()):
                    periods = rounded_up(need, max(highs.values())) * len(problem.calendar.starts[1])
                yield Count(tally.origin, variables, need, sum(highs.values()), say, periods)


def _say(problem: Problem, model: Model, tally: Tally, variables: tuple[int, ...], need: int, highs: list[int]) -> str:
    rule, whose = Members(problem).rule(tally.origin), keys_text(problem, [tally.origin.keys])
    who = f"{meetings_text(model, variables)}{whose and ' of '}{whose}"
    assert isinstance(rule, MeasureRule) and isinstance(rule.measure, Total) and rule.high is not None
    keys, reads = dict(tally.origin.keys), reading(rule.high)
    known = not any(reads.aspects) and set(reads.keys) <= set(keys)
    limit = rule.high.number(Scene(problem.calendar, problem.fields, (), keys)) if known else None
    if not limit or not highs[0]:
        return f"{who} come to more than the rule allows"
    total = need * Fraction(limit) / highs[0]
    of = rule.measure.of
    text = f"{who} come to {counted(total, 'hour') if isinstance(of, Hours) else datum_text(total)}"
    if isinstance(of, Constant):
        text = f"there are {who}"
    if len(highs) == 1 or all(key.name != DAY_KEY for key in rule.keys):
        return f"{text}, and at most {datum_text(limit * len(highs))} are allowed"
    allowed = f"{counted(len(highs), 'day')} of at most {datum_text(limit)} allow {datum_text(limit * len(highs))}"
    daily = datum_text(rounded_up(need, len(highs)) * Fraction(limit) / highs[0])
    return f"{text}, and {allowed}; it takes at least {rounded_up(need, highs[0])} days, or a limit of {daily}"
