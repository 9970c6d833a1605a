"""How sure a best interval is: bands, verdicts and their reasons."""
