"""Work that does not depend on the seed, kept so that a further seed costs only its own draw."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from cachetools import LRUCache

from netdesign_core.network.model import Network
from netdesign_core.runner import checkpoint

Result = TypeVar("Result")

_MOST_UNITS = 6_000_000  # Over all entries, each of which holds a few numbers a unit.
_ENTRY = 10_000

_lock = threading.Lock()
_known: LRUCache[Hashable, tuple[int, Any]] = LRUCache(_MOST_UNITS, lambda entry: entry[0])
_computing: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()


def remembered(network: Network, key: Hashable, compute: Callable[[], Result]) -> Result:
    """Equal networks share a result, so `key` must cover any attributes that it reads."""
    key = (network.fingerprint, key)
    with _lock:
        turn = _computing.setdefault(key, threading.Lock())
    while not turn.acquire(timeout=0.1):
        checkpoint()
    try:
        with _lock:
            entry = _known.get(key)
        if entry is None:
            entry = (network.n_units + _ENTRY, compute())
            with _lock:
                _known[key] = entry
        return cast(Result, entry[1])
    finally:
        turn.release()


def forget() -> None:
    """For benchmarks and tests, which must see the work done."""
    with _lock:
        _known.clear()
