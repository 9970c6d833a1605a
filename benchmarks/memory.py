"""An hour of a busy server, without its pauses: each minute a visitor uploads a file of their own and leaves.

Two in three bring a work-order log, and the others a table of lives. The time for which a closed tab is kept
shrinks with the hour. The cache's expiry and the spacing of garbage collections do not, which is harsher.
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import psutil

from benchmarks.load import megabytes
from benchmarks.saved_plants import log, table_of_lives
from benchmarks.server import dashboard
from benchmarks.timing import report
from benchmarks.visitor import visiting
from pmcore.reading.files.limits import MB

BOUND_MB = 1500


def visit(port: int, content: bytes) -> list[str]:
    with visiting(port) as visitor:
        visitor.open("add-data")
        visitor.upload("export.csv", content)
        visitor.open("")
    read = visitor.sees("of 20 parts") or visitor.sees("6 parts need")
    return visitor.errors + [f"the upload gave {visitor.texts[:4]}"] * (not read)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=60)
    parser.add_argument("--log-mb", type=int, default=20)
    options = parser.parse_args()
    export = log(10_000, 20, Attachment="x" * (options.log_mb * MB // 10_000 - 90)).content

    def visit_number(number: int) -> list[str]:
        own_log = export.replace(b"Part 1,", b"Own part %d," % number)
        return visit(server.port, own_log if number % 3 else table_of_lives(6, number).content)

    start, peak = time.perf_counter(), 0.0
    with (
        tempfile.TemporaryDirectory() as data,
        dashboard(Path(data), env={"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "8"}) as server,
        ThreadPoolExecutor(2) as door,
    ):
        visits = [door.submit(visit_number, number) for number in range(options.visitors)]
        process = psutil.Process(server.process.pid)
        while wait(visits, timeout=0.1).not_done:
            peak = max(peak, megabytes(process))
        errors, last = [error for done in visits for error in done.result()], megabytes(process)
    print(
        f"{options.visitors} visits in {time.perf_counter() - start:.0f} s, then {last:.0f} MB", *set(errors)
    )
    report("errors", len(errors), 0, "")
    report("peak memory of the server", peak, BOUND_MB, "MB")


if __name__ == "__main__":
    main()
