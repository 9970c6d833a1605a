"""How much wear a service really removes."""
