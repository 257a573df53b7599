"""When several threads want one result, the first computes it and the others wait."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from weakref import WeakValueDictionary

_guard = threading.Lock()
_locks: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()


@contextmanager
def turn(key: Hashable, while_waiting: Callable[[], None]) -> Iterator[None]:
    """`while_waiting` is called ten times a second, and may raise to give up."""
    with _guard:
        lock = _locks.setdefault(key, threading.Lock())
    while not lock.acquire(timeout=0.1):
        while_waiting()
    try:
        yield
    finally:
        lock.release()
