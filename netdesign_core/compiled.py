"""How loops are compiled, and whether a compilation is under way."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
# For whole numbers in kernels: each other width, and each literal, would compile a subroutine once more.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile on first use and keep the result on disk.

    Kernels release the GIL and run on our own threads. Numba's `parallel=True` is ruled out: its fallback
    threading layer aborts the process when two visitors enter it at once.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # Neither the install nor the user's cache folder can be written to.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


def subroutine(function: Function) -> Function:
    """A function that only kernels call, and that allocates nothing. It compiles faster for both."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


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
    folder = cast(Any, kernel(completion_mark)).stats.cache_path
    if folder is None:
        return None
    sources = sorted((str(path), path.stat().st_mtime) for path in Path(__file__).parent.rglob("*.py"))
    facts = (sources, sys.version, numba.__version__, llvmlite.binding.get_host_cpu_name())
    return Path(folder, f"compiled-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}")
