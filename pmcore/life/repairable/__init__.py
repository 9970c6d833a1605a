"""Machines that are repaired and not replaced: their event logs, and what a service does to them."""
