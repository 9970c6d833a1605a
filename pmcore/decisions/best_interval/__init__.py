"""When to service one part, what that saves, and how sure it is."""
