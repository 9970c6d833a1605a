"""One made-up plant, exported as different systems and people would. Each export must give its true lives."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import pmcore as pm
from benchmarks.order_logs import plain_log
from benchmarks.order_questions import lives_of
from pmcore.reading.orders.answers import answered
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.question import Question

RNG = np.random.default_rng(4)
PLANT = plain_log(RNG, (2.5, 4), fewest_assets=8).rows
PLANT = PLANT[PLANT["asset"] < "M-3"]
# A life of a few days cannot be told from the second day of one stoppage.
PLANT = PLANT[~PLANT["date"].diff().dt.days.between(0, 14)].sort_values("date", ignore_index=True)
ASSET, PART, DATE, FAILED = (PLANT[name] for name in ("asset", "part", "date", "failed"))
NUMBER, COST = 40_001_000 + PLANT.index, np.where(FAILED, 3100.5, 640.0) + PLANT.index % 90


def true_lives():
    lives = []
    for (_, part), own in PLANT.groupby(["asset", "part"]):
        events = [*zip(own["date"], own["failed"], strict=True), (DATE.max(), False)]
        lives += [(part, (end - start).days, failed) for (start, _), (end, failed) in pairwise(events)]
    return sorted(life for life in lives if life[1])


def either(failure, service):
    return np.where(FAILED, failure, service)


def days(count):
    return pd.to_timedelta(count, "D")


def with_others(log, date, spelling="", **cells):
    """The log with orders that must not count, on days in between."""
    others = log.sample(len(log) // 6, random_state=1)
    moved = (DATE[others.index] - days(37)).clip(DATE.min())
    return pd.concat(
        [log, others.assign(**{date: moved.dt.strftime(spelling) if spelling else moved}, **cells)]
    )


def workbook(log, **options):
    book = io.BytesIO()
    log.to_excel(book, index=False, **options)
    return book.getvalue()


def sap_order_list_as_text():
    columns = {
        "Order": NUMBER,
        "Type": either("ZM01", "ZM02"),
        "Bsc start": DATE.dt.strftime("%d.%m.%Y"),
        "Functional Loc.": "DE01-" + ASSET,
        "Equipment": "",
        "Assembly": PART,
        "PG": "M01",
        "System status": "TECO CNF  PRT  NMAT PRC  SETC",
    }
    log = with_others(pd.DataFrame(columns), "Bsc start", "%d.%m.%Y", **{"System status": "REL  PRT  NMAT"})
    head, *rows = (f"|{line}|" for line in log.to_csv(sep="|", index=False).splitlines())
    rule = "-" * 90
    return "\n".join(["14.05.2026        Dynamic List Display        1", rule, head, rule, *rows, rule])


def sap_notifications_with_a_breakdown_mark():
    columns = {
        "Notification": NUMBER,
        "Notif.date": DATE,
        "Equipment": ASSET,
        "Object part": PART,
        "Breakdown": either("X", ""),
        "Planner group": "MEC",
        "System status": "NOCO ORAS",
    }
    return workbook(pd.DataFrame(columns))


def sap_in_german():
    columns = {
        "Auftrag": NUMBER,
        "Auftragsart": either("PM01", "PM02"),
        "Eckstarttermin": DATE.dt.strftime("%d.%m.%Y"),
        "Equipment": ASSET,
        "Baugruppe": PART,
        "Kurztext": PART + either(" defekt", " tauschen"),
        "Systemstatus": "TABG RÜCK ABRV",
        "Anwenderstatus": "ERL",
        "Gesamtkosten Ist": COST,
        "Währung": "CHF",
    }
    checks = {
        "Auftrag": lambda rows: rows["Auftrag"] + 5000,
        "Kurztext": "Ölstand prüfen",
        "Gesamtkosten Ist": 35.5,
    }
    log = with_others(pd.DataFrame(columns), "Eckstarttermin", "%d.%m.%Y", **checks)
    return log.to_csv(sep=";", decimal=",", index=False).encode("cp1252")


def sap_with_a_row_for_each_operation():
    columns = {
        "AUFNR": NUMBER,
        "AUART": either("PM01", "PM02"),
        "GSTRP": DATE.dt.strftime("%Y%m%d"),
        "EQUNR": ASSET.str[2:].str.zfill(18),
        "BAUTL": PART,
        "ERDAT": (DATE - days(either(0, 21))).dt.strftime("%Y%m%d"),
    }
    return pd.concat(pd.DataFrame(columns).assign(VORNR=step) for step in ("0010", "0020", "0030"))


def maximo_list():
    columns = {
        "Work Order": NUMBER,
        "Description": either("Unit stopped", "6M replacement"),
        "Location": "BR" + ASSET.str[2:],
        "Asset": ASSET,
        "Work Type": either(np.where(PLANT.index % 4, "CM", "EM"), "PM"),
        "Failure Class": PART,
        "Status": np.where(PLANT.index % 9, "CLOSE", "COMP"),
        "Target Start": (DATE - days(PLANT.index % 30)).dt.strftime("%m/%d/%y %I:%M %p"),
        "Actual Finish": DATE.dt.strftime("%m/%d/%y 3:15 PM"),
        "Site": "BEDFORD",
    }
    log = with_others(pd.DataFrame(columns), "Actual Finish", "%m/%d/%y 9:00 AM", Status="CAN")
    return log.to_html(index=False).encode()


def maximo_without_a_failure_code_on_planned_orders():
    columns = {
        "WONUM": NUMBER,
        "ASSETNUM": ASSET,
        "DESCRIPTION": either("Noise, stopped", "Renew " + PART.str.lower() + " per job plan"),
        "WORKTYPE": either("CM", "PM"),
        "FAILURECODE": either(PART, ""),
        "ACTFINISH": DATE,
        "ACTLABHRS": 2 + PLANT.index % 5,
    }
    return pd.DataFrame(columns)


def maximo_with_tasks_under_each_order():
    columns = {"WONUM": NUMBER, "ASSETNUM": ASSET, "WORKTYPE": either("CM", "PM"), "FAILURECODE": PART}
    log = pd.DataFrame(columns).assign(ACTFINISH=DATE, ISTASK=0)
    tasks = log.assign(WONUM=NUMBER + 500_000, ACTFINISH=(DATE + days(1)).clip(upper=DATE.max()), ISTASK=1)
    return pd.concat([log, tasks])


def diary_with_only_a_text():
    verbs = np.array(["Replaced {}", "{} changed", "fitted new {}", "{} u/s - renewed"])[PLANT.index % 4]
    texts = [verb.format(part.lower()) for verb, part in zip(verbs, PART, strict=True)]
    columns = {"When": DATE.dt.strftime("%d %b %Y"), "Machine": ASSET, "Fitter's entry": texts}
    return workbook(pd.DataFrame(columns).assign(Reason=either("Breakdown", "Planned"), By="JK"), startrow=3)


def sheet_with_merged_cells():
    columns = {"Machine": ASSET, "Part": PART, "Date": DATE, "Type": either("Unplanned", "Scheduled")}
    book = io.BytesIO()
    pd.DataFrame(columns).set_index(["Machine", "Part"]).sort_index().to_excel(book)
    return book.getvalue()


def sheet_with_a_planned_column():
    columns = {"Date": DATE, "Line": "A", "Equipment name": ASSET, "Part replaced": PART}
    return pd.DataFrame(columns).assign(**{"Planned?": either("No", "Yes"), "Cost (£)": COST})


def sheet_a_year():
    log = pd.DataFrame({"Date": DATE, "Asset": ASSET, "Component": PART, "Kind": either("Repair", "Service")})
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for year, rows in log.groupby(DATE.dt.year):
            rows.to_excel(writer, sheet_name=str(year), index=False)
    return book.getvalue()


def small_cmms():
    columns = {
        "ID": PLANT.index + 1,
        "Title": either("Machine down", "Routine exchange"),
        "Status": "DONE",
        "Priority": either("HIGH", "LOW"),
        "Work Type": either("REACTIVE", "PREVENTIVE"),
        "Categories": "Mechanical",
        "Asset": ASSET,
        "Parts Used": PART,
        "Created on": (DATE - days(either(0, 10))).dt.strftime("%Y-%m-%dT06:00:00Z"),
        "Due date": (DATE + days(7)).dt.strftime("%Y-%m-%dT06:00:00Z"),
        "Completed on": DATE.dt.strftime("%Y-%m-%dT14:00:00Z"),
        "Total Time": "2h 30m",
    }
    return with_others(
        pd.DataFrame(columns), "Completed on", "%Y-%m-%dT14:00:00Z", **{"Work Type": "INSPECTION"}
    )


def french_cmms():
    columns = {
        "N° BT": NUMBER,
        "Code équipement": ASSET,
        "Organe": PART,
        "Nature": either("Curatif", "Préventif systématique"),
        "État": "Clôturé",
        "Date prévue": (DATE - days(either(0, 25))).dt.strftime("%d/%m/%Y"),
        "Date de réalisation": DATE.dt.strftime("%d/%m/%Y"),
        "Coût total": [f"{cost:,.2f} €".replace(",", " ").replace(".", ",") for cost in COST],
    }
    log = with_others(pd.DataFrame(columns), "Date de réalisation", "%d/%m/%Y", État="Annulé")
    return log.to_csv(sep=";", index=False)


# Each export, with the number of clicks on the recommended answer that it takes.
EXPORTS = {
    sap_order_list_as_text: 1,
    sap_notifications_with_a_breakdown_mark: 1,
    sap_in_german: 2,
    sap_with_a_row_for_each_operation: 1,
    maximo_list: 0,
    maximo_without_a_failure_code_on_planned_orders: 1,
    maximo_with_tasks_under_each_order: 0,
    diary_with_only_a_text: 1,
    sheet_with_merged_cells: 0,
    sheet_with_a_planned_column: 1,
    sheet_a_year: 1,
    small_cmms: 0,
    french_cmms: 0,
}


@pytest.mark.parametrize("export", EXPORTS)
def test_the_recommended_answers_give_the_true_lives(export):
    file, mapping, asked = export(), LogMapping(), []
    while len(asked) < 4:
        try:
            history = pm.read_work_orders(file, mapping=mapping, keep_silent=True)
            if not history.doubts:
                break
            asked.append(history.doubts[0].question)
        except Question as question:
            asked.append(question)
        together = [choice for choice in asked[-1].choices if choice.words.endswith("together")]
        mapping = answered(mapping, [*together, *asked[-1].choices][0])
    assert len(asked) == EXPORTS[export], asked
    assert lives_of(history) == true_lives()
    again = pm.read_work_orders(file, mapping=history.mapping, keep_silent=True)
    assert (again.doubts, lives_of(again)) == ((), true_lives())
