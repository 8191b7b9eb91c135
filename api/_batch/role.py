"""What the workers of a batch load, and what their errors advise."""

from elc.base.workers.pool import Role

BATCH = Role(
    "elc._batch.work",
    on_time="--timeout allows more",
    on_memory="--memory allows more",
    on_crash="run the batch again, with fewer workers if memory ran out",
)
