"""A life law that the user types on a planner's page."""

from typing import Literal, TypeAlias

from pmcore.laws import LifeLaw, power_law
from pmcore.settings import Settings
from pmcore.study.part.inputs import LawInput

TypedSource: TypeAlias = Literal["typed", "alpha_beta"]


class TypedLawInput(Settings):
    """A law's own parameters, or Lee's α and β. Each form keeps its figures."""

    typed: LawInput = LawInput()
    alpha: float = 1e-6
    beta: float = 2.0

    def typed_law(self, source: TypedSource) -> LifeLaw:
        return self.typed.law() if source == "typed" else power_law(self.alpha, self.beta).workable()
