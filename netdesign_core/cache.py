"""The one cache of a process, which all visitors share, within NETDESIGN_CACHE_MB.

It holds results, which can be computed again, and visits, whose uploads cannot. So visits may take up to half
of the budget and never make way for a result, and results have the rest.
"""

import dataclasses
import os
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import pandas as pd
from cachetools import LRUCache, TTLCache
from scipy import sparse

Result = TypeVar("Result")

_SETTING = os.environ.get("NETDESIGN_CACHE_MB", "")
_BUDGET = (int(_SETTING) if _SETTING.isdecimal() else 2000) * 10**6
_VISIT_SECONDS = 12 * 3600


def size_of(value: Any) -> int:
    """Roughly, in bytes. A network counts wherever it is held, so the total errs on the high side."""
    if isinstance(value, pd.DataFrame):
        return 5000 + int(value.memory_usage().sum())
    if isinstance(value, bytes | str):
        return len(value)
    if hasattr(value, "nbytes"):
        return 100 + int(value.nbytes)
    if isinstance(value, partial):
        return size_of((value.args, value.keywords))
    if dataclasses.is_dataclass(value) or sparse.issparse(value):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return 500 + sum(map(size_of, value))
    return 100


_lock = threading.Lock()
_results: LRUCache[Hashable, Any] = LRUCache(_BUDGET, size_of)
_visits: TTLCache[Hashable, Any] = TTLCache(_BUDGET // 2, _VISIT_SECONDS, getsizeof=size_of)
_turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()


@contextmanager
def turn(key: Hashable, while_waiting: Callable[[], None]) -> Iterator[None]:
    """Admits one thread at a time for each key.

    `while_waiting` is called ten times a second, and may raise to give up.
    """
    with _lock:
        lock = _turns.setdefault(key, threading.Lock())
    while not lock.acquire(timeout=0.1):
        while_waiting()
    try:
        yield
    finally:
        lock.release()


def remember(
    key: Hashable, compute: Callable[[], Result], while_waiting: Callable[[], None] = lambda: None
) -> Result:
    """Returns the result for a key. When several threads want it, one computes it and the others wait."""
    with turn((remember, key), while_waiting):
        with _lock:
            if key in _results:
                return cast(Result, _results[key])
        result = compute()
        _store(_results, key, result)
        return result


def forget() -> None:
    """Drops all results, for benchmarks and tests that must see the work done."""
    with _lock:
        _results.clear()


def keep_visit(key: Hashable, value: object) -> None:
    _store(_visits, key, value)


def kept_visit(key: Hashable) -> Any:
    with _lock:
        return _visits.get(key)


def _store(store: LRUCache[Hashable, Any] | TTLCache[Hashable, Any], key: Hashable, value: object) -> None:
    with _lock, suppress(ValueError):  # The value is larger than the whole store.
        store.pop(key, None)
        store[key] = value
        while _results.currsize + _visits.currsize > _results.maxsize:
            _results.popitem()
