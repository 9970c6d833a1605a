"""The semi-Markov optimiser: the return of an interval over m transitions, and per calendar time."""
