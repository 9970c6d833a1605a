"""The maintenance effect's log and choices."""

from pmcore.settings import Settings


class EffectInput(Settings):
    pass
