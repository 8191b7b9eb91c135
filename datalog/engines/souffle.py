"""The Soufflé back end. The binary keeps no state, so new facts mean a new run."""

import os
import re
import shutil
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from subprocess import PIPE, TimeoutExpired

from elc.base.children import child
from elc.base.cores import cores
from elc.base.errors import EngineError, no_scratch_space, out_of_memory
from elc.datalog.engines.base import LOW_LIMIT, too_many_rows
from elc.datalog.render import render
from elc.datalog.tables import read_rows, select_file, write_rows
from elc.datalog.tree import Facts, Program, Row

HOW_TO_INSTALL = "install release 2.5 from https://souffle-lang.github.io/install, on PATH or named in ELC_SOUFFLE"
# Generous bounds on the memory that Soufflé takes: to start, for a character of the program, and for a cell of a row.
BASE_BYTES, CHARACTER_BYTES, CELL_BYTES = 64 << 20, 1000, 64
WATCH_SECONDS = 0.1


def find_souffle() -> str | None:
    """A wrong ELC_SOUFFLE is an error: to fall back would hide it."""
    named = os.environ.get("ELC_SOUFFLE")
    found = shutil.which(named or "souffle")
    if named and not found:
        raise EngineError(f"ELC_SOUFFLE is set to {named}, which is not an executable file")
    return found and os.path.abspath(found)


def souffle_version(binary: str) -> str:
    match = re.search(r"Version:[ \t]*(\S+)", run_souffle([binary, "--version"]))
    return match[1] if match else "of unknown version"


def run_souffle(command: list[str], folder: Path | None = None, watch: Callable[[int], None] = lambda pid: None) -> str:
    """`watch` is called now and then while the process runs, and stops it by raising."""
    # Threads that spin while they wait make a run several times slower when other processes share the cores.
    environment = {"OMP_WAIT_POLICY": "passive", **os.environ}
    said: tuple[str, str] | None = None
    try:
        with child(command, cwd=folder, env=environment, stdout=PIPE, stderr=PIPE, errors="replace") as process:
            while said is None:
                try:
                    said = process.communicate(timeout=WATCH_SECONDS)
                except TimeoutExpired:
                    watch(process.pid)
    except OSError as error:
        raise EngineError(f"{command[0]} did not start: {error.strerror}") from error
    output, errors = said
    if not (code := process.returncode):
        return output
    # When several threads run out at once, the second aborts before the first has named the cause.
    if "bad_alloc" in errors or "terminate called recursively" in errors:
        raise out_of_memory("souffle")
    if code < 0 and folder and -code == signal.SIGXFSZ:
        raise no_scratch_space(folder)
    how = f"was killed by signal {-code}" if code < 0 else f"failed with exit code {code}"
    if code < 0 and -code == signal.SIGKILL:
        how += ", as happens when memory runs out"
    raise EngineError(f"{command[0]} {how}; --engine duckdb needs no Soufflé. {errors.strip()[-2000:]}".strip())


def _memory(pid: int) -> int:
    """The resident bytes of a process, or 0 where the system does not tell."""
    with suppress(OSError):
        return int(Path(f"/proc/{pid}/statm").read_bytes().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return 0


def _lines(path: Path) -> int:
    with open(path, "rb") as file:
        return sum(block.count(b"\n") for block in iter(partial(file.read, 1 << 20), b""))


class SouffleEvaluation:
    def __init__(self, program: Program, folder: Path, most_rows: int | None = None) -> None:
        binary = find_souffle()
        if binary is None:
            raise EngineError(f"Soufflé was not found: {HOW_TO_INSTALL}; or use --engine duckdb")
        self.command = [binary, "--no-preprocessor", "--no-warn", f"--jobs={cores()}", "program.dl"]
        self.folder = folder
        self.relations = {relation.name: relation for relation in program.relations}
        self.current, self.most_rows = False, most_rows
        text = render(program) + "".join(f".printsize {name}\n" for name in self.relations)
        if most_rows is not None and most_rows <= LOW_LIMIT:
            # This ends a recursion in silence, after the round that reaches it. The printed sizes then give it away.
            text += "".join(f".limitsize {name}(n={most_rows + 1})\n" for name in self.relations)
        widest = max((len(relation.columns) for relation in program.relations), default=0)
        self.base_bytes, self.row_bytes = BASE_BYTES + CHARACTER_BYTES * len(text), CELL_BYTES * widest
        (folder / "program.dl").write_text(text, encoding="utf-8")
        for relation in program.relations:
            if relation.input:
                write_rows(folder / f"{relation.name}.facts", [])

    def add(self, facts: Facts) -> None:
        for relation, rows in facts.items():
            if rows and relation in self.relations:
                write_rows(self.folder / f"{relation}.facts", rows, "a")
                self.current = False

    def rows(self, relation: str) -> list[Row]:
        return read_rows(self._output(relation))

    def query(self, relation: str) -> str:
        return select_file(self._output(relation), self.relations[relation].columns)

    def release(self) -> None:
        """The rows are in files, which go with the folder."""

    def _output(self, relation: str) -> Path:
        if not self.current:
            self._evaluate()
            self.current = True
        return self.folder / f"{relation}.csv"

    def _evaluate(self) -> None:
        outputs = {name: self.folder / f"{name}.csv" for name, relation in self.relations.items() if relation.output}
        for path in outputs.values():
            path.unlink(missing_ok=True)
        printed = run_souffle(self.command, self.folder, self._watch)
        sizes = {name: int(size) for name, size in re.findall(r"^(\w+)\t(\d+)$", printed, re.MULTILINE)}
        if self.relations.keys() - sizes.keys():
            raise EngineError(
                f"{self.command[0]} did not report its results; is it Soufflé? --engine duckdb needs none"
            )
        if self.most_rows is not None and sum(sizes.values()) > self.most_rows:
            raise too_many_rows(self.most_rows)
        # On a full disk, Soufflé cuts its output short and still exits with 0.
        for name, path in outputs.items():
            if not path.exists() or _lines(path) != sizes[name]:
                raise EngineError(
                    f"{self.command[0]} wrote only part of its results, as happens when {self.folder.parent} is full; "
                    "free some space, name another folder in TMPDIR, or use --engine duckdb"
                )

    def _watch(self, pid: int) -> None:
        """Nothing in Soufflé stops a single join, so its memory has to tell that it holds too many rows."""
        if self.most_rows is not None and _memory(pid) > self.base_bytes + self.row_bytes * self.most_rows:
            raise too_many_rows(self.most_rows, "takes more memory than is allowed for")
