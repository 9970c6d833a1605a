"""Long work, done outside the threads that draw pages. Visitors who ask for the same result share one job."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from pmcore.errors import InputError
from pmcore.study.cache import RESULTS, key_of


class Stopped(InputError):
    """The work was cancelled or turned away. Nothing is wrong with its inputs."""


class _Unwanted(BaseException):
    """Like KeyboardInterrupt, it must pass through the work's own handlers."""


@dataclass(eq=False)
class Job:
    outcome: Future[Any] = field(default_factory=Future)
    share_done: float = 0.0
    wanted_by: set[Hashable] = field(default_factory=set)


class Jobs:
    """Each claim wants one job at a time, and a job that none wants ends at its next report of progress."""

    def __init__(self, at_once: int = 3, most: int = 24) -> None:
        self._most = most
        self._turns = threading.Semaphore(at_once)
        self._open: dict[Hashable, Job] = {}
        self._lock = threading.RLock()

    def start(self, claim: Hashable, function: Callable[..., Any], *args: Hashable) -> Job:
        """The job of `function(*args, progress=...)`. Its result goes to the cache."""
        key = key_of(function, *args)
        with self._lock:
            job = self._open.get(key)
            if job is None or claim not in job.wanted_by:
                self.withdraw(claim)
            if job is None:
                if len(self._open) >= self._most:
                    raise Stopped("The server is busy with other people's plans. Try again in a minute.")
                job = self._open[key] = Job()
                # A pool's threads would hold up Ctrl+C until their work is done.
                threading.Thread(target=self._run, args=(key, job, function, args), daemon=True).start()
            job.wanted_by.add(claim)
            return job

    def withdraw(self, claim: Hashable) -> None:
        with self._lock:
            for key, job in list(self._open.items()):
                job.wanted_by.discard(claim)
                if not job.wanted_by:
                    del self._open[key]

    def _run(self, key: Hashable, job: Job, function: Callable[..., Any], args: tuple[Hashable, ...]) -> None:
        def progress(share_done: float) -> None:
            with self._lock:
                if not job.wanted_by:
                    raise _Unwanted
            job.share_done = min(max(share_done, 0.0), 1.0)

        try:
            with self._turns:
                progress(0.0)
                job.outcome.set_running_or_notify_cancel()
                value = function(*args, progress=progress)
            RESULTS.add(key, value)
            job.outcome.set_result(value)
        except _Unwanted:
            job.outcome.set_exception(Stopped("This was cancelled."))
        except Exception as error:
            job.outcome.set_exception(error)
        finally:
            with self._lock:
                if self._open.get(key) is job:
                    del self._open[key]


JOBS = Jobs()
