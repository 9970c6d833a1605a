"""Data and fit."""

from pmcore.ui import show

show.title("Data and fit")
