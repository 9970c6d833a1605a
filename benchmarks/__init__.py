"""Measurements of speed, memory and statistical accuracy. Run one as `python -m benchmarks.<name>`."""
