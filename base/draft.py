"""Writes a file so that a failure or a kill leaves the earlier one whole."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elc.base.errors import EngineError, InputError
from elc.base.scratch import scratch_folder

_NOT_THE_USERS_FAULT = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


@contextmanager
def drafted(path: Path, what: str) -> Iterator[Path]:
    """A name to write to. The file takes the place of `path` if the block succeeds."""
    try:
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        # In a folder of its own, the draft gets the usual permissions, and a library's side files go away with it.
        with scratch_folder(target.parent) as folder:
            draft = Path(folder, "draft")
            yield draft
            with open(draft, "rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        cause = f"the {what} cannot be written: {error.strerror}"
        if error.errno in _NOT_THE_USERS_FAULT:
            raise EngineError(f"{path}: {cause}") from error
        raise InputError(cause, path) from error
