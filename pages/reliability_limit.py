"""Reliability limit."""

from pmcore.ui import show

show.title("Reliability limit")
