"""From one work-order log to many fits, verdicts, due dates and a forecast."""
