"""The cache of results and workspaces that all visitors share, within a fixed number of bytes."""

import dataclasses
import os
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar, cast

import pandas as pd
from cachetools import LRUCache, TTLCache

from netdesign_core.network.model import Network
from netdesign_core.turns import turn

Result = TypeVar("Result")

_SETTING = os.environ.get("NETDESIGN_CACHE_MB", "")
_BUDGET = (int(_SETTING) if _SETTING.isdecimal() else 1000) * 10**6
_KEPT_SECONDS = 12 * 3600


def size_of(value: Any) -> int:
    """Roughly, in bytes. A network counts wherever it is held, so the total errs on the high side."""
    if isinstance(value, Network):
        return 100 * value.n_units + 40 * len(value.sources) + size_of(value.attributes)
    if isinstance(value, pd.DataFrame):
        return 5000 + int(value.memory_usage().sum())
    if isinstance(value, bytes | str):
        return len(value)
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict | list | tuple):
        return 500 + sum(size_of(item) for item in (value.values() if isinstance(value, dict) else value))
    return 100 + int(getattr(value, "nbytes", 0))


_lock = threading.Lock()
_results: LRUCache[Hashable, Any] = LRUCache(_BUDGET, size_of)
_visits: TTLCache[Hashable, Any] = TTLCache(_BUDGET, _KEPT_SECONDS, getsizeof=size_of)


def remember(
    key: Hashable, compute: Callable[[], Result], while_waiting: Callable[[], None] = lambda: None
) -> Result:
    """When a class follows one link, one visitor computes and the others wait."""
    with turn((remember, key), while_waiting):
        with _lock:
            if key in _results:
                return cast(Result, _results[key])
        result = compute()
        with _lock, suppress(ValueError):  # Larger than the whole budget.
            _results[key] = result
        return result


def keep_visit(key: Hashable, value: object) -> None:
    with _lock, suppress(ValueError):
        _visits.pop(key, None)
        _visits[key] = value


def kept_visit(key: Hashable) -> Any:
    with _lock:
        return _visits.get(key)
