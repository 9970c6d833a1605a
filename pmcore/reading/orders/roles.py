"""What the columns of a work-order export, a register and meter readings can be for."""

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
    Role("parent", "Parent or follow-up order", words("header.parent")),
    Role("site", "Site", words("header.site")),
    Role("position", "Position", words("header.position")),
)
REGISTER_ROLES = (
    ASSET,
    Role("class", "Class", words("register.class", "register.department")),
    Role("site", "Site", words("header.site", "register.site", "register.department")),
    Role("criticality", "Criticality", words("register.criticality")),
    Role("installed", "Installed", words("register.installed"), "date"),
    Role("retired", "Retired", words("register.retired"), "date"),
    Role("status", "Status", words("register.status")),
    Role("price", "Price", words("register.price"), "number"),
)
METER_ROLES = (
    ASSET,
    Role("date", "Date", words("meters.date", "date.usual"), "date"),
    Role("reading", "Reading", words("meters.reading", "header.meter"), "number"),
    Role("counter", "Kind of meter", words("meters.counter")),
)
ROLES_OF = {"failure_log": ROLES, "register": REGISTER_ROLES, "meters": METER_ROLES}
