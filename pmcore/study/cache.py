"""One bounded cache for results, shared by all visitors.

A result is found by the whole of its inputs, so nobody can reach one without already holding its data.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from cachetools import LRUCache

from pmcore.settings import Settings
from pmcore.study.stored_file import StoredFile

P = ParamSpec("P")
R = TypeVar("R")

_BUDGET = 256 * 2**20
_SMALLEST_ENTRY = 256 * 2**10
_cache: LRUCache[Any, tuple[Any, int]] = LRUCache(_BUDGET, getsizeof=lambda entry: entry[1])
_lock = threading.Lock()


def _file_bytes(value: object) -> int:
    if isinstance(value, StoredFile):
        return len(value.content)
    if isinstance(value, Settings):
        return sum(map(_file_bytes, vars(value).values()))
    return 0


def cached(function: Callable[P, R]) -> Callable[P, R]:
    """Cache a pure function of hashable arguments. Callers must not change what it returns."""

    @wraps(function)
    def lookup(*args: P.args, **kwargs: P.kwargs) -> R:
        key = (function, args, tuple(kwargs.items()))
        with _lock:
            entry = _cache.get(key)
        if entry is None:
            # The files behind an entry count, up to a share that leaves room for their other results.
            weight = min(_SMALLEST_ENTRY + sum(map(_file_bytes, (*args, *kwargs.values()))), _BUDGET // 12)
            entry = (function(*args, **kwargs), weight)
            with _lock:
                _cache[key] = entry
        return cast(R, entry[0])

    return lookup
