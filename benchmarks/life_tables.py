"""Simulated tables of lives and event logs as people keep them, with nothing wrong in them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

DAY_ZERO = np.datetime64("2016-03-07")
LAYOUTS = ("hours", "dated hours", "readings", "dates", "counts", "entry", "two columns")


class Words(NamedTuple):
    machine: str
    hours: str
    status: str
    start: str
    end: str
    date: str
    number: str
    entry: str
    failure: str
    service: str
    running: str
    failures: str
    suspensions: str
    site: str
    supplier: str
    part: str
    cost: str


LANGUAGES = [
    Words(*words.split(","))
    for words in (
        "Machine,Hours,Status,Start,End,Date,Count,Age at entry,Failure,Preventive,Running,Failures,"
        "Suspensions,Site,Supplier,Component,Cost",
        "Unit ID,Operating hours,Outcome,Installed,Removed,Event date,Qty,Entry,Breakdown,PM,In service,"
        "Failed,Censored,Plant,Make,Part,Repair cost (€)",
        "Equipo,Horas,Estado,Inicio,Fin,Fecha,Cantidad,Edad inicial,Avería,Preventivo,En servicio,Fallos,"
        "Suspensiones,Planta,Proveedor,Pieza,Coste",
        "Anlage,Betriebsstunden,Zustand,Einbau,Ausbau,Datum,Anzahl,Eintrittsalter,Ausfall,Wartung,In Betrieb,"
        "Ausfälle,Zensierte,Werk,Hersteller,Bauteil,Kosten",
        "Équipement,Heures,État,Pose,Dépose,Date,Quantité,Âge initial,Panne,Préventif,En service,Pannes,"
        "Censurés,Usine,Fournisseur,Composant,Coût",
        "Equipamento,Horas,Situação,Montagem,Desmontagem,Data,Qtd,Idade inicial,Falha,Preventiva,Em operação,"
        "Falhas,Suspensões,Fábrica,Fornecedor,Peça,Custo",
    )
]


@dataclass
class Made:
    """A table, the keywords that it needs, and the records that it stands for."""

    table: pd.DataFrame
    words: Words
    layout: str
    truth: list[tuple[Any, ...]]
    keywords: dict[str, Any] = field(default_factory=dict)

    def content(self) -> bytes:
        return self.table.to_csv(index=False).encode()


def _renewals(random: np.random.Generator, scale: float, planned: bool) -> pd.DataFrame:
    """Machines whose part is renewed at each failure, and perhaps at a set age, up to one day."""
    shape, span = random.uniform(0.8, 5), round(scale * random.uniform(1.5, 7))
    limit = round(scale * random.uniform(0.8, 1.5)) if planned else np.inf
    rows = []
    for machine in range(random.choice([3, 4, 6, 10, 25, 80])):
        now = int(random.integers(int(scale / 3)))
        while now < span:
            life = 1 + int(scale * random.weibull(shape))
            ran = int(min(life, limit, span - now))
            ending = 2 if now + ran == span else int(ran < life)
            rows.append((f"P-{machine + 11}", now, ran, ending))
            now += ran
    return pd.DataFrame(rows, columns=["machine", "begin", "time", "ending"])


def life_table(random: np.random.Generator, layout: str | None = None) -> Made:
    """The truth has a (time, failed, entry) for each unit."""
    words, layout = LANGUAGES[random.integers(len(LANGUAGES))], layout or str(random.choice(LAYOUTS))
    scale = random.uniform(60, 500) if layout == "dates" else 10 ** random.uniform(2.5, 4.2)
    lives = _renewals(random, scale, random.random() < 0.6)
    status = np.array([words.failure, words.service, words.running])[lives.ending]
    failed, entry, keywords = lives.ending == 0, np.zeros(len(lives), int), {}
    columns: dict[str, Any] = {words.machine: lives.machine, words.hours: lives.time, words.status: status}
    ends = lives.begin + lives.time
    if layout == "dated hours":
        columns[words.date] = (DAY_ZERO + (ends / random.uniform(6, 24)).to_numpy(int)).astype(str)
    elif layout == "readings":
        columns |= {f"{words.start} (h)": lives.begin, f"{words.end} (h)": ends}
    elif layout == "dates":
        columns[words.start] = (DAY_ZERO + lives.begin.to_numpy()).astype(str)
        columns[words.end] = np.where(lives.ending == 2, "", (DAY_ZERO + ends.to_numpy()).astype(str))
        keywords["as_of"] = str(DAY_ZERO + ends.max())
    elif layout == "entry":
        columns[words.entry] = entry = (lives.time * random.uniform(-1, 1, len(lives))).clip(0).to_numpy(int)
    if layout in ("readings", "dates"):
        del columns[words.hours]
    table = pd.DataFrame(columns)
    if layout == "counts":
        lives["time"] = table[words.hours] = (lives.time // 50 + 1) * 50
        table = table.groupby([words.hours, words.status]).size().rename(words.number).reset_index()
    elif layout == "two columns":
        sides = {words.failures: lives.time[failed], words.suspensions: lives.time[~failed]}
        table = pd.DataFrame(
            {name: side.reset_index(drop=True) for name, side in sides.items()}, dtype="Int64"
        )
    truth = sorted(zip(lives.time.astype(float), failed, entry.astype(float), strict=True))
    return Made(table, words, layout, truth, keywords)


def event_log(random: np.random.Generator, layout: str | None = None) -> Made:
    """The truth has a (machine, age, event) for each row, under minimal repair."""
    words, layout = (
        LANGUAGES[random.integers(len(LANGUAGES))],
        layout or str(random.choice(["ages", "dates"])),
    )
    span, shape = int(random.integers(900, 3000)) * (1 if layout == "dates" else 8), random.uniform(0.9, 3)
    expected, every = random.uniform(3, 14), int(span / random.uniform(0.8, 7))
    rows = []
    for machine in range(random.choice([2, 3, 5, 12, 30])):
        name, end = f"T{machine + 1}", int(span * random.uniform(0.7, 1))
        ages = 1 + (end * random.random(1 + random.poisson(expected)) ** (1 / shape)).astype(int)
        events = [(int(age), "failure") for age in ages] + [
            (age, "service") for age in range(every, end, every)
        ]
        rows += [(name, float(age), event) for age, event in [*sorted(events), (end, "end")]]
    log = pd.DataFrame(rows, columns=[words.machine, words.hours, words.status])
    if layout == "dates":
        starts = log.drop_duplicates(words.machine).copy()
        starts[words.hours], starts[words.status] = 0.0, "Start"
        log = pd.concat([starts, log]).sort_values(
            [words.machine, words.hours], kind="stable", ignore_index=True
        )
        log[words.date] = (DAY_ZERO + log.pop(words.hours).to_numpy(int)).astype(str)
    else:
        log[words.hours] = log[words.hours].astype(int)
    said = {"failure": words.failure, "service": words.service, "end": words.running}
    return Made(log.replace({words.status: said}), words, layout, sorted(rows))


def kept_by_people(made: Made, random: np.random.Generator) -> Made:
    """With columns that do not matter, and with the rows and columns in another order."""
    table, words, rows = made.table, made.words, len(made.table)
    if words.machine in table:
        machine = pd.factorize(table[words.machine])[0]
        extras: dict[str, Any] = {
            words.site: np.array(["North", "South", "Quay"])[machine % 3],
            words.supplier: random.choice(["Acme", "Borel"], rows),
            words.part: "Seal",
            words.cost: random.gamma(3, 300, rows).round(),
            "Technician": random.choice(["AB", "CD", "EF", "GH"], rows),
            "Shift": random.integers(1, 4, rows),
            "Ticket": 40_000 + random.permutation(9 * rows)[:rows],
            "Remarks": random.choice(["", "", "noisy", "see report", "night call"], rows),
        }
        wanted = [name for name in extras if name not in table and random.random() < 0.25]
        table = table.assign(**{name: extras[name] for name in wanted})
    by = int(random.integers(-2, table.shape[1]))
    if made.layout != "two columns" and by > -2:
        shuffled = table.sample(frac=1, random_state=random)
        table = shuffled if by < 0 else table.sort_values(table.columns[by], kind="stable")
    made.table = table[random.permutation(table.columns)].reset_index(drop=True)
    return made
