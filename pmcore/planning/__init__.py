"""From a plant's history to its plan: what the jobs do, the advice, the due dates and the forecast."""
