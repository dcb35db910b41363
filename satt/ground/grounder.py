"""A problem to its ground model."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from satt.ground.cells import Cells
from satt.ground.clashes import ClashGrounder
from satt.ground.collector import no_collection
from satt.ground.measure_rules import MeasureGrounder
from satt.ground.meeting_rules import ground_course_rule, ground_meeting_rule
from satt.ground.pair_rules import PairGrounder
from satt.ground.primitives import Model
from satt.ground.probe import Probe
from satt.ground.scopes import Scopes
from satt.ground.space import Space
from satt.ground.together import ground_together_rule, partners
from satt.ground.translate import TooLarge
from satt.ground.twins import find_twins
from satt.model import limits
from satt.model.errors import InputError
from satt.model.problem import Problem
from satt.model.rule import CourseRule, MeasureRule, MeetingRule, PairRule, Rule, TogetherRule
from satt.model.source import Message


@no_collection()
def ground(problem: Problem, loose: Collection[int] = (), tick: Callable[[], None] = lambda: None) -> Model:
    """Every rule but rewards, which `ground.rewards` adds week by week.

    A hard `keep` or `assign` is folded into the domains; for the `loose` courses (by index) it is a primitive.
    `tick` is called often, and may raise to give up.
    """
    cells = Cells(problem, loose, tick)
    space = Space(cells.variables)
    scopes = Scopes(Probe(cells, space), tick)
    cells.charge(space, scopes.draft)
    joined = partners(scopes.probe)
    clashes = ClashGrounder(scopes, joined)
    for rule in problem.rules:
        if not rule.weight:
            continue
        with refusing_too_large(rule):
            match rule:
                case MeetingRule():
                    ground_meeting_rule(scopes, rule)
                case PairRule():
                    if not clashes.ground(rule):
                        PairGrounder(scopes, rule, joined).ground()
                case MeasureRule():
                    MeasureGrounder(scopes, rule, joined).ground()
                case TogetherRule():
                    ground_together_rule(scopes, rule)
                case CourseRule():
                    ground_course_rule(scopes, rule)
    primitives, unit = scopes.draft.finish()
    return Model(tuple(cells.variables), primitives, unit, twins=find_twins(scopes.probe))


@contextmanager
def refusing_too_large(rule: Rule) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        text = f"an expression of rule {rule.name} has more than {limits.EXPRESSION_CASES:,} cases, which is the limit"
        raise InputError(Message(f"{text}; fill in some of the cells that it reads", rule.where, rule.text)) from None
