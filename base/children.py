"""Child processes that never outlive their parent, even after `kill -9`.

A child joins the process group of a guard: a shell that waits on a pipe from the parent. When the parent dies the pipe
closes, and the guard kills its group, which includes whatever the child has started.
"""

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from subprocess import DEVNULL, PIPE, CompletedProcess, Popen
from typing import Any

GUARD = ["/bin/sh", "-c", "trap '' HUP; read line; kill -s KILL 0"]


@contextmanager
def child(command: Sequence[str], **options: Any) -> Iterator[Popen[Any]]:
    """Takes the options of Popen. The process is killed when the block ends, if it still runs."""
    # Outside the terminal's foreground group, to read from the terminal would stop the child.
    options.setdefault("stdin", DEVNULL)
    with ExitStack() as stack:
        if sys.platform == "win32":
            process = stack.enter_context(Popen(command, **options))
            stack.callback(process.kill)
        else:
            guard = stack.enter_context(Popen(GUARD, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0))
            process = stack.enter_context(Popen(command, process_group=guard.pid, **options))
            stack.callback(process.wait)
            stack.callback(_kill_group, guard.pid)
        yield process


def _kill_group(leader: int) -> None:
    """The leader has not been waited for, so its number cannot have passed to another process."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def run_child(command: Sequence[str], timeout: float | None = None) -> CompletedProcess[str]:
    """Like `subprocess.run`, with the output captured as text."""
    with child(command, stdout=PIPE, stderr=PIPE, encoding="utf-8", errors="replace") as process:
        output, errors = process.communicate(timeout=timeout)
    return CompletedProcess(command, process.returncode, output, errors)
