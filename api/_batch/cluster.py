"""Runs tasks on a Dask cluster. Documents go out and rows come back through it, so it needs no shared disk.

A Dask worker hands each task to a process of elc's own, so that limits and crashes are handled as they are locally.
"""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import psutil

from elc import __version__
from elc._batch.role import BATCH
from elc._batch.work import Bundle, Task, classify_bundle
from elc.base.errors import EngineError, InputError
from elc.base.workers.pool import Limits, Outcome, Pool
from elc.compiler.keys import code_digest
from elc.warehouse.parcels import Parcel

CONNECT_SECONDS = 10
# A Dask worker runs no more tasks at once than it has threads.
_ANY_NUMBER = 1 << 16


class SchedulerLost(EngineError):
    """It stops the batch, where other errors fail one file."""


class Cluster:
    def __init__(self, address: str, progress: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; install elc with its extra `dask`") from None
        self._address, self._progress = address, progress
        self._threads, self._counted = 0, float("-inf")
        try:
            self._client: Any = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise InputError(f"'{address}' is no address of a Dask scheduler, as tcp://host:8786 is: {error}") from None
        except (OSError, TypeError) as error:
            raise EngineError(f"no Dask scheduler answers at {address}; start one with `dask scheduler`") from error
        # Dask logs a traceback for each lost connection, of which the errors here say all that is needed.
        self._log = logging.getLogger("distributed.client")
        self._level = self._log.level
        self._log.setLevel(logging.CRITICAL)

    def capacity(self) -> int:
        """How many tasks to keep under way: two for each thread, so that one travels while the other runs."""
        if time.monotonic() - self._counted > 1:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._lost() from error
            self._counted = time.monotonic()
            if not self._threads:
                self._progress(f"waiting for a worker; start one with `dask worker {self._address}`")
        return 2 * max(self._threads, 1)

    def classify(self, limits: Limits, task: Task, bundle: Bundle) -> Outcome[Parcel]:
        """With 0 megabytes, the limit is a thread's share of its worker's. Dask retries where a worker dies."""
        from distributed import KilledWorker

        try:
            # Scattered data would be lost with the worker that holds it, so the bundle goes in the task.
            future = self._client.submit(_classify, _Sealed(limits, task, bundle, code_digest()), pure=False)
            outcome: Outcome[Parcel] = future.result()
        except KilledWorker:
            return Outcome(error=EngineError("each Dask worker that took it died; see their logs, and run again"))
        except Exception as error:
            if self._client.status != "running":
                raise self._lost() from error
            cause = f"the cluster could not run it; is elc {__version__} installed on each worker? {error!r}"
            return Outcome(error=EngineError(cause))
        return outcome

    def _lost(self) -> SchedulerLost:
        return SchedulerLost(f"the scheduler at {self._address} is gone; what was finished is stored, so run again")

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()
        self._log.setLevel(self._level)


class _Sealed:
    """Dask looks into tuples and dataclasses for tasks of its own, but not into this."""

    def __init__(self, limits: Limits, task: Task, bundle: Bundle, code: str) -> None:
        self.limits, self.task, self.bundle, self.code = limits, task, bundle, code


@cache
def _pool() -> Pool:
    return Pool(BATCH, _ANY_NUMBER)


def _classify(call: _Sealed) -> Outcome[Parcel]:
    if call.code != code_digest():
        return Outcome(error=EngineError(f"a Dask worker has another elc ({__version__}); install the same on all"))
    from distributed import get_worker

    worker = get_worker()
    share = (worker.memory_manager.memory_limit or psutil.virtual_memory().total) // worker.state.nthreads >> 20
    return _pool().call(
        replace(call.limits, megabytes=call.limits.megabytes or share), classify_bundle, call.task, call.bundle
    )
