"""Start."""

from pmcore.ui import show

show.title("Start")
