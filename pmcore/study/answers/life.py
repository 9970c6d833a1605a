"""The life law that a study's data gives."""

from pmcore.life.laws import LifeLaw
from pmcore.study.inputs.life import LifeInput


def law_of(life: LifeInput) -> LifeLaw:
    return life.known.law()
