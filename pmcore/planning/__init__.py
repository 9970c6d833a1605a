"""From a plant's history to its plan: what each group's jobs do, the advice, the due dates and the forecast."""
