"""When to overhaul a machine and when to buy new, at a failure-rate or a reliability limit."""
