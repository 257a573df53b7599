"""What a search asks of a criterion.

A criterion's state is a named tuple of arrays, with at least `arms`, `sizes` and `rounding` (the relative and
absolute change in score that is put down to rounding). Higher scores are better. Numba picks the
operations below by the tuple's class at compile time, so each search is written once and costs no dispatch.
"""

import threading
import types
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba.extending import overload

from netdesign_core.compiled import NO_WRAPPERS, Function, kernel

# Nothing here allocates. Without reference counting the inner loops run several times as fast.
_INNER = {"_nrt": False, "forceinline": True, "error_model": "numpy"} | NO_WRAPPERS
ALL_ARMS = -1  # Every bit is set.


def arm_count(state: Any) -> int:
    """The number of arms: a constant where the criterion can make it one."""
    raise TypeError("only for compiled code")


def reset(state: Any) -> None:
    """Recompute everything from `state.arms`."""
    raise TypeError("only for compiled code")


def score(state: Any) -> float:
    raise TypeError("only for compiled code")


def score_move(state: Any, unit: int, arm: int) -> float:
    """The score that moving the unit to another arm would give."""
    raise TypeError("only for compiled code")


def apply_move(state: Any, unit: int, arm: int) -> None:
    raise TypeError("only for compiled code")


def promising_arms(state: Any, unit: int) -> int:
    """A bit for each arm to which moving the unit might raise the score. A criterion need not provide it."""
    raise TypeError("only for compiled code")


@overload(promising_arms, strict=False, jit_options=_INNER)
def _any_arm_might(*args: Any) -> Any:
    def all_arms(state: Any, unit: int) -> int:
        return ALL_ARMS

    return None if "screen" in args[0].fields else all_arms


def implements(operation: Callable[..., Any], state_class: type) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        def choose(*args: Any) -> Any:
            return function if getattr(args[0], "instance_class", None) is state_class else None

        overload(operation, strict=False, jit_options=_INNER)(choose)
        return function

    return register


def inner(function: Function) -> Function:
    """A step of a kernel, compiled into its callers."""
    return numba.njit(**_INNER)(function)


def run(search: Callable[..., Any], state: Any, *args: Any) -> Any:
    """Call a search, compiled for this kind of state."""
    with _lock:
        compiled = _specialised(search, type(state).__name__)
    return compiled(state, *args)


_lock = threading.Lock()


@cache
def _specialised(search: Callable[..., Any], state_name: str) -> Callable[..., Any]:
    # Numba names its cache files after the function, so each kind of state needs its own copy.
    copy = types.FunctionType(search.__code__, search.__globals__, search.__name__)
    copy.__qualname__ = f"{search.__name__}_{state_name}"
    return kernel(copy)
