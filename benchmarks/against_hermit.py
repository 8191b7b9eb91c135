"""Checks elc against HermiT on seeded random ontologies.

python benchmarks/against_hermit.py [--logic el] [--count 1000] [--first 0] [--engine duckdb] [--effort N] [--cache DIR]

Exits 1 on a wrong row, or on a missing one whose subject the view `undecided` does not list.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import peers

import elc

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import random_ontologies
from answers import LINES, beyond

Row = tuple[str, ...]

# The seconds added to the limit of a process's first ontology, in which Java starts and loads HermiT.
WARM_UP = 6
# The most files named on one command line.
BATCH = 1000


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
            file.with_suffix(".tsv").unlink(missing_ok=True)
            file.write_text(text)
    unanswered = [file for file in files.values() if not file.with_suffix(".tsv").exists()]
    while unanswered:
        del unanswered[: ask_hermit(unanswered[:BATCH], limit)]
    return files


def ask_elc(file: Path, **options: object) -> tuple[set[Row], bool, set[str], set[str]]:
    """The rows, whether they are said to be complete, the undecided entities, and all classes and individuals."""
    with elc.classify(file, **options) as warehouse:

        def column(query: str) -> set[str]:
            return {value.removeprefix(random_ontologies.NS) for (value,) in warehouse.sql(query).fetchall()}

        rows = {tuple(line.split()) for line in column(LINES) if not line.startswith("value")}
        entities = column("SELECT iri FROM entity WHERE kind IN ('class', 'individual')")
        own = {name for name in entities if ":" not in name}
        return rows, warehouse.reports[0].complete, column("SELECT entity_iri FROM undecided"), own


def unannounced(missing: set[Row], undecided: set[str], entities: set[str]) -> set[Row]:
    """The missing rows whose subject is not listed. A missed inconsistency concerns every class and individual."""
    if ("inconsistent",) in missing:
        return {("inconsistent", name) for name in entities - undecided}
    return {row for row in missing if row[1] not in undecided}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--logic", default="el", choices=random_ontologies.GENERATORS)
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--effort", type=int, help="elc's budget, if not the default")
    parser.add_argument("--limit", type=float, default=5, help="HermiT's seconds for one ontology")
    parser.add_argument("--cache", type=Path, help="keep LOGIC/SEED.ofn and HermiT's LOGIC/SEED.tsv in this folder")
    parser.add_argument("--save", type=Path, help="write HermiT's rows to this file, as a sample for the tests")
    options = parser.parse_args()
    settings = {"engine": options.engine} | ({} if options.effort is None else {"effort": options.effort})
    seeds = range(options.first, options.first + options.count)
    tally, sample = Counter[str](), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(options.cache or scratch, options.logic)
        for seed, file in prepare(options.logic, seeds, folder, options.limit).items():
            text = file.with_suffix(".tsv").read_text().replace(random_ontologies.NS, "")
            expected = {tuple(line.split("\t")) for line in text.splitlines()}
            if any(row[0] == "refused" for row in expected):
                tally["refused by HermiT"] += 1
                continue
            sample.append(f"{seed}: " + "; ".join(sorted(map(" ".join, expected))))
            found, complete, undecided, entities = ask_elc(file, **settings)
            missing = beyond(expected, found)
            tally.update(compared=1, inconsistent=("inconsistent",) in expected, complete=complete)
            tally.update(entailments=len(expected), missed=len(missing))
            faults = {
                "wrong": beyond(found, expected),
                "silently short": missing if complete else unannounced(missing, undecided, entities),
                "complete but undecided": undecided if complete else set(),
            }
            for fault, rows in faults.items():
                tally[fault] += bool(rows)
                if rows:
                    print(f"seed {seed} is {fault}: {min(rows)}", flush=True)
    if options.save:
        options.save.write_text("".join(line.rstrip() + "\n" for line in sample))
    print(", ".join(f"{count:,} {name}" for name, count in tally.items()))
    if tally["compared"]:
        print(f"{tally['complete'] / tally['compared']:.1%} of those compared are complete")
    return int(bool(tally["wrong"] or tally["silently short"] or tally["complete but undecided"]))


if __name__ == "__main__":
    sys.exit(main())
