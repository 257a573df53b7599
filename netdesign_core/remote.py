"""Work on Dask: connecting, sending the network once, and noticing when the workers are gone."""

import sys
import time
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from dataclasses import dataclass, field
from typing import Any

from netdesign_core.errors import InputError

PATIENCE_SECONDS = 10
WORKER_LOST = (
    "A worker was lost before it finished, perhaps for lack of memory. Check the workers, and run it again."
)


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In the netdesign folder, run: pip install ".[dask]"'
        ) from None
    try:
        return Client(address, timeout=PATIENCE_SECONDS)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, and that it is running."
        ) from None


def lost_worker_errors(executor: Executor) -> tuple[type[BaseException], ...]:
    if not _is_dask(executor):
        return (BrokenExecutor,)
    from distributed import KilledWorker

    # Dask cancels the tasks whose data went with a worker, and a lost scheduler closes the connection.
    return KilledWorker, CancelledError, OSError


def _is_dask(executor: Executor) -> bool:
    module = sys.modules.get("distributed.cfexecutor")
    return module is not None and isinstance(executor, module.ClientExecutor)


@dataclass
class Cluster:
    """The workers behind a Dask executor, and what they have been sent."""

    client: Any
    _sent: dict[int, tuple[Any, Any]] = field(default_factory=dict)
    _last_seen: float = field(default_factory=time.monotonic)

    @classmethod
    def behind(cls, executor: Executor) -> "Cluster | None":
        """None unless it is the executor of Dask's current client. An executor does not say whose it is."""
        if not _is_dask(executor):
            return None
        from distributed import Client

        try:
            client = Client.current()
            # An executor refuses another client's future.
            executor.submit(bool, client.submit(int, pure=False)).cancel()
        except ValueError:
            return None
        cluster, address = cls(client), client.scheduler.address
        while not client.nthreads():
            cluster._give_up_in_time(f"The Dask scheduler at {address} has no workers. Start some")
            time.sleep(0.1)
        return cluster

    def handle(self, shared: Any) -> Any:
        """A tuple's members go one by one, so that a network that is already there is not sent again."""
        if type(shared) is tuple:
            return tuple(self.handle(member) for member in shared)
        if shared is not None and id(shared) not in self._sent:
            self._sent[id(shared)] = (shared, self.client.scatter([shared], broadcast=True, hash=False)[0])
        return None if shared is None else self._sent[id(shared)][1]

    def check_workers(self) -> None:
        """Dask itself would wait for ever."""
        if time.monotonic() - self._last_seen > PATIENCE_SECONDS / 10 and self.client.nthreads():
            self._last_seen = time.monotonic()
        self._give_up_in_time("Every Dask worker was lost. Start them again")

    def _give_up_in_time(self, problem: str) -> None:
        if time.monotonic() - self._last_seen > PATIENCE_SECONDS and not self.client.nthreads():
            raise InputError(f"{problem}, or leave the scheduler out to run on this machine.")
