"""The worked examples."""

from pmcore.study.inputs.interval import CostsInput, IntervalInput, StopInput
from pmcore.study.inputs.life import LawInput, LifeInput
from pmcore.study.model import Study


def first_example() -> Study:
    """What a new visitor sees."""
    costs = CostsInput(
        form="full",
        income_rate=6,
        repair=StopInput(trigger_cost=4320, cost_rate=95, parts_cost=620, duration=8),
        service=StopInput(trigger_cost=1, cost_rate=82, parts_cost=620, duration=7),
    )
    known = LawInput(shape=1.946854, scale=1202.3624, location=116.833)
    return Study(
        name="O-rings",
        life=LifeInput(example="O-rings", source="law", known=known),
        interval=IntervalInput(costs=costs, current=4000, horizon=4560),
    )
