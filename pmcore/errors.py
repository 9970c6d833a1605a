"""The one error that pmcore raises for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message is fit to show to a manager: what, where and what to do."""

    @property
    def plain(self) -> str:
        """The message for a page or a report, without any flag or keyword."""
        return str(self)


class MissingInput(InputError):
    """Nothing is wrong, but the user has yet to enter something."""
