"""The parts of the pages that belong to no decision."""
