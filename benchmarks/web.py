"""Has many clients query the bundled restaurant through `elc serve`, and checks each answer against the Python API."""

import argparse
import json
import random
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

import elc

PATIENCE_SECONDS = 60
COLUMNS = ("iri", "label", "answer", "price", "missing", "reasons")


def wishes(rng: random.Random, allergens: list[str]) -> dict[str, Any]:
    chosen = {
        "dataset": "restaurant",
        "diet": rng.sample(["vegan", "vegetarian", "pescatarian"], rng.randint(0, 1)),
        "without": sorted(rng.sample(allergens, rng.randint(0, 3))),
        "allow_traces": rng.random() < 0.3,
        "max_price": rng.choice([None, rng.randint(8, 36) / 2]),
        "max_spiciness": rng.choice([None, rng.randint(0, 4)]),
    }
    return {name: value for name, value in chosen.items() if value is not None}


@contextmanager
def serving(db: Path) -> Iterator[int]:
    """The port of a server in a process of its own."""
    log = db.with_suffix(".log")
    command = [Path(sys.executable).with_name("elc"), "serve", "--db", db, "--port", "0", "--no-browser"]
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as server:
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)/", log.read_text())):
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"elc serve did not start: {log.read_text()}")
                time.sleep(0.05)
            yield int(found[1])
        finally:
            server.terminate()


def client(port: int, paths: list[str]) -> list[tuple[float, bytes | str]]:
    """Asks without a pause. For each request the seconds, and the body or else the text of an error."""
    results: list[tuple[float, bytes | str]] = []
    with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)) as connection:
        for path in paths:
            start = time.perf_counter()
            try:
                connection.request("GET", path)
                response = connection.getresponse()
                body = response.read()
                outcome = body if response.status == 200 else f"status {response.status}: {body!r}"
            except (OSError, HTTPException) as error:
                connection.close()
                outcome = repr(error)
            results.append((time.perf_counter() - start, outcome))
    return results


def fault(warehouse: elc.Warehouse, asked: dict[str, Any], outcome: bytes | str) -> str | None:
    if isinstance(outcome, str):
        return outcome
    given = [tuple(dish[column] for column in COLUMNS) for dish in json.loads(outcome)["dishes"]]
    expected = warehouse.find_dishes(**asked, reasons=True).select(*COLUMNS).fetchall()
    return None if given and given == expected else "the answer differs from that of find_dishes"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--requests", type=int, default=50, help="of each client")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.clients < 1 or options.requests < 2:
        parser.error("it takes at least one client and two requests")
    with TemporaryDirectory() as folder:
        elc.init(folder)
        db = Path(folder, "warehouse.duckdb")
        with elc.classify(Path(folder, "ontologies", "restaurant.ofn"), db=db) as warehouse:
            rng, allergens = random.Random(options.seed), warehouse.allergen_chart().columns[1:-1]
            asked = [wishes(rng, allergens) for _ in range(options.clients * options.requests)]
            paths = [f"/api/menu/dishes?{urlencode(one, doseq=True)}" for one in asked]
            shares = [paths[at : at + options.requests] for at in range(0, len(paths), options.requests)]
            with serving(db) as port, ThreadPoolExecutor(options.clients) as pool:
                # It listens before it has started up. This waits for that, and reads no menu.
                client(port, ["/api/state"])
                start = time.perf_counter()
                results = [one for share in pool.map(client, [port] * len(shares), shares) for one in share]
                elapsed = time.perf_counter() - start
            faults = [fault(warehouse, one, outcome) for one, (_, outcome) in zip(asked, results, strict=True)]
    errors = [f"{path}: {text}" for path, text in zip(paths, faults, strict=True) if text]
    cuts = statistics.quantiles([1000 * seconds for seconds, _ in results], n=100, method="inclusive")
    print("| Clients | Requests | Distinct | Errors | Median, ms | 99th percentile, ms | Requests a second |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    counts = f"{options.clients} | {len(paths):,} | {len(set(paths)) / len(paths):.0%} | {len(errors)}"
    print(f"| {counts} | {cuts[49]:.0f} | {cuts[98]:.0f} | {len(paths) / elapsed:.0f} |")
    if errors:
        sys.exit("\n".join(errors[:10]))


if __name__ == "__main__":
    main()
