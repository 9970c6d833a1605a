"""What the columns of a work-order export can be for."""

from pmcore.reading.orders.words import words
from pmcore.reading.tables.headers import Role

ASSET = Role("asset", "Asset", f"{words('header.asset', 'header.place')}, location")
GROUP = Role("group", "Component", words("header.part", "header.part_class", "header.place"))
DATE = Role(
    "date", "Date", words("date.first", "date.usual", "date.done", "date.other", "date.opened"), "date"
)
EVENT = Role("event", "Type of work", words("header.event"))
METER = Role("meter", "Meter reading", words("header.meter"), "number")
_COST_PARTS = {
    "labour_cost": "Labour cost",
    "material_cost": "Material cost",
    "tool_cost": "Tool cost",
    "other_cost": "Contractor or other cost",
}
COST_PARTS = tuple(_COST_PARTS)
"""The roles that add up to an order's cost where no column holds the total."""
ROLES = (
    ASSET,
    GROUP,
    DATE,
    EVENT,
    Role("status", "Status", words("header.status")),
    Role("failure_date", "Start of the breakdown", words("header.failure_date"), "date"),
    METER,
    Role("cost", "Cost", words("header.cost"), "number"),
    *(Role(name, label, words(f"header.{name}"), "number") for name, label in _COST_PARTS.items()),
    Role("downtime", "Downtime", words("header.downtime"), "number"),
    Role("duration", "Hours of work", words("header.duration"), "number"),
    Role("text", "Description", words("header.text")),
    Role("order", "Order number", words("header.order")),
    Role("site", "Site", words("header.site")),
    Role("position", "Position", words("header.position")),
)
