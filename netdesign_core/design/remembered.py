"""Work that does not depend on the seed, kept so that a further seed costs only its own draw."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from netdesign_core.network.model import Network
from netdesign_core.runner import checkpoint
from netdesign_core.turns import turn

Result = TypeVar("Result")

_MOST_UNITS = 6_000_000  # Over all entries, each of which holds a few numbers a unit.
_ENTRY = 10_000

_lock = threading.Lock()
_known: LRUCache[Hashable, tuple[int, Any]] = LRUCache(_MOST_UNITS, lambda entry: entry[0])


def remembered(network: Network, key: Hashable, compute: Callable[[], Result]) -> Result:
    """Equal networks share a result, so `key` must cover any attributes that it reads."""
    key = (network.fingerprint, key)
    with turn((remembered, key), checkpoint):
        with _lock:
            entry = _known.get(key)
        if entry is None:
            entry = (network.n_units + _ENTRY, compute())
            with _lock:
                _known[key] = entry
        return cast(Result, entry[1])


def per_network(compute: Callable[[Network], Result]) -> Callable[[Network], Result]:
    """For inner loops: once known, a result costs one look-up. It is forgotten along with the network."""
    known: WeakKeyDictionary[Network, Result] = WeakKeyDictionary()

    def look_up(network: Network) -> Result:
        if network not in known:
            with turn((compute, network), checkpoint):
                if network not in known:
                    known[network] = compute(network)
        return known[network]

    return look_up


def forget() -> None:
    """For benchmarks and tests, which must see the work done."""
    with _lock:
        _known.clear()
