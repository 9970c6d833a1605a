"""One work-order log -> lives, fits, verdicts, due dates and a forecast for every group of parts."""
