"""The compiled search as machine code in the user's cache, which is loaded without Numba.

Importing Numba and readying it takes over a second and 100 MB in each worker, so only a first run does that. Its own
cache would write into the package, where on Windows it retries a denied folder without end.
"""

import ctypes
import hashlib
import platform
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import llvmlite.binding as llvm  # type: ignore[import-untyped]

from satt.files.cache import cache_folder, read_cached, write_cached

ENTRY = "satt_search"
# Each stage is cached, so that two runs that are too short to compile the search get there between them.
_BITCODE, _CODE = "bc", "o"
# In Numba's convention, places for the result and for an exception come before the arguments.
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64)


def source_digest(package: Path) -> str:
    """Of all that the machine code depends on."""
    files = [*(package / f"{name}.py" for name in ("layout", "packing", "machine_code")), *package.glob("kernel/*.py")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()[:15]


DIGEST = source_digest(Path(__file__).parent)


def needs_compiling() -> bool:
    return not compiled.cache_info().currsize and _cached(_CODE) is None


@cache
def compiled() -> Callable[[int, int], None]:
    """`run(address of a packed State, work)`, which loads or makes moves."""
    return _Loaded(_cached_or(_CODE, lambda: _optimised(_cached_or(_BITCODE, _lowered))))


class _Loaded:
    def __init__(self, code: bytes) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self._entry = _SIGNATURE(self._engine.get_function_address(ENTRY))
        self._unused = (ctypes.c_int64 * 1)()

    def __call__(self, address: int, work: int) -> None:
        self._entry(self._unused, self._unused, address, work)


def _cached(stage: str) -> bytes | None:
    file = _cache_file(stage)
    return None if file is None else read_cached(file)


def _cached_or(stage: str, make: Callable[[], bytes]) -> bytes:
    if (content := _cached(stage)) is None:
        content = make()
        if file := _cache_file(stage):
            write_cached(file, content, DIGEST)
    return content


def _cache_file(stage: str) -> Path | None:
    processor = llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), _processor_features()
    key, folder = hashlib.sha256(repr(processor).encode()).hexdigest(), cache_folder()
    return folder and folder / "search" / f"{DIGEST}-{key[:20]}.{stage}"


def _processor_features() -> str:
    with suppress(RuntimeError):
        return str(llvm.get_host_cpu_features().flatten())
    return ""


def _target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        llvm.get_host_cpu_name(), _processor_features(), 3, "static" if is_x86 else "default", jit=True
    )


def _lowered() -> bytes:
    from satt.solve.engines.local.kernel.entry import linked_module

    return bytes(linked_module(ENTRY).as_bitcode())


def _optimised(bitcode: bytes) -> bytes:
    machine, module = _target_machine(), llvm.parse_bitcode(bitcode)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(3))
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))
