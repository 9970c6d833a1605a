"""Whether to service on a condition signal, and at which reading."""
