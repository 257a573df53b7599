"""How loops are compiled, and whether a compilation is under way."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

# Numba would import this with the first kernel. It adds to a table that another thread may then be reading.
import numba.experimental.function_type
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
# For whole numbers in kernels: each other width, and each literal, would compile a subroutine once more.
wide = cast(Callable[[Any], int], np.int64)
# For code that Python never calls: the wrappers can take longer to compile than the function.
NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
# Every file that compiled code comes from, or takes a constant from. A test checks that none is missing.
KERNEL_SOURCES = (
    "compiled.py",
    "runner.py",
    "design/constraints/model.py",
    "design/kernels/*.py",
    "design/randomised/**/*.py",
    "network/communities.py",
    "network/random_links.py",
    "network/layout/*.py",
    "tables/interning.py",
    "tables/delimited/digits.py",
)


def kernel(function: Function) -> Function:
    """Compile on first use and keep the result on disk.

    Kernels release the GIL and run on our own threads. Numba's `parallel=True` is ruled out: its fallback
    threading layer aborts the process when two visitors enter it at once.
    """
    # Numba names its files after the function, and notices edits only to the function's own source file.
    function.__qualname__ += f"_{source_digest()}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written to.
        return cast(Function, numba.njit(**options)(function))
    if not numba.config.DISABLE_JIT:
        _remove_outdated(compiled.stats.cache_path)
    return cast(Function, compiled)


@cache
def source_digest() -> str:
    paths = [path for pattern in KERNEL_SOURCES for path in sorted(Path(__file__).parent.glob(pattern))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


@cache
def _remove_outdated(folder: str) -> None:
    """Deletes what was compiled from other source, which would otherwise pile up with each upgrade."""
    for path in Path(folder).iterdir():
        if path.suffix in (".nbi", ".nbc", ".complete") and source_digest() not in path.name:
            with suppress(OSError):  # Another process may be doing the same.
                path.unlink()


def subroutine(function: Function) -> Function:
    """A function that only kernels call, and that allocates nothing. It compiles faster for both."""
    return cast(Function, numba.njit(error_model="numpy", _nrt=False, **NO_WRAPPERS)(function))


class _CompileWatch(event.Listener):
    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1


_watch = _CompileWatch()
event.register("numba:compile", _watch)


def is_compiling() -> bool:
    """True while any thread compiles. Loading from the disk cache does not count."""
    return _watch.depth > 0


def completion_mark() -> Path | None:
    """A file whose presence says that the cache is full. None if compiled code cannot be kept.

    Its name covers what makes Numba compile again: the source, the versions and the processor.
    """
    folder = cast(Any, kernel(lambda: None)).stats.cache_path
    if folder is None:
        return None
    machine = repr((sys.version, numba.__version__, llvmlite.binding.get_host_cpu_name()))
    return Path(folder, f"{source_digest()}-{hashlib.sha256(machine.encode()).hexdigest()[:12]}.complete")
