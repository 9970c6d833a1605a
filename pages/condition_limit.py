"""Condition limit."""

from pmcore.ui import show

show.title("Condition limit")
