# mypy: allow-untyped-defs, allow-untyped-calls, allow-subclassing-any
"""All that satt uses of Numba beyond its public API. Look here first after an upgrade of Numba.

Numba would optimise each kernel and emit its machine code, then do so again inside every caller. The hooks leave both
to `machine_code`, which makes the first run's wait a third as long. A Numba without them compiles in its usual way,
and caches no kernel by itself.

The cache is satt's own. Numba's writes into the package, where on Windows it retries a denied folder without end, and
it fails for good on a damaged file.
"""

import hashlib
import pickle
import sys
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
from numba.core.caching import NullCache
from numba.core.cgutils import alloca_once_value
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.imputils import RefType, iternext_impl
from numba.core.serialize import dumps
from numba.core.typing.templates import AttributeTemplate

from satt.files.cache import cache_folder, read_cached, write_cached

# The imports among these are for `packed_types`, which needs more than `numba.extending` offers.
__all__ = [
    "OPTIONS",
    "AttributeTemplate",
    "RefType",
    "alloca_once_value",
    "assembly_of",
    "enable_cache",
    "iternext_impl",
    "kernel_options",
    "missing_hooks",
]

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_HOOKS = (
    (CompileResult, "_reduce"),
    (CompileResult, "_rebuild"),
    (JITCodeLibrary, "_optimize_final_module"),
    (JITCodeLibrary, "_get_module_for_linking"),
    (JITCodeLibrary, "_ensure_finalized"),
)


def missing_hooks() -> list[str]:
    return [f"{owner.__name__}.{name}" for owner, name in _HOOKS if not hasattr(owner, name)]


def kernel_options() -> dict[str, object]:
    """The options of `njit` for a function that only compiled code calls."""
    return {**OPTIONS, "no_cpython_wrapper": True, "pipeline_class": Compiler if missing_hooks() else _LinkOnlyCompiler}


def enable_cache(dispatcher: Any, digest: str) -> None:
    """Cache a function on disk, under a key that includes the digest."""
    if not missing_hooks() and (folder := cache_folder()):
        dispatcher._cache = _Cache(dispatcher.py_func, digest, folder / "search")


def assembly_of(dispatcher: Any, signature: str) -> tuple[str, str]:
    """A function's name in LLVM, and the text of a module that has it with all that it calls."""
    dispatcher.compile(signature)
    (result,) = dispatcher.overloads.values()
    return result.fndesc.llvm_func_name, result.library.get_llvm_str()


class _Cache(NullCache):
    """A file for each signature of a function."""

    def __init__(self, function, digest, folder):
        self._function, self._version, self._folder = function, digest, folder

    @property
    def cache_path(self):
        return str(self._folder)

    def file(self, signature, codegen):
        function = self._function.__module__, self._function.__qualname__, self._function.__code__.co_code
        compiler = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, codegen.magic_tuple()
        key = hashlib.sha256(repr((function, signature, compiler)).encode()).hexdigest()
        return self._folder / f"{self._version}-{key[:20]}.nbc"

    def load_overload(self, signature, context):
        context.refresh()
        stored = read_cached(self.file(signature, context.codegen()))
        return None if stored is None else CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature, result):
        # Such globals are addresses in this process.
        if not result.library.has_dynamic_globals:
            write_cached(self.file(signature, result.codegen), dumps(result._reduce()), self._version)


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


class _LinkOnlyCompiler(Compiler):
    def define_pipelines(self):
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        return super().define_pipelines()
