"""The widgets of the two planners' pages."""
