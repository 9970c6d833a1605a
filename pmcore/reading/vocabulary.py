"""Each list in words/<language>.toml under its name in capitals, and the lists that are made of several."""

from pmcore.reading.words import vocabularies


def __getattr__(name: str) -> str:
    if name.lower() not in vocabularies():
        raise AttributeError(f"No file of words has a list called {name.lower()}.")
    return vocabularies()[name.lower()]


def _joined(*names: str) -> str:
    return ", ".join(vocabularies()[name] for name in names)


DATE = _joined("date_word", "day")
GROUP = _joined("maker", "site")
SIGNAL = _joined("wear", "measurement")
RUNNING = _joined("unfailed", "runs_on")
FAILURE_EVENT = f"f, {_joined('failed', 'repaired')}"
MONTHS = tuple(_joined(f"month.{number}") for number in range(1, 13))
