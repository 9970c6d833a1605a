"""The repaired machine that the overhaul decisions are about: its event log, and the fits to it."""
