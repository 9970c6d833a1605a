"""The stock of each of a study's parts."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.decisions.spares.inputs import EXAMPLE, EXAMPLE_FIGURES, Study
from pmcore.decisions.spares.model import MANY_WAITING, SparesStock, spares_stock
from pmcore.errors import InputError, MissingInput
from pmcore.laws import LifeLaw
from pmcore.renewal.first_failure import mean_time_to_first_failure
from pmcore.study.cache import cached
from pmcore.study.parts_list import Part, Parts, is_example, parts_of

_FARTHEST_DAYS = 3650


class Order(NamedTuple):
    """Parts for planned services, which do not come from the shelf."""

    day: datetime.date
    pieces: int


@dataclass(frozen=True, eq=False)
class Stock:
    part: Part
    lead_days: float
    price: float | None
    best: SparesStock
    by_cost: bool
    bounds: tuple[SparesStock, ...]
    """Under the shortest-lived and the longest-lived law, if the law was fitted."""
    yearly_rates: tuple[float, float] | None
    """A year of holding one spare, and a year of one unit's waiting."""

    @property
    def range(self) -> tuple[int, int]:
        stocks = [each.stock for each in (self.best, *self.bounds)]
        return min(stocks), max(stocks)

    @property
    def failures_a_year(self) -> float:
        equipment = self.part.equipment
        mean = float(mean_time_to_first_failure(equipment.law, equipment.interval))
        return len(equipment.ages) * equipment.units.per_year / mean

    def yearly_cost(self, stock: int, under: SparesStock | None = None) -> float:
        holding, waiting = self.yearly_rates or (math.nan, math.nan)
        return holding * stock + waiting * (under or self.best).shelf.at(stock)[1]

    def savings(self) -> FloatArray | None:
        """Against the stock on hand: on the best guess, then at the bounds. None if it cannot be told."""
        if self.yearly_rates is None or (today := self.part.figures.on_hand) is None:
            return None
        laws = (self.best, *self.bounds)
        return np.array(
            [self.yearly_cost(today, law) - self.yearly_cost(self.best.stock, law) for law in laws]
        )

    @property
    def starved(self) -> bool:
        """Whether so many units wait at the stock on hand that they cannot be taken to run on."""
        today, units = self.part.figures.on_hand, len(self.part.equipment.ages)
        return today is not None and self.best.shelf.at(today)[1] > MANY_WAITING * units

    def order(self, found: Parts) -> Order | None:
        """The next order, for the services within a lead time, or a month, of the first."""
        waits = self.part.equipment.interval / self.part.pace - found.ages(self.part)
        waits = np.maximum(waits[waits < _FARTHEST_DAYS], 0.0)
        if not len(waits):
            return None
        days = max(math.floor(waits.min() - self.lead_days), 0)
        count = int((waits <= waits.min() + max(self.lead_days, 30)).sum())
        return Order(found.day + datetime.timedelta(days), count)


def found_parts(study: Study) -> Parts:
    return parts_of(study, study.spares.parts, EXAMPLE)


def figure_of(study: Study, name: str) -> float | None:
    """The user's figure or, on the example's parts only, the example's."""
    own: float | None = study.spares.at(name)
    return EXAMPLE_FIGURES[name] if own is None and is_example(study, study.spares.parts) else own


@cached
def stocks_of(study: Study) -> tuple[Stock, ...]:
    """Those of the parts that have a lead time."""
    if study.spares.aim == "cheapest" and figure_of(study, "waiting_cost") is None:
        raise MissingInput("What does a day cost on which a unit waits for its part?")
    stocks = tuple(_stocks(study))
    if not stocks:
        raise MissingInput("How many days does an order take? Enter the lead time.")
    if study.spares.aim == "cheapest" and not any(stock.by_cost for stock in stocks):
        raise MissingInput("The cheapest stock needs the parts' prices. Enter them under “Each part”.")
    return stocks


def shown_stock(study: Study) -> Stock:
    stocks = stocks_of(study)
    return next((stock for stock in stocks if stock.part.name == study.spares.shown), stocks[0])


def _stocks(study: Study) -> Iterator[Stock]:
    for part in found_parts(study).parts:
        lead_days = (
            figure_of(study, "lead_days") if part.figures.lead_days is None else part.figures.lead_days
        )
        if lead_days is not None:
            try:
                yield _stock(study, part, lead_days)
            except InputError as error:
                raise InputError(f"{part.name}: {error}") from None


def _stock(study: Study, part: Part, lead_days: float) -> Stock:
    chosen, equipment, waiting = study.spares, part.equipment, figure_of(study, "waiting_cost")
    price = part.figures.price or (
        float(equipment.economics.service.parts_cost) if equipment.economics else 0
    )
    rates = (price * chosen.holding_share, 365 * waiting) if price and waiting is not None else None
    by_cost = chosen.aim == "cheapest" and rates is not None
    holding_rate, waiting_rate = rates if rates and by_cost else (None, None)

    def under(law: LifeLaw) -> SparesStock:
        return spares_stock(
            law,
            len(equipment.ages),
            lead_days * part.pace,
            None if by_cost and not equipment.required else chosen.fill_rate,
            equipment.interval,
            holding_rate=holding_rate,
            waiting_rate=waiting_rate,
        )

    bounds = tuple(map(under, equipment.law_bounds() or ()))
    return Stock(part, lead_days, price or None, under(equipment.law), by_cost, bounds, rates)
