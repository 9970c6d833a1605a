"""The view by asset: which machines cost most, which are getting worse, and what next year brings."""
