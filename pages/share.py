"""Save and report."""

from pmcore.ui import show

show.title("Save and report")
