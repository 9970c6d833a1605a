"""The two planners for imperfect maintenance."""

from pmcore.settings import Settings


class PlansInput(Settings):
    pass
