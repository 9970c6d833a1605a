"""Advice that learns from a whole plant: what is usual there fills in what a group's own records lack."""
