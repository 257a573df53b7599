"""Work on Dask: connecting, sending the network once, and noticing when the workers are gone."""

import io
import pickle
import sys
import time
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from dataclasses import dataclass, field
from typing import Any

from netdesign_core.errors import InputError

PATIENCE_SECONDS = 10
_PACKED = "packed by netdesign"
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


def unpacked(shared: Any) -> Any:
    """On a worker, undoes `Cluster.handle`. Whatever came another way stays as it is."""
    if not (type(shared) is tuple and isinstance(shared[0], str) and shared[0] == _PACKED):
        return shared
    _, packed, apart = shared

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return apart[place]

    return Unpacker(io.BytesIO(packed)).load()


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

    def handle(self, shared: Any) -> tuple[str, Any, list[Any]]:
        """Sends what tasks share. Any network within it goes apart, so that it is never sent twice."""
        apart: list[Any] = []

        class Packer(pickle.Pickler):
            def persistent_id(self, item: Any) -> int | None:
                if not getattr(type(item), "is_sent_once", False):
                    return None
                apart.append(item)
                return len(apart) - 1

        Packer(packed := io.BytesIO()).dump(shared)
        for item in apart:
            if id(item) not in self._sent:
                self._sent[id(item)] = (item, self._scatter(item))
        return _PACKED, self._scatter(packed.getvalue()), [self._sent[id(item)][1] for item in apart]

    def _scatter(self, item: Any) -> Any:
        return self.client.scatter([item], broadcast=True, hash=False)[0]

    def check_workers(self) -> None:
        """Dask itself would wait for ever."""
        if time.monotonic() - self._last_seen > PATIENCE_SECONDS / 10 and self.client.nthreads():
            self._last_seen = time.monotonic()
        self._give_up_in_time("Every Dask worker was lost. Start them again")

    def _give_up_in_time(self, problem: str) -> None:
        if time.monotonic() - self._last_seen > PATIENCE_SECONDS and not self.client.nthreads():
            raise InputError(f"{problem}, or leave the scheduler out to run on this machine.")
