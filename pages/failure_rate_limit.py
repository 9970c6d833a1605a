"""Failure-rate limit."""

from pmcore.ui import show

show.title("Failure-rate limit")
