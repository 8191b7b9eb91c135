"""The main loop of a worker process: pickled calls come on standard input, and their answers go to standard output."""

import gc
import os
import pickle
import sys
import traceback
from importlib import import_module
from typing import Any

from elc.base.errors import ElcError, EngineError


def _answer(function: Any, arguments: tuple[object, ...]) -> tuple[object, ElcError | MemoryError | None]:
    try:
        return function(*arguments), None
    except ElcError as error:
        return None, error
    except MemoryError:
        return None, MemoryError()
    except Exception:
        return None, EngineError(f"a fault in elc, which is worth reporting: {traceback.format_exc(-2)}")


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    import_module(sys.argv[1])
    gc.freeze()
    answer: object = "ready"
    while True:
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        del answer
        try:
            call = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        answer = _answer(*call)
        del call


if __name__ == "__main__":
    main()
