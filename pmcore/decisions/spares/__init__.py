"""Spares: how many of each part to keep on the shelf."""
