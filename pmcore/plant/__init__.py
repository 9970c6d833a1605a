"""The user's parts and logs, saved as they work, and what changed."""
