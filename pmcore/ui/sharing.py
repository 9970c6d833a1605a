"""Opening a study from a link."""


def open_linked_study() -> None:
    """Open the snapshot that the address names, if it names one."""
