"""Literals and clauses for formulas."""

from satt.encode.choices import Choices
from satt.encode.circuit import FALSE, TRUE, Literals
from satt.ground.formula import AllOf, Among, AnyOf, Formula, Linked, Matrix, bits


class Formulas:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.circuit = choices.circuit
        self._literals: dict[Formula, int] = {True: TRUE, False: FALSE}
        self._boxes: dict[tuple[Matrix, int, int, bool], list[tuple[int, int]]] = {}

    def literal(self, formula: Formula) -> int:
        """A literal that is true exactly when the formula holds."""
        if isinstance(formula, Among):
            return self.choices.among(formula.variable, formula.mask)
        if formula not in self._literals:
            if isinstance(formula, Linked):
                self._literals[formula] = self._define(formula)
            elif isinstance(formula, AllOf | AnyOf):
                gate = self.circuit.all if isinstance(formula, AllOf) else self.circuit.any
                self._literals[formula] = gate([self.literal(part) for part in formula.parts])
        return self._literals[formula]

    def forbid(self, formula: Formula, unless: Literals) -> None:
        """Rule the formula out, with half the clauses that its literal would take."""
        if TRUE in unless:
            return
        if isinstance(formula, Linked):
            self._rule_out(formula, True, unless)
        elif isinstance(formula, AnyOf):
            for part in formula.parts:
                self.forbid(part, unless)
        elif isinstance(formula, AllOf) and formula.parts:
            *others, last = sorted(formula.parts, key=lambda part: not isinstance(part, Among))
            self.forbid(last, (*unless, *(-self.literal(part) for part in others)))
        else:
            self.circuit.clause((-self.literal(formula), *unless))

    def charge(self, formula: Formula, weight: int, unless: Literals = ()) -> None:
        if not unless and isinstance(formula, bool | Among):
            self.circuit.charge(weight, self.literal(formula))
        else:
            broken = self.circuit.new()
            self.forbid(formula, (broken, *unless))
            self.circuit.charge(weight, broken)

    def _define(self, linked: Linked) -> int:
        inside, outside = self._cover(linked, True), self._cover(linked, False)
        if not inside or not outside:
            return TRUE if inside else FALSE
        if len(inside) == 1:
            return self.circuit.all(map(self.choices.among, (linked.first, linked.second), inside[0]))
        literal = self.circuit.new()
        self._rule_out(linked, True, (literal,))
        self._rule_out(linked, False, (-literal,))
        return literal

    def _rule_out(self, linked: Linked, truth: bool, unless: Literals) -> None:
        among = self.choices.among
        for firsts, seconds in self._cover(linked, truth):
            self.circuit.clause((-among(linked.first, firsts), -among(linked.second, seconds), *unless))

    def _cover(self, linked: Linked, truth: bool) -> list[tuple[int, int]]:
        """Pairs of masks whose products make up the pairs of values for which the link has this truth."""
        key = (linked.matrix, self.choices.domains[linked.first], self.choices.domains[linked.second], truth)
        if key not in self._boxes:
            self._boxes[key] = _boxes(*key)
            self.circuit.spend(key[1].bit_count())
        return self._boxes[key]


def _boxes(matrix: Matrix, firsts: int, seconds: int, truth: bool) -> list[tuple[int, int]]:
    groups: dict[int, int] = {}
    for value in bits(firsts):
        if row := (matrix.rows[value] if truth else ~matrix.rows[value]) & seconds:
            groups[row] = groups.get(row, 0) | 1 << value
    rows = sorted(groups, key=int.bit_count, reverse=True)
    if all(not rows[index] & ~rows[index - 1] for index in range(1, len(rows))):
        # A staircase: each step also holds for the wider rows, which makes both masks order literals.
        for index in range(1, len(rows)):
            groups[rows[index]] |= groups[rows[index - 1]]
    return [(groups[row], row) for row in rows]
