"""`--timings`: the seconds of each stage, as the calls of `progress` mark them off."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from elc.cli import messages

# How the announcement of each stage begins, after the dataset's name. Any other belongs to the stage in hand.
STAGES = {
    "reading": "read",
    "compiling": "normalise",
    "reasoning on": "saturate",
    "deciding": "decide",
    "finding direct parents": "direct parents",
    "storing": "store",
    "writing": "store",
}


@contextmanager
def progress(timings: bool) -> Iterator[Callable[[str], None]]:
    """Shows the progress, and with `timings` ends on the table, also if the work fails."""
    marks = [("start-up", time.monotonic() - _age() if timings else 0)]

    def mark(text: str) -> None:
        words = text if text.startswith("writing ") else text.split(": ", 1)[-1]
        stage = next((stage for start, stage in STAGES.items() if words.startswith(start)), marks[-1][0])
        if stage != marks[-1][0]:
            marks.append((stage, time.monotonic()))
        show(text)

    try:
        with messages.progress() as show:
            yield mark
    finally:
        if timings:
            for stage, seconds in seconds_by_stage([*marks, ("end", time.monotonic())]).items():
                messages.say(f"{stage:<15}{seconds:8.2f} s")


def seconds_by_stage(marks: list[tuple[str, float]]) -> dict[str, float]:
    """A stage lasts from its mark to the next."""
    seconds = dict.fromkeys(("start-up", *STAGES.values()), 0.0)
    for (stage, start), (_, end) in pairwise(marks):
        seconds[stage] += end - start
    # Within EL nothing is left to decide, so the stage is shown only where it ran.
    if all(stage != "decide" for stage, _ in marks):
        del seconds["decide"]
    return seconds | {"total": sum(seconds.values())}


def _age() -> float:
    """The seconds since the process began."""
    if sys.platform == "linux":
        # psutil adds the time of booting, which Linux gives only in whole seconds.
        with suppress(OSError):
            ticks = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[19])
            return time.clock_gettime(time.CLOCK_BOOTTIME) - ticks / os.sysconf("SC_CLK_TCK")
    import psutil

    return time.time() - psutil.Process().create_time()
