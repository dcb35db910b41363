"""The decorators that compile the kernels, which only other kernels call.

The larger ones are cached as they are compiled, so that runs too short to compile everything still get there between
them.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from satt.solve.engines.local.kernel.numba_internals import enable_cache, kernel_options
from satt.solve.engines.local.machine_code import DIGEST

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    dispatcher = njit(forceinline=False, **kernel_options())(function)  # or it would inherit its caller's
    enable_cache(dispatcher, DIGEST)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    return cast(Function, njit(forceinline=True, **kernel_options())(function))
