"""Best interval."""

from pmcore.ui import show

show.title("Best interval")
