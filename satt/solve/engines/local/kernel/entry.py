"""The one function that Python calls, with all the kernels linked in."""

from typing import Any

from satt.solve.engines.local.kernel.compiling import inlined
from satt.solve.engines.local.kernel.loading import load
from satt.solve.engines.local.kernel.metropolis import run_moves
from satt.solve.engines.local.kernel.numba_internals import linked
from satt.solve.engines.local.kernel.packed_types import state_at


@inlined
def _load_or_move(address: int, work: int) -> int:
    s = state_at(address)
    if s.loading:
        load(s)
    else:
        run_moves(s, work)
    return 0


def linked_module(entry_name: str) -> Any:
    """An LLVM module that offers that function alone, under this name."""
    name, module = linked(_load_or_move, "int64(int64, int64)")
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration:
            symbol.linkage = "internal"
    entry = module.get_function(name)
    entry.name, entry.linkage = entry_name, "external"
    return module
