"""Runs `elc` in forked copies of one warm process, each of which meets a mishap at a fixed point.

For each line of JSON on standard input, it runs the `words` and prints the exit code and the standard error.
`kill_at` is the number of a point, and `file_bytes` a cap on the size of files.
"""

import importlib
import json
import os
import resource
import shutil
import signal
import sys
import tempfile
import traceback

import elc.cli

for name in ("cli.commands", "_pipeline", "_decider", "datalog.engines.duckdb", "datalog.engines.resident"):
    importlib.import_module(f"elc.{name}")

STEPS = [
    (shutil, "copy"),
    (os, "fsync"),
    (os, "replace"),
    (sys.modules["elc.reasoner.evaluation"], "saturate"),
    (sys.modules["elc._pipeline"], "load"),
    (sys.modules["elc.warehouse.file"], "upgrade"),
    (sys.modules["elc.domains.driving.spool"].Spool, "add"),
    (sys.modules["elc.compiler.build"], "_write"),
]


def kill_at(left):
    """The entry to each call of a step is a point, and so is its return."""

    def point():
        nonlocal left
        left -= 1
        if not left:
            os.kill(os.getpid(), signal.SIGKILL)

    def watched(function):
        def call(*arguments, **options):
            point()
            result = function(*arguments, **options)
            point()
            return result

        return call

    for owner, name in STEPS:
        setattr(owner, name, watched(getattr(owner, name)))


def run(job):
    os.chdir(job["folder"])
    os.environ.update(job["environment"])
    tempfile.tempdir = None
    if "kill_at" in job:
        kill_at(job["kill_at"])
    if "file_bytes" in job:
        resource.setrlimit(resource.RLIMIT_FSIZE, (job["file_bytes"],) * 2)
    sys.argv = ["elc", *job["words"]]
    try:
        elc.cli.main()
    except SystemExit as stop:
        return stop.code or 0
    except BaseException:
        traceback.print_exc()
    return 99


if __name__ == "__main__":
    for line in sys.stdin:
        reading, writing = os.pipe()
        if not (pid := os.fork()):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.dup2(writing, 2)
            sys.stdout, sys.stderr = (open(number, "w", 1, "utf-8") for number in (1, 2))  # noqa: SIM115
            os._exit(run(json.loads(line)))
        os.close(writing)
        with open(reading, encoding="utf-8") as errors:
            said = errors.read()
        print(json.dumps([os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), said]), flush=True)
