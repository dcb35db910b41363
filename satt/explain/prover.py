"""Asks a SAT solver which of some switches cannot all be on."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Self, TypeVar

from satt.encode.cnf import Cnf
from satt.encode.encoder import Encoder
from satt.ground.formula import Formula
from satt.ground.primitives import Model
from satt.solve.exact.oracle import Oracle
from satt.solve.options import Options, OutOfTime

Key = TypeVar("Key", bound=Hashable)


class Prover(Generic[Key]):
    """A context manager. After a `holds` that gave False, `core` lists switches that cannot all be on."""

    def __init__(self, model: Model, switches: Mapping[Key, Formula], options: Options) -> None:
        self.core: list[Key] = list(switches)
        self._options, self._closed = options, False
        self._oracle = Oracle(self._pause)
        encoder = Encoder(model, Cnf(self._oracle.solver.add_clause, self._pause), symmetric=True)
        self._literals = {key: encoder.literal(formula) for key, formula in switches.items()}
        # On the main thread, PySAT would take Ctrl-C for itself.
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self._thread.shutdown()
        self._oracle.solver.delete()

    def holds(self, keys: Sequence[Key], seconds: float) -> bool | None:
        """None if about that many seconds of work do not tell."""
        self._options.tick()
        literals = [self._literals[key] for key in keys]
        answer = self._thread.submit(self._oracle.solve, literals, seconds).result()
        if answer is False:
            blamed = set(self._oracle.solver.get_core() or ())
            self.core = [key for key in keys if self._literals[key] in blamed]
        return answer

    def shrink(self, seconds: float, expendable: Callable[[Key], float]) -> bool:
        """Drop from the core what it can do without, the most expendable first. Whether it is now minimal."""
        minimal = True
        for key in sorted(self.core, key=expendable, reverse=True):
            if key in self.core:
                minimal &= self.holds([other for other in self.core if other != key], seconds) is not None
        return minimal

    def _pause(self, work: float) -> None:
        if self._closed:
            raise OutOfTime
        self._options.tick()
