"""Workshop."""

from pmcore.ui import show

show.title("Workshop")
