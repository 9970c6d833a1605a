"""Fleet."""

from pmcore.ui import show

show.title("Fleet")
