"""The stock that the Monte Carlo check simulates."""

from pmcore.charts import base
from pmcore.charts.simulation import Measure, Trial
from pmcore.decisions.spares.inputs import Study
from pmcore.decisions.spares.simulate import LIVES_WATCHED, draws_per_history, simulate_stock
from pmcore.decisions.spares.stocks import shown_stock
from pmcore.errors import InputError
from pmcore.study.check_inputs import FEWEST_RUNS
from pmcore.study.experiment import MOST_STOPS, Experiment, affordable_runs

_KEPT_IN_MEMORY = 3
"""These failures are kept and sorted, so each costs as much as so many stops of another simulation."""


def experiment(study: Study) -> Experiment:
    stock = shown_stock(study)
    equipment, held = stock.part.equipment, stock.best.stock
    part = stock.groups, stock.lead_days * stock.part.pace
    if (draws := _KEPT_IN_MEMORY * draws_per_history(*part)) * FEWEST_RUNS > MOST_STOPS:
        raise InputError(f"{stock.part.name} has too many units or failures to simulate. Check another part.")
    runs = affordable_runs(study.simulation.runs, draws)
    run = simulate_stock(*part, held, runs=runs, seed=study.simulation.seed)
    return Experiment(
        (Trial(f"{stock.part.name}, {held} in stock", base.BEST, stock.best.fill_rate, run),),
        equipment.units,
        Measure("Fill rate", "%", 100),
        Measure("Failures that waited", "count"),
        f"about {LIVES_WATCHED} failures of each unit",
    )
