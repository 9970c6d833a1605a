"""The widgets of the Fleet page."""
