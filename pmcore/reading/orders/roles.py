"""The columns of a work-order export, and their usual headers in SAP PM, Maximo and spreadsheets."""

from pmcore.reading.tables.headers import Role

_PLACE = (
    "functional loc, functional location, func location, func loc, funcloc, floc, tplnr, technischer platz"
)

ASSET = Role(
    "asset",
    "Asset",
    "equipment, equipment number, equipment no, equipment id, equnr, assetnum, asset, asset id, "
    "asset number, asset no, machine, machine id, machine no, unit, unit id, vehicle, tag, equipo, máquina, "
    f"activo, anlage, maschine, équipement, equipamento, ativo, {_PLACE}, location",
)
GROUP = Role(
    "group",
    "Component",
    "component, component group, component type, comp, group, part, part type, part name, assembly, bautl, "
    "object part, subsystem, major system, item, componente, pieza, bauteil, baugruppe, komponente, "
    "composant, pièce, peça, failurecode, failure code, failure class, object type, technical object type, "
    f"technical obj type, eqart, objektart, equipment type, asset type, assettype, {_PLACE}",
)
DATE = Role(
    "date",
    "Date",
    # SAP fills its basic start date in every order, and the actual finish only in confirmed ones.
    "actfinish, basic start date, bas start date, bsc start date, bsc start, gstrp, actual finish, "
    "actual finish date, completion date, date, datetime, event date, work date, actual start, actstart, "
    "start date, basic fin date, basic finish date, timestamp, reportdate, notification date, notif date, "
    "created on, fecha, datum, eckstarttermin, data",
    kind="date",
)
METER = Role(
    "meter",
    "Meter reading",
    "meter, meter reading, hour meter, hourmeter, counter, counter reading, odometer, mileage, smu, smr, "
    "operating hours, engine hours, running hours, horómetro, zählerstand, betriebsstunden, compteur",
    kind="number",
)
_COST_PARTS = (
    Role(
        "labour_cost",
        "Labour cost",
        "actlabcost, actual labor cost, labor cost, labor costs, labour cost, labour costs, lohnkosten",
        kind="number",
    ),
    Role(
        "material_cost",
        "Material cost",
        "actmatcost, actual material cost, material cost, material costs, materials cost, parts cost, "
        "materialkosten",
        kind="number",
    ),
    Role("tool_cost", "Tool cost", "acttoolcost, actual tool cost, tool cost, tool costs", kind="number"),
    Role(
        "other_cost",
        "Contractor or other cost",
        "actservcost, actual service cost, contractor cost, contractor costs, external cost, external costs, "
        "other cost, other costs",
        kind="number",
    ),
)
COST_PARTS = tuple(role.name for role in _COST_PARTS)
"""The roles that add up to an order's cost where no column holds the total."""
ROLES = (
    ASSET,
    GROUP,
    DATE,
    Role(
        "event",
        "Type of work",
        "order type, auart, worktype, work type, work order type, wo type, pm type, pmtype, event, "
        "event type, event code, maintenance type, job type, type, kind, notification type, activity, "
        "action, clase de orden, tipo de orden, tipo, evento, auftragsart, ereignis, type d'ordre, "
        "tipo de ordem",
    ),
    Role("status", "Status", "status, system status, order status, wo status, estado, statut, systemstatus"),
    Role(
        "failure_date",
        "Start of the breakdown",
        "malfunct start, malfunction start, malf start, ausvn, faildate, failure date, störungsbeginn",
        kind="date",
    ),
    METER,
    Role(
        "cost",
        "Cost",
        "total actual costs, total act costs, total actual cost, acttotalcost, actual costs, actual cost, "
        "total cost, total costs, cost, costs, coste, costo, kosten, istkosten, gesamtkosten, coût, custo",
        kind="number",
    ),
    *_COST_PARTS,
    Role(
        "downtime",
        "Downtime",
        "downtime, down time, breakdown dur, breakdown duration, auszt, outage, tiempo de parada, "
        "ausfalldauer, stillstand, temps d'arrêt, tempo de parada",
        kind="number",
    ),
    Role(
        "text",
        "Description",
        "description, short text, shorttext, original shorttext, ktext, text, comments, notes, "
        "descripción, kurztext, beschreibung, libellé, descrição",
    ),
)
LOOKALIKES = (
    "cost center, cost centre, cost ctr, cost code, cost element, planned costs, planned cost, plan costs, "
    "planned labor, planned labour, planned material, planned tool, estimated, centro de coste, "
    "centro de custo, centre de coût"
)
"""Headers that hold a role's word but mean something else."""
