"""Warnings about rules that are legal, but cannot be what was meant."""

from collections import Counter
from collections.abc import Iterable
from itertools import product

from satt.language import reading
from satt.language.terms import NEVER, conjuncts
from satt.language.vocabulary import Vocabulary
from satt.model.expression import Node, Test
from satt.model.rule import (
    MOMENT_KEY,
    Key,
    MeasureRule,
    MeetingRule,
    PairRule,
    RewardRule,
    Rule,
    TogetherRule,
)
from satt.model.scene import Meeting, Scene
from satt.model.timing import Apart, Relation

NO_OVERLAP_RULE = 'no rule keeps classes from overlapping; did you forget the line: include "university"'


def forbids_overlaps(rules: Iterable[Rule]) -> bool:
    return any(
        (isinstance(rule, PairRule) and _about_overlap(rule))
        or (isinstance(rule, MeasureRule) and any(key.name in (MOMENT_KEY, "slot") for key in rule.keys))
        for rule in rules
    )


def _about_overlap(rule: PairRule) -> bool:
    claimed = vars(rule.claim).values() if rule.claim else ()
    nodes = [node for part in (rule.filter, *claimed) if isinstance(part, Node) for node in part.walk()]
    return rule.claim is None or any(
        isinstance(n, Apart) or (isinstance(n, Relation) and n.how == "overlaps") for n in nodes
    )


def why_idle(rule: Rule, vocabulary: Vocabulary) -> str | None:
    """Why the rule matches nothing, as far as the data that the solver cannot change shows."""
    if isinstance(rule, TogetherRule):
        return None if rule.bundles else "it joins no two courses"
    if not isinstance(rule, MeetingRule | RewardRule | PairRule | MeasureRule):
        return None
    keys = (*rule.keys, *(rule.same if isinstance(rule, PairRule) else ()))
    if (empty := next((key for key in keys if not key.values), None)) is not None:
        return f"nothing has a value of '{empty.name}'"
    tests = [*conjuncts(rule.filter), *(conjuncts(rule.select) if isinstance(rule, MeasureRule) else ())]
    problem = vocabulary.problem
    scene = Scene(problem.calendar, problem.fields)
    for key in keys:
        own = [
            test for test in tests if reading.reads(test) == {reading.KEYS} and reading.keys_read(test) == {key.name}
        ]
        if own and not any(_all_hold(own, Scene(scene.calendar, scene.fields, keys={key.name: v})) for v in key.values):
            return f"no {key.name} passes its WHERE"
    fixed = [test for test in tests if reading.reads(test) <= reading.FIXED]
    meetings = [meeting for _, meeting in vocabulary.meetings]
    for subject in (0, 1):
        own = [test for test in fixed if reading.subjects(test) <= {subject}]
        if NEVER in own or (own and not any(_all_hold(own, _scene(scene, meeting)) for meeting in meetings)):
            return "no course passes its WHERE"
    if isinstance(rule, PairRule) and not _any_pair(keys, meetings, scene):
        return f"no two meetings have the same {' and '.join(key.name for key in keys) or 'timetable'}"
    return None


def _scene(empty: Scene, meeting: Meeting) -> Scene:
    return Scene(empty.calendar, empty.fields, (meeting, meeting))


def _all_hold(tests: list[Test], scene: Scene) -> bool:
    return all(test.holds(scene) for test in tests)


def _any_pair(keys: tuple[Key, ...], meetings: list[Meeting], empty: Scene) -> bool:
    fixed = [key for key in keys if reading.reads(key.of) <= reading.FIXED]
    seen: Counter[object] = Counter()
    for meeting in meetings:
        for values in product(*(key.of.data(_scene(empty, meeting)) for key in fixed)):
            seen[values] += 1
            if seen[values] > 1:
                return True
    return not fixed
