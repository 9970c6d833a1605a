"""The models of states that follow from one part's law and costs."""

from pmcore.decisions.semi_markov.states import Move, StateModel
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics


def three_states(law: LifeLaw, economics: Economics) -> StateModel:
    """The papers' model."""
    return _serviced(law, economics, {"Running": float(economics.income_rate)}, [], {})


def worse_before_failing(law: LifeLaw, economics: Economics, age: float, loss: float) -> StateModel:
    """From this `age` on, the part earns `loss` less per unit of time."""
    income = float(economics.income_rate)
    wearing = [Move("Running", "Worn", age)]
    return _serviced(law, economics, {"Running": income, "Worn": income - loss}, wearing, {"Worn": age})


def _serviced(
    law: LifeLaw, economics: Economics, running: dict[str, float], wearing: list[Move], ages: dict[str, float]
) -> StateModel:
    stops = {"Repair": economics.repair, "Service": economics.service}
    moves = [
        Move(state, name, law if name == "Repair" else "interval", float(stop.trigger_cost))
        for state in running
        for name, stop in stops.items()
    ]
    moves += wearing
    moves += [
        Move(name, "Running", float(stop.duration), float(stop.parts_cost)) for name, stop in stops.items()
    ]
    return StateModel(running | {name: -float(stop.cost_rate) for name, stop in stops.items()}, moves, ages)
