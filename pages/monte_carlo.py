"""Monte Carlo check."""

from pmcore.ui import show

show.title("Monte Carlo check")
