"""Runs batches here, on this machine's cores, or on a Dask cluster."""

from collections.abc import Iterator, Sequence

import joblib
import pandas as pd

from pmcore.decisions.fleet.analysis import Batch, analyse
from pmcore.errors import InputError

MOST_WORKERS = 8
_BATCHES_FOR_A_WORKER = 5  # starting a worker takes as long as a few batches do
_CONNECT_SECONDS = 10


def analysed(batches: Sequence[Batch], jobs: int | None, scheduler: str | None) -> Iterator[pd.DataFrame]:
    """Each batch's result, in order. Unless told otherwise, a small log starts no worker."""
    if scheduler:
        yield from _on_cluster(batches, scheduler)
        return
    workers = jobs or max(min(joblib.cpu_count(), MOST_WORKERS, len(batches) // _BATCHES_FOR_A_WORKER), 1)
    run = joblib.Parallel(workers, return_as="generator", max_nbytes=None)
    yield from run(map(joblib.delayed(analyse), batches))


def _on_cluster(batches: Sequence[Batch], scheduler: str) -> Iterator[pd.DataFrame]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "pmcore[cluster]"') from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError(f'No Dask scheduler answers at "{scheduler}". Check the address.') from None
    with client:
        if not client.nthreads():  # type: ignore[no-untyped-call]
            raise InputError(f'The Dask cluster at "{scheduler}" has no workers. Start some.')
        for future in client.map(analyse, batches, pure=False):
            yield future.result()
