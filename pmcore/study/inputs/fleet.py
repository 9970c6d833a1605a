"""The work-order log, its mapping and its costs."""

from pmcore.settings import Settings


class FleetInput(Settings):
    pass
