"""The decorators that compile the kernels, which only other kernels call."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from satt.solve.engines.local.kernel.numba_internals import dispatcher_of

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    return cast(Function, dispatcher_of(function, is_inlined=False))


def inlined(function: Function) -> Function:
    return cast(Function, dispatcher_of(function, is_inlined=True))
