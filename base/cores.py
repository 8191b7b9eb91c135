"""How many cores an engine may use."""

import os

from elc.base.errors import EngineError

THREADS = "ELC_THREADS"


def cores() -> int:
    """All that the process may run on, unless the environment says fewer."""
    if text := os.environ.get(THREADS):
        if not text.isdecimal() or not int(text):
            raise EngineError(f"{THREADS} must be a whole number above 0, not {text!r}")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
