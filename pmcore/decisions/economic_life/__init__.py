"""When to replace a whole machine."""
