"""Runs tasks on threads or on the caller's executor, with progress and cancellation."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from netdesign_core import remote
from netdesign_core.errors import InputError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[float], None]

STOP, FRACTION = 0, 1
_POLL_SECONDS = 0.1
_running = threading.local()


def thread_count() -> int:
    setting = os.environ.get("NETDESIGN_THREADS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _linear_algebra() -> Any:
    return ThreadpoolController().select(user_api="blas")


def signal() -> NDArray[np.float64]:
    """The array through which a compiled loop reports progress and sees a cancel."""
    current = getattr(_running, "signal", None)
    return np.zeros(2) if current is None else current


def checkpoint() -> None:
    if signal()[STOP]:
        raise CancelledError


def report_fraction(done: float) -> None:
    """A `progress` argument for code that runs inside a task."""
    checkpoint()
    signal()[FRACTION] = done


def _run_bundle(
    task: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item], line: NDArray[np.float64]
) -> list[Result]:
    shared = remote.unpacked(shared)
    _running.signal = np.require(line, requirements="W")  # It arrives read-only from another process.
    try:
        return Runner().map(task, shared, items)
    finally:
        _running.signal = None


@dataclass(frozen=True)
class Runner:
    """`progress` is called on the caller's thread ten times a second. If it raises, the tasks stop."""

    executor: Executor | None = None
    progress: Progress | None = None
    _cluster: list[remote.Cluster | None] = field(default_factory=list)  # Found once, for all of its parts.

    def part(self, start: float, end: float) -> Runner:
        """A runner whose progress fills the stretch from `start` to `end` of this one's."""
        report = self.progress
        if report is None:
            return self
        return replace(self, progress=lambda done: report(start + (end - start) * done))

    def step(self, index: int, count: int) -> Runner:
        """The part for one of `count` equal steps."""
        return self.part(index / count, (index + 1) / count)

    def map(
        self,
        task: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
        *,
        tasks_report: bool = False,
    ) -> list[Result]:
        """`task(shared, item)` for each item, in order. With `tasks_report`, tasks set their FRACTION."""
        if getattr(_running, "signal", None) is not None:
            results = []
            for item in items:  # Already inside a task: more threads would only compete.
                results.append(task(shared, item))
                checkpoint()
            return results

        executor = self.executor or ThreadPoolExecutor(thread_count())
        futures: list[Future[list[Result]]] = []
        lines: list[NDArray[np.float64]] = []
        try:
            handle, bundles = self._distribute(executor, shared, items)
            lines += [np.zeros(2) for _ in bundles]
            # NumPy's own threads would compete with ours, and they spin between its calls.
            with _linear_algebra().limit(limits=1):
                for bundle, line in zip(bundles, lines, strict=True):
                    futures.append(executor.submit(_run_bundle, task, handle, bundle, line))
                self._watch(futures, lines if tasks_report else [])
            return [result for future in futures for result in future.result()]
        except remote.lost_worker_errors(executor) as error:
            raise InputError(remote.WORKER_LOST) from error
        finally:
            for future, line in zip(futures, lines, strict=False):
                future.cancel()
                line[STOP] = 1
            if self.executor is None:
                executor.shutdown(wait=False)

    def call(self, work: Callable[[], Result]) -> Result:
        """On a thread of this process, which leaves the caller's free to report and to cancel."""
        return Runner(None, self.progress).map(lambda *_: work(), None, [None], tasks_report=True)[0]

    def _watch(self, futures: list[Future[Any]], lines: list[NDArray[np.float64]]) -> None:
        while True:
            done, pending = wait(futures, timeout=_POLL_SECONDS)
            for future in futures:
                if future in done or future.cancelled():
                    future.result()
            if self.progress:
                partly = sum(line[FRACTION] for f, line in zip(futures, lines, strict=False) if f in pending)
                self.progress((len(done) + partly) / max(len(futures), 1))
            if not pending:
                return
            for cluster in filter(None, self._cluster):
                cluster.check_workers()

    def _distribute(
        self, executor: Executor, shared: Any, items: Sequence[Item]
    ) -> tuple[Any, list[Sequence[Item]]]:
        """Decide how the work travels, so that no worker receives the shared network with each task."""
        singly: list[Sequence[Item]] = [[item] for item in items]
        if isinstance(executor, ThreadPoolExecutor):
            return shared, singly
        if not self._cluster:
            self._cluster.append(remote.Cluster.behind(executor))
        if cluster := self._cluster[0]:
            return cluster.handle(shared), singly
        size = max(1, -(-len(items) // thread_count()))
        return shared, [items[start : start + size] for start in range(0, len(items), size)]


def batches(count: int, size: int) -> list[range]:
    """Even batches of at most `size`, in fours so that the usual numbers of threads finish together."""
    number = -(-count // max(size, 1))
    if number > 1:
        number = min(-(-number // 4) * 4, count)
    return [range(count * index // number, count * (index + 1) // number) for index in range(number)]
