"""What an order's text says was done."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pmcore.reading.orders.words import say

SMALL_JOBS = {
    "void": "Called off, or nothing found",
    "resets": "Resets",
    "greasing": "Greasing and topping up",
    "samples": "Samples and readings",
    "cleaning": "Cleaning",
    "adjustments": "Adjustments",
    "checks": "Checks and tests",
}


def small_jobs(texts: pa.StringArray) -> NDArray[np.object_]:
    """The kind of small job in each text, or "" if it names none, or also a replacement or damage."""
    kinds = np.full(len(texts), "", dtype=object)
    places = np.flatnonzero(say(texts, *(f"job.{job}" for job in SMALL_JOBS)))
    small = texts.take(places)
    real = say(small, "job.replacement", "job.fault")
    said = [say(small, f"job.{job}") & (~real | (job == "void")) for job in SMALL_JOBS]
    kinds[places] = np.select(said, list(SMALL_JOBS), "")
    return kinds
