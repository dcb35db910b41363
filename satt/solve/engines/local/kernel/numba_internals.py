# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any
"""All that satt uses of Numba beyond its public API. Look here first after an upgrade of Numba.

Numba would compile a kernel anew for each constant that it is given, optimise it and emit its machine code, and then do
so again inside every caller. The hooks leave all of that to `machine_code`, which makes the first run's wait several
times shorter. A Numba without them compiles in its usual way.
"""

from collections.abc import Callable
from typing import Any

from numba import njit, types
from numba.core.cgutils import alloca_once_value
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.dispatcher import Dispatcher
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AttributeTemplate

# The imports among these are for `packed_types`, which needs more than `numba.extending` offers.
__all__ = ["AttributeTemplate", "RefType", "alloca_once_value", "dispatcher_of", "iternext_impl", "linked"]

_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "no_rewrites": True,
}
_HOOKS = (
    (Dispatcher, "get_call_template"),
    (JITCodeLibrary, "add_linking_library"),
    (JITCodeLibrary, "_ensure_finalized"),
    (JITCodeLibrary, "_get_module_for_linking"),
    (JITCodeLibrary, "_optimize_functions"),
    (JITCodeLibrary, "_optimize_final_module"),
    (JITCodeLibrary, "_verify_declare_only_symbols"),
)


def missing_hooks() -> list[str]:
    return [f"{owner.__name__}.{name}" for owner, name in _HOOKS if not hasattr(owner, name)]


def dispatcher_of(function: Callable[..., Any], is_inlined: bool) -> Any:
    """For a function that only compiled code calls."""
    if missing_hooks():
        return njit(forceinline=is_inlined, **_OPTIONS)(function)
    dispatcher: Any = njit(forceinline=is_inlined, pipeline_class=_UnlinkedCompiler, **_OPTIONS)(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, named: template_for(tuple(map(types.unliteral, arguments)), named)
    return dispatcher


def linked(dispatcher: Any, signature: str) -> tuple[str, Any]:
    """A function's name in LLVM, and a module that has it with all that it calls."""
    dispatcher.compile(signature)
    (result,) = dispatcher.overloads.values()
    libraries = [result.library]
    for library in libraries:
        libraries += dict.fromkeys(each for each in getattr(library, "called", ()) if each not in libraries)
    module, *others = (library._get_module_for_linking().clone() for library in libraries)
    for other in others:
        module.link_in(other)
    return result.fndesc.llvm_func_name, module


class _Unlinked(JITCodeLibrary):
    """One function as it was lowered, and the libraries that it calls."""

    def __init__(self, codegen, name):
        super().__init__(codegen, name)
        self.called = []

    def add_linking_library(self, library):
        library._ensure_finalized()
        self.called.append(library)

    def _optimize_functions(self, module):
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self):
        self._lowered = self._final_module.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # so no machine code is emitted

    def _verify_declare_only_symbols(self):
        """What it calls is linked in later."""

    def _get_module_for_linking(self):
        return self._lowered


class _UnlinkedCompiler(Compiler):
    def define_pipelines(self):
        self.state.library = _Unlinked(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()
