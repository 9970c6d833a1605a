"""Maintenance effect."""

from pmcore.ui import show

show.title("Maintenance effect")
