"""Checks elc against HermiT on seeded random ontologies.

python benchmarks/against_hermit.py [--logic el] [--count 1000] [--first 0] [--engine duckdb] [--effort N] [--cache DIR]

Exits 1 on a wrong row, on a missing one whose subject the view `undecided` does not list, and with --effort on a row
that only `--logic el` gives.

HermiT's realisation is sometimes wrong, so a disputed row is put to HermiT again as a test of consistency, with the row
denied. If HermiT still disagrees with elc, Openllet is asked. The seeds that are settled in either way are listed.
"""

import argparse
import json
import re
import select
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path

import peers

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
import random_ontologies
from answers import beyond
from hermit.comparison import INCONSISTENT, Answers, Row, ask_elc, ask_models, disputed
from random_ontologies import NS

# The seconds added to the limit of a process's first ontology, in which Java starts and loads HermiT.
WARM_UP = 6
# The most files named on one command line.
BATCH = 1000
OPENLLET = "openllet.owlapi.OpenlletReasonerFactory"
# Every value that the generators can force an individual to have.
LITERALS = {
    **{digit: f'"{digit}"^^xsd:integer' for digit in "01234"},
    **{truth: f'"{truth}"^^xsd:boolean' for truth in ("true", "false")},
    "x": '"x"',
}


def ask_hermit(files: list[Path], limit: float) -> int:
    """Writes the answers beside the files, until HermiT stalls or dies on one. Returns how many files are dealt with.

    HermiT's own time limit holds for a single test and is not always heeded, so the process is watched from outside.
    """
    with tempfile.TemporaryDirectory() as folder:
        drafts = [Path(folder, file.stem) for file in files]
        command = peers.reason("hermit", "all", *(path for pair in zip(files, drafts, strict=True) for path in pair))
        # Reason.java creates each output as it starts on the input, after it has closed the one before.
        started, deadline = 0, time.monotonic() + 10 * WARM_UP
        with subprocess.Popen(command) as process:
            try:
                while True:
                    status = process.poll()
                    while started < len(files) and drafts[started].exists():
                        deadline = time.monotonic() + limit + (0 if started else WARM_UP)
                        started += 1
                    if status is not None or time.monotonic() > deadline:
                        break
                    time.sleep(0.05)
            finally:
                process.kill()
        if not started:
            sys.exit("HermiT did not start")
        if status != 0:
            reason = f"no answer in {limit:g} seconds" if status is None else f"Java ended with status {status}"
            drafts[started - 1].write_text(f"refused\t{reason}\n")
        for file, draft in zip(files[:started], drafts, strict=False):
            draft_beside = file.with_suffix(".part")
            draft_beside.write_bytes(draft.read_bytes())
            draft_beside.replace(file.with_suffix(".tsv"))
    return started


def prepare(logic: str, seeds: range, folder: Path, limit: float) -> dict[int, Path]:
    """Each seed's ontology, with HermiT's answers beside it. Answers are kept for as long as the text is the same."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {seed: folder / f"{seed}.ofn" for seed in seeds}
    for seed, file in files.items():
        text = random_ontologies.functional(random_ontologies.GENERATORS[logic](seed).ontology())
        if not file.exists() or file.read_text() != text:
            for suffix in (".tsv", ".json"):
                file.with_suffix(suffix).unlink(missing_ok=True)
            file.write_text(text)
    unanswered = [file for file in files.values() if not file.with_suffix(".tsv").exists()]
    while unanswered:
        del unanswered[: ask_hermit(unanswered[:BATCH], limit)]
    return files


class Peer:
    """A reasoner that stays running and tests ontologies for consistency."""

    def __init__(self, factory: str, limit: float) -> None:
        self.factory, self._limit = factory, limit
        self._process: subprocess.Popen[str] | None = None

    def ask(self, text: str) -> str:
        limit = self._limit + (0 if self._process else 2 * WARM_UP)
        if self._process is None:
            command, pipe = [*peers.java("Consistent"), self.factory], subprocess.PIPE
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)
        print(text.replace("\n", " "), file=self._process.stdin, flush=True)
        if select.select([self._process.stdout], [], [], limit)[0] and (line := self._process.stdout.readline()):
            return line.strip()
        self.close()
        return "refused"

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None


def denial(row: Row) -> str:
    """An axiom that some model satisfies exactly if the row is not entailed."""
    first, second, third = (f"<{NS}{name}>" for name in (*row[1:], "", "", "")[:3])
    # The member is unnamed, so that rules and keys do not apply to it.
    member = f"ClassAssertion(ObjectSomeValuesFrom(<{NS}witness> {{}}) <{NS}a>)".format
    match row[0]:
        case "unsatisfiable":
            return member(first)
        case "subclass":
            return member(f"ObjectIntersectionOf({first} ObjectComplementOf({second}))")
        case "instance":
            return f"ClassAssertion(ObjectComplementOf({second}) {first})"
        case "link":
            return f"ClassAssertion(ObjectComplementOf(ObjectHasValue({second} {third})) {first})"
        case "value":
            return f"ClassAssertion(ObjectComplementOf(DataHasValue({second} {LITERALS[row[3]]})) {first})"
    return ""


class Arbiter:
    """Puts rows of one ontology to the peers, and keeps their answers beside it."""

    def __init__(self, file: Path, hermit: Peer, openllet: Peer) -> None:
        self._hermit, self._openllet, self._cache = hermit, openllet, file.with_suffix(".json")
        self._known = json.loads(self._cache.read_text()) if self._cache.exists() else {}
        # HermiT compares some literals by their spelling, so each value gets a single one.
        self._text = re.sub(r'"(\d)(\.0)?"\^\^(xsd:|<[^>]*#)(decimal|int)\b>?', r'"\1"^^xsd:integer', file.read_text())

    def _entails_any(self, peer: Peer, rows: list[Row]) -> bool | None:
        """Whether every model has one of the rows. None if the peer gives no answer."""
        key = f"{peer.factory}: " + "; ".join(map(" ".join, rows))
        if key not in self._known:
            self._known[key] = peer.ask(self._text.removesuffix(")") + " ".join(map(denial, rows)) + ")")
            self._cache.write_text(json.dumps(self._known))
        return {"inconsistent": True, "consistent": False}.get(self._known[key])

    def values(self, likely: set[Row]) -> set[Row]:
        """The entailed values, which Reason.java does not list. The `likely` ones only save questions."""

        def entailed(rows: list[Row]) -> list[Row]:
            if not rows or not self._entails_any(self._hermit, rows):
                return []
            return rows if len(rows) == 1 else entailed(rows[: len(rows) // 2]) + entailed(rows[len(rows) // 2 :])

        if "values" not in self._known:
            names = [name for name in "pq" if self._text.count(f"<{NS}{name}>") > 1]
            rows = [("value", subject, name, value) for subject in "abc" for name in names for value in LITERALS]
            groups = [[row for row in rows if row not in likely], *([row] for row in rows if row in likely)]
            self._known["values"] = [row for group in groups for row in entailed(group)]
            self._cache.write_text(json.dumps(self._known))
        return set(map(tuple, self._known["values"]))

    def settle(self, found: Answers, expected: set[Row]) -> tuple[set[Row], set[str]]:
        """The expected rows as amended, and on whose word."""
        rows, grounds = disputed(found, expected), set[str]()
        for row in [INCONSISTENT] if INCONSISTENT in rows else sorted(rows):
            for peer, ground in ((self._hermit, "retracted by HermiT"), (self._openllet, "overruled by Openllet")):
                if self._entails_any(peer, [row]) == (row in found.rows):
                    # A reasoner that was wrong about consistency has no other rows to compare with.
                    expected = found.rows if row == INCONSISTENT else expected ^ {row}
                    grounds.add(ground)
                    break
        return expected, grounds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--logic", default="el", choices=random_ontologies.GENERATORS)
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--effort", type=float, help="elc's budget, if not the default")
    parser.add_argument("--models", action="store_true", help="ask the decision procedure alone, which is quicker")
    parser.add_argument("--limit", type=float, default=5, help="HermiT's seconds for one ontology")
    parser.add_argument("--cache", type=Path, help="keep LOGIC/SEED.ofn and the peers' answers in this folder")
    parser.add_argument("--save", type=Path, help="write the entailed rows to this file, as a sample for the tests")
    options = parser.parse_args()
    effort = 1 if options.effort is None else options.effort
    seeds = range(options.first, options.first + options.count)
    tally, sample, arbitrated, has_failed = Counter[str](), [], defaultdict(list), False
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(Peer(peers.FACTORIES["hermit"], options.limit)) as hermit,
        closing(Peer(OPENLLET, options.limit)) as openllet,
    ):
        folder = Path(options.cache or scratch, options.logic)
        for seed, file in prepare(options.logic, seeds, folder, options.limit).items():
            text = file.with_suffix(".tsv").read_text().replace(NS, "")
            expected = {tuple(line.split("\t")) for line in text.splitlines()}
            if any(row[0] == "refused" for row in expected):
                tally["refused by HermiT"] += 1
                continue
            if options.models:
                found = ask_models(file.read_text(), effort)
            else:
                found = ask_elc(file, engine=options.engine, effort=effort)
            arbiter = Arbiter(file, hermit, openllet)
            if INCONSISTENT not in expected | found.rows:
                expected |= arbiter.values(found.rows)
            expected, grounds = arbiter.settle(found, expected)
            for ground in grounds:
                arbitrated[ground].append(seed)
            if not found.complete and options.effort is None:
                print(f"seed {seed} is incomplete", flush=True)
            sample.append(f"{seed}: " + "; ".join(sorted(map(" ".join, expected))))
            tally.update(compared=1, inconsistent=INCONSISTENT in expected, complete=found.complete)
            tally.update(entailments=len(expected), missed=len(beyond(expected, found.rows)))
            faults = {
                "wrong": disputed(found, expected) & found.rows,
                "silently short": disputed(found, expected) - found.rows,
                "complete but undecided": found.undecided if found.complete else set(),
            }
            if options.effort is not None and not options.models:
                faults["short of EL"] = beyond(ask_elc(file, engine=options.engine, logic="el").rows, found.rows)
            for fault, rows in faults.items():
                tally[fault] += bool(rows)
                if rows:
                    has_failed = True
                    print(f"seed {seed} is {fault}: {min(rows)}", flush=True)
    if options.save:
        options.save.write_text("".join(line.rstrip() + "\n" for line in sample))
    for ground, settled in sorted(arbitrated.items()):
        print(f"{len(settled):,} with a row {ground}: seeds {', '.join(map(str, settled))}")
    print(", ".join(f"{count:,} {name}" for name, count in tally.items()))
    if tally["compared"]:
        print(f"{tally['complete'] / tally['compared']:.1%} of those compared are complete")
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
