import tracemalloc

import numpy as np
import pandas as pd
import pytest

from pmcore.study.cache import Cache, cached
from pmcore.study.memory import footprint
from pmcore.study.stored_file import StoredFile


def test_a_result_is_found_by_the_content_and_not_by_the_name():
    size = cached(lambda file: len(file.content))
    assert [size(StoredFile(name="a.csv", content=content)) for content in (b"1", b"22", b"1")] == [1, 2, 1]


def test_a_result_is_computed_once_whatever_its_progress_callback():
    runs = []

    @cached
    def double(number, progress=None):
        runs.append(number)
        return 2 * number

    assert [double(1), double(2), double(1, progress=print)] == [2, 4, 2]
    assert runs == [1, 2]


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.ones(10**6)[:5],
        lambda: [np.ones(10**4) for _ in range(500)],
        lambda: [(row, shared) for shared in [bytes(10**6)] for row in range(500)],
        lambda: [f"order {row}" for row in range(50_000)],
        lambda: {row: (float(row), [row + 0.5]) for row in range(1000, 20_000)},
        lambda: pd.DataFrame({"a": np.ones(10**5), "b": pd.Series(map(str, range(10**5)), dtype=object)}),
        lambda: (lambda held: lambda: held)(np.ones(10**6)),
    ],
)
def test_the_footprint_is_what_the_allocator_counts(make):
    make()
    tracemalloc.start()
    value = make()
    allocated, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    small, large = footprint(value)
    assert small + sum(large.values()) == pytest.approx(allocated, rel=0.3)


def test_text_columns_count():
    assert sum(footprint(pd.Series(["x" * 100] * 10**4)).large.values()) >= 10**6


def test_the_least_used_go_when_the_results_outgrow_the_budget():
    cache = Cache(budget=3.5e6, keep=1)
    for key in "abc":
        cache.add(key, bytes(10**6))
    cache.find("a")
    cache.add("d", bytes(10**6))
    assert [key for key in "abcd" if cache.find(key)] == ["a", "c", "d"]


def test_a_file_behind_many_results_counts_once():
    cache, file = Cache(budget=1.5e6, keep=1), bytes(10**6)
    for number in range(10):
        cache.add((file, number), number)
    assert all(cache.find((file, number)) for number in range(10))


def test_unused_results_expire():
    cache = Cache(budget=1e9)
    cache.add("a", bytes(10**6))
    cache.seconds = 0
    cache.expire()
    assert (cache.find("a"), cache.held) == (None, 0)
