"""Small made-up tables that show each layout, for users to fill in."""

import pandas as pd


def _table(header: str, *rows: tuple[object, ...]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=header.split(", "), dtype=object)


LIFE_TEMPLATES = {
    "Time and status": _table(
        "Hours, Status", (920, "Failure"), (1480, "Suspension"), (610, "Failure"), (1170, "Failure")
    ),
    "Two columns": _table("Failures (hours), Suspensions (hours)", (920, 1480), (610, 1240), (1170, None)),
    "Meter readings": _table(
        "Machine, Start (hours), End (hours), Status",
        ("Pump 1", 0, 920, "Failure"),
        ("Pump 1", 920, 2400, "Suspension"),
        ("Pump 2", 0, 610, "Failure"),
        ("Pump 2", 610, 1780, "Failure"),
    ),
    "Dates": _table(
        "Machine, Start date, End date, Status",
        ("Pump 1", "2023-01-16", "2023-11-20", "Failure"),
        ("Pump 1", "2023-11-21", "2024-12-31", "Suspension"),
        ("Pump 2", "2023-03-27", "2023-10-13", "Failure"),
        ("Pump 2", "2023-10-16", "2024-10-25", "Failure"),
    ),
    "Counts": _table(
        "Hours, Status, Count", (600, "Failure", 2), (900, "Failure", 5), (1200, "Suspension", 30)
    ),
    "Inspections": _table(
        "Last seen working (hours), Found failed (hours), Status, Count",
        (0, 500, "Failure", 1),
        (500, 1000, "Failure", 4),
        (1000, 1500, "Failure", 7),
        (1500, None, "Suspension", 20),
    ),
    "Age at entry": _table(
        "Age at entry (hours), Hours, Status",
        (0, 920, "Failure"),
        (400, 1480, "Suspension"),
        (250, 610, "Failure"),
        (800, 1170, "Failure"),
    ),
    "Failure modes": _table(
        "Hours, Status, Failure mode",
        (920, "Failure", "Leak"),
        (1480, "Suspension", None),
        (610, "Failure", "Crack"),
        (1170, "Failure", "Leak"),
    ),
}
EVENT_TEMPLATES = {
    "Running hours": _table(
        "Machine, Hours, Event",
        ("Truck 1", 2100, "Failure"),
        ("Truck 1", 3000, "Service"),
        ("Truck 1", 4700, "Failure"),
        ("Truck 1", 5200, "End"),
        ("Truck 2", 3000, "Service"),
        ("Truck 2", 4100, "Failure"),
        ("Truck 2", 4800, "End"),
    ),
    "Watched from mid-life": _table(
        "Machine, Hours, Event",
        ("Truck 1", 5000, "Entry"),
        ("Truck 1", 5800, "Failure"),
        ("Truck 1", 6000, "Service"),
        ("Truck 1", 7300, "Failure"),
        ("Truck 1", 7900, "End"),
    ),
    "Dates": _table(
        "Machine, Date, Event",
        ("Truck 1", "2022-02-14", "Start"),
        ("Truck 1", "2023-01-23", "Failure"),
        ("Truck 1", "2023-06-19", "Service"),
        ("Truck 1", "2024-03-25", "Failure"),
        ("Truck 1", "2024-12-31", "End"),
    ),
}
