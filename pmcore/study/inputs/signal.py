"""The condition limit's data and choices."""

from pmcore.settings import Settings


class SignalInput(Settings):
    pass
