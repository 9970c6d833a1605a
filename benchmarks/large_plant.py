"""How long a saved plant of 1,000 parts takes to open, up to the last line of its list of parts."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.saved_plants import of_log, of_parts, saved
from benchmarks.server import dashboard
from benchmarks.timing import report
from benchmarks.visitor import visiting


def opening(port: int, query: str, parts: int) -> float:
    with visiting(port) as visitor:
        seconds = visitor.open(query)
    assert visitor.sees(f"of {parts:,} parts") and not visitor.errors, (visitor.texts[:9], visitor.errors)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=("log", "parts"), help="groups of a log, or parts of their own")
    parser.add_argument("--parts", type=int, default=1000)
    options = parser.parse_args()
    count = options.parts
    with tempfile.TemporaryDirectory() as data:
        query = saved(Path(data), of_log(30 * count, count) if options.source == "log" else of_parts(count))
        with dashboard(Path(data)) as server:
            print(f"Working it out, once: {opening(server.port, query, count):.1f} s")
            report("a later visit", opening(server.port, query, count), 2, "s")
        with dashboard(Path(data)) as server:
            with visiting(server.port) as visitor:
                visitor.open("glossary")  # The server loads its code for whoever comes first.
            report("the first visit after a restart", opening(server.port, query, count), 2, "s")


if __name__ == "__main__":
    main()
