"""From repeated readings: when each unit reaches its limit, and when to measure next."""
