"""What to change first in a whole plant, from its work orders."""
