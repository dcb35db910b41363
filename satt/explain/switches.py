"""Extra variables that turn parts of a model on and off."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

from satt.ground.formula import Among, Formula
from satt.ground.primitives import Model, Variable

Key = TypeVar("Key", bound=Hashable)

_SWITCH = Variable(-1, "", 0, ("on", None), 0b11)


def with_switches(model: Model, keys: Iterable[Key]) -> tuple[Model, dict[Key, Formula]]:
    """The model with a variable more for each key, and for each key the formula that says it is on."""
    on: dict[Key, Formula] = {key: Among(index, 1) for index, key in enumerate(keys, len(model.variables))}
    return replace(model, variables=(*model.variables, *[_SWITCH] * len(on)), twins=()), on
