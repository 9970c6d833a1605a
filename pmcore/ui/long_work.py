"""Waiting for long work on a page, with a progress bar and a way to cancel."""

import secrets
from collections.abc import Callable, Hashable
from concurrent.futures import wait
from typing import TypeVar, cast

import streamlit as st

from pmcore.escaping import for_markdown
from pmcore.study.cache import RESULTS, key_of
from pmcore.study.jobs import JOBS, Stopped

R = TypeVar("R")


def result(label: str, function: Callable[..., R], *args: Hashable) -> R:
    """`function(*args, progress=callback)`, shared with `@cached` calls of it.

    A click elsewhere ends the wait but not the work. Other arguments under the same `label` end the work.
    """
    state, key, place = st.session_state, key_of(function, *args), st.empty()
    claim = (state.setdefault("visit", secrets.token_hex(8)), label)
    if entry := RESULTS.find(key):
        JOBS.withdraw(claim)
        return cast(R, entry.value)
    cancelled = f"cancelled:{label}"
    if state.get(cancelled) == hash(key):
        place.button("Start again", key=f"again:{label}", on_click=lambda: state.pop(cancelled))
        raise Stopped("You cancelled this. Start it again, or change an input.")

    def cancel() -> None:
        state[cancelled] = hash(key)
        JOBS.withdraw(claim)

    job = JOBS.start(claim, function, *args)
    if wait([job.outcome], 0.4).not_done:
        with place.container(horizontal=True, vertical_alignment="bottom"):
            bar = st.empty()
            st.button("Cancel", key=f"cancel:{label}", on_click=cancel)
        while not job.outcome.done():
            bar.progress(job.share_done, for_markdown("Waiting for a turn" if job.queued else label))
            wait([job.outcome], 0.2)
        place.empty()
    return cast(R, job.outcome.result())
