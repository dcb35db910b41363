# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any
"""The decorators of the kernels that only other kernels call.

Numba would optimise each of them and emit its machine code, then do so again inside every caller. Leaving both to the
entry function makes the first run's wait a third as long.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _LinkOnly(JITCodeLibrary):
    def _optimize_final_module(self):
        _set_linkage(self._final_module, "available_externally")

    def _get_module_for_linking(self):
        self._ensure_finalized()
        return _set_linkage(self._final_module.clone(), "linkonce_odr")


def _set_linkage(module, linkage):
    for function in module.functions:
        if not function.is_declaration:
            function.linkage = linkage
    return module


class _Compiler(Compiler):
    def define_pipelines(self):
        # These hooks are not public. A Numba without them compiles in its usual way.
        if all(hasattr(JITCodeLibrary, name) for name in ("_optimize_final_module", "_get_module_for_linking")):
            self.state.library = _LinkOnly(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


def kernel(function: Function, inline: bool = False) -> Function:
    options = {"no_cpython_wrapper": True, "forceinline": inline, "pipeline_class": _Compiler, **OPTIONS}
    return cast(Function, njit(**options)(function))


def inlined(function: Function) -> Function:
    return kernel(function, inline=True)
