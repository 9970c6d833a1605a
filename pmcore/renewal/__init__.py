"""The semi-Markov model of a part that a stop makes new, its goals and its best interval."""
