"""The one compiled function, and its cache."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path

from numba import njit

from satt.solve.search.kernel.compiling import OPTIONS
from satt.solve.search.kernel.native import state_at
from satt.solve.search.kernel.walk import load, walk
from satt.solve.search.layout import LOAD


def source_digest(package: Path = Path(__file__).parent.parent) -> str:
    files = [package / "layout.py", package / "memory.py", *sorted(package.glob("kernel/*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


@cache
def compiled() -> Callable[[int, int, int], int]:
    """`run(address of a packed State, command, work)`, compiled or read from the cache."""
    digest = int(source_digest()[:15], 16)

    def run(address: int, command: int, work: int) -> int:
        if command == LOAD:
            load(state_at(address))
        else:
            walk(state_at(address), work)
        # Numba watches only this file, but it keys its cache on what a function closes over.
        return digest

    try:
        function = njit(cache=True, nogil=True, **OPTIONS)(run)
    except RuntimeError:  # Neither the package nor the user's cache folder can be written.
        function = njit(nogil=True, **OPTIONS)(run)
    function.compile("int64(int64, int64, int64)")
    return function  # type: ignore[no-any-return]
