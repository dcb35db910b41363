"""A problem that is being explained: its hard rules, grounded with whichever courses have to be loose."""

import time
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from satt.explain.members import Member, Members
from satt.explain.narrowing import narrowed
from satt.ground.grounder import ground
from satt.ground.objectives import only_hard
from satt.ground.primitives import Model
from satt.model.problem import Problem
from satt.model.rule import Rule, TogetherRule
from satt.solve.moves import Moves
from satt.solve.options import Options

_MODELS_KEPT = 3


class Case:
    """`base` is the hard part of the model that was solved. No fix relaxes the `firm` rule."""

    def __init__(self, problem: Problem, model: Model, options: Options, firm: Rule | None = None) -> None:
        self.problem, self.options, self.firm = problem, options, firm
        self.members = Members(problem)
        self.base = self.confined(problem, only_hard(model))
        self._loosened: dict[frozenset[int], Model] = {}

    @cached_property
    def narrow(self) -> Model:
        return narrowed(self.base)

    def confined(self, problem: Problem, model: Model) -> Model:
        """The model in which no course moves that may not."""
        if self.options.old is None or self.options.movable is None:
            return model
        return Moves(problem, model, self.options.old).restricted(self.options.movable)

    def model(self, options: Options, relaxed: Collection[Member] = (), loose: Collection[int] = ()) -> Model:
        """The hard model less the `relaxed` members. Each cell of the `loose` courses is a member in it."""
        cells = (member for member in relaxed if self.members.kept(member) or self.members.assigned(member))
        courses = frozenset((*loose, *(member.courses[0] for member in cells)))
        if courses and courses not in self._loosened:
            if len(self._loosened) >= _MODELS_KEPT:
                del self._loosened[next(iter(self._loosened))]
            model = only_hard(ground(hard_part(self.problem), courses, options.tick))
            self._loosened[courses] = self.confined(self.problem, model)
        return self.members.without(self._loosened[courses] if courses else self.base, relaxed)


def hard_part(problem: Problem) -> Problem:
    """The problem with no costs. A soft TOGETHER stays, as it lets its classes overlap."""
    rules = tuple(rule for rule in problem.rules if rule.weight < 0 or isinstance(rule, TogetherRule))
    fields = {
        name: replace(
            field,
            keep=replace(field.keep, weight=min(field.keep.weight, Fraction(0))),
            assign=replace(field.assign, weight=min(field.assign.weight, Fraction(0))),
        )
        for name, field in problem.fields.items()
    }
    return replace(problem, rules=rules, fields=fields)


def within(options: Options, seconds: float) -> Options:
    return replace(options, deadline=min(options.deadline, time.monotonic() + seconds))
