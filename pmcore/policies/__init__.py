"""When to service: the interval and its goals, the signal limit and the sequential plans."""
