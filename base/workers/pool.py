"""A worker process, and the watch over its time and memory. Whatever happens to it costs only the call in hand."""

import os
import pickle
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from queue import Empty, SimpleQueue
from subprocess import PIPE
from tempfile import TemporaryFile
from typing import IO, Any, Generic, TypeVar

import psutil

from elc.base.children import child
from elc.base.errors import ElcError, EngineError, LimitError
from elc.base.numpy_defaults import numpy_defaults

T = TypeVar("T")

POLL_SECONDS = 0.05
# A search for children reads every process of the machine.
SEARCH_SECONDS = 0.3
# A worker that still holds more after a call is replaced, so that the next call is not charged with it.
KEPT_MB = 250
_ENDED = object()


@dataclass(frozen=True, slots=True)
class Role:
    """The module that a worker loads before the clock of its first call starts, and the advice in its errors."""

    module: str
    on_time: str
    on_memory: str
    on_crash: str


@dataclass(frozen=True, slots=True)
class Limits:
    seconds: float
    megabytes: int
    environment: Mapping[str, str]


@dataclass(slots=True)
class Outcome(Generic[T]):
    """The value of a call or its error, and what it took."""

    value: T | None = None
    error: ElcError | None = None
    started: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))
    seconds: float = 0
    peak_mb: int = 0
    host: str = field(default_factory=socket.gethostname)


class Worker:
    def __init__(self, role: Role, environment: Mapping[str, str]) -> None:
        self.role, self.environment = role, environment
        self._stopping, self._stack = threading.Lock(), ExitStack()
        self._log = self._stack.enter_context(TemporaryFile())  # noqa: SIM115
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("ELC_MAX_")}
        # The worker imports what this process would, and not what happens to lie in the current folder.
        path = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-m", "elc.base.workers.loop", role.module]
        variables = {**numpy_defaults(), **inherited, **environment, **path}
        options = {"stdin": PIPE, "stdout": PIPE, "stderr": self._log, "env": variables}
        self._process = self._stack.enter_context(child(command, **options))
        self._watched = psutil.Process(self._process.pid)
        self._children: list[psutil.Process] = []
        self._next_search = 0.0
        self._answers: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()
        self._answers.get()

    def _listen(self, stream: IO[bytes]) -> None:
        with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(stream))
        self._answers.put(_ENDED)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, limits: Limits, function: Callable[..., T], *arguments: object) -> Outcome[T]:
        outcome, start = Outcome[T](), time.monotonic()
        answer: Any = None
        try:
            assert self._process.stdin
            pickle.dump((function, arguments), self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()
        except (OSError, ValueError):
            answer = _ENDED
        while not outcome.error:
            with suppress(Empty):
                answer = answer or self._answers.get(timeout=POLL_SECONDS)
            held = self._megabytes()
            outcome.seconds, outcome.peak_mb = time.monotonic() - start, max(outcome.peak_mb, held)
            if answer is _ENDED:
                outcome.error = self._crash()
            elif answer:
                outcome.value, outcome.error = answer
                if isinstance(outcome.error, MemoryError):
                    outcome.error = EngineError(f"out of memory; {self.role.on_crash}")
                if held > KEPT_MB:
                    break
                return outcome
            elif held > limits.megabytes:
                outcome.error = LimitError(f"it took more than {limits.megabytes:,} MB; {self.role.on_memory}")
            elif outcome.seconds > limits.seconds:
                outcome.error = LimitError(f"it took more than {limits.seconds:,g} s; {self.role.on_time}")
        self.stop()
        return outcome

    def _family(self) -> list[psutil.Process]:
        if time.monotonic() > self._next_search:
            self._next_search = time.monotonic() + SEARCH_SECONDS
            with suppress(psutil.Error):
                self._children = self._watched.children(recursive=True)
        return [self._watched, *self._children]

    def _megabytes(self) -> int:
        """With those of Soufflé."""
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total >> 20

    def _crash(self) -> EngineError:
        code = self._process.wait()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        last = ""
        with suppress(ValueError):
            self._log.seek(0)
            last = self._log.read()[-500:].decode(errors="replace").strip()
        return EngineError(f"its worker {how}; {self.role.on_crash}" + f". It said: {last}" * bool(last))

    def stop(self) -> None:
        with self._stopping, suppress(OSError):
            self._stack.close()


class Pool:
    """Workers that are started when needed and kept for the next call. Any thread may use it."""

    def __init__(self, role: Role, size: int) -> None:
        self._role = role
        self._places = threading.Semaphore(size)
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._is_closed = False

    def call(self, limits: Limits, function: Callable[..., T], *arguments: object) -> Outcome[T]:
        try:
            with self._places, self._worker(limits.environment) as worker:
                return worker.call(limits, function, *arguments)
        except (OSError, psutil.Error) as error:
            return Outcome(error=EngineError(f"no worker could be started: {error}"))

    @contextmanager
    def _worker(self, environment: Mapping[str, str]) -> Iterator[Worker]:
        with self._lock:
            worker = self._idle.pop() if self._idle else None
        if worker and not (worker.is_alive and worker.environment == environment):
            worker.stop()
            worker = None
        worker = worker or Worker(self._role, environment)
        with self._lock:
            self._busy.add(worker)
            if self._is_closed:
                worker.stop()
        try:
            yield worker
        finally:
            with self._lock:
                self._busy.discard(worker)
                self._idle.append(worker)

    def close(self) -> None:
        """Stops the calls in hand too."""
        with self._lock:
            self._is_closed = True
            for worker in (*self._idle, *self._busy):
                worker.stop()
