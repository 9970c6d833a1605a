"""Shutdowns: which jobs share a stop, and which go into each fixed shutdown."""
