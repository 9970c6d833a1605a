"""The user's whole case as one versioned value, with its answers, file, store and report."""
