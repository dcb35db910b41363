"""satt, a declarative university timetabler. `load` a problem, `solve` it and `write` the result."""

from importlib import import_module
from typing import TYPE_CHECKING

# Python binds a sub-package to its name here when it is first imported. These two share their names with functions,
# so they go first, and no later import replaces the functions.
import_module("satt.check")
import_module("satt.solve")

from satt.api import check, convert, diff, init, load, read_timetable, solve, wcnf, why, write  # noqa: E402
from satt.model.errors import InputError, InternalError, SattError  # noqa: E402
from satt.model.source import Message  # noqa: E402

if TYPE_CHECKING:
    from satt.model.problem import Problem, Timetable
    from satt.model.result import Change, Progress, Result, Score, Violation
    from satt.model.why import Why

__all__ = [
    "Change",
    "InputError",
    "InternalError",
    "Message",
    "Problem",
    "Progress",
    "Result",
    "SattError",
    "Score",
    "Timetable",
    "Violation",
    "Why",
    "check",
    "convert",
    "diff",
    "init",
    "load",
    "read_timetable",
    "solve",
    "wcnf",
    "why",
    "write",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import the model only when one of its types is asked for, so that `satt --help` stays quick."""
        if name in __all__:
            for module in map(import_module, ("satt.model.problem", "satt.model.result", "satt.model.why")):
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module 'satt' has no attribute '{name}'")
