"""The formulas of inspections (defects.py) and of tests (hidden.py)."""
