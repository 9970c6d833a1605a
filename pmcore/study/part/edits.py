"""Changes to a study that reach beyond the field that the user touched."""

from contextlib import suppress

from pmcore.errors import InputError
from pmcore.laws import Weibull
from pmcore.reading.options import ReadingOptions
from pmcore.study.examples import examples
from pmcore.study.model import Study
from pmcore.study.part.inputs import MOST_TYPED_RECORDS, FitInput, LawInput, LifeInput, LifeSource
from pmcore.study.part.law import law_of
from pmcore.study.part.records import as_records, data_of, understanding_of
from pmcore.study.stored_file import StoredFile
from pmcore.study.understood import file_units
from pmcore.units import rounded

_FIELD_OF_SOURCE = {"file": "file", "paste": "pasted", "table": "records", "count": "count", "law": "known"}
_OTHER_COST = {"repair_cost": "service_cost", "service_cost": "repair_cost"}


def with_example(study: Study, example: Study) -> Study:
    """The example's part and costs. What was entered for the plant and the planners stays."""
    return study.updated(name=example.name, units=example.units, life=example.life, interval=example.interval)


def with_own_data(study: Study) -> Study:
    """After the user entered data: nothing of the worked example may pass as theirs."""
    life = study.life
    if not life.example:
        return study
    example = examples().get(life.example, study)
    field = _FIELD_OF_SOURCE[life.source]
    own = LifeInput(source=life.source, **{field: getattr(life, field)})
    interval = study.interval.updated(trial=None)
    if interval.costs.example:
        interval = interval.updated(costs=interval.costs.in_form("short"))
    if interval.current == example.interval.current:
        interval = interval.updated(current=None)
    return study.updated(
        life=own if life.fit == example.life.fit else own.updated(fit=life.fit),
        interval=interval,
    )


def reading_path(life: LifeInput) -> str:
    """Where the study keeps the options for reading the file or the pasted cells."""
    return "life.reading" if life.source == "file" else "life.pasted_reading"


def with_new_text(study: Study) -> Study:
    """After an upload or a paste: read it afresh, and take the time unit that it names."""
    return with_unit_of_data(
        with_own_data(study)
        .changed(reading_path(study.life), ReadingOptions())
        .changed("life.fit.mode", None)
    )


def with_unit_of_data(study: Study) -> Study:
    understanding = understanding_of(study.life)
    return study if understanding is None else study.updated(units=file_units(study.units, understanding))


def with_file(study: Study, file: StoredFile) -> Study:
    """The study with `file` as its failure history, fitted in the default way."""
    return with_new_text(with_own_data(study).updated(life=LifeInput(file=file)))


def with_source(study: Study, source: LifeSource) -> Study:
    """Another source. An empty table or an untouched law starts from what the old source held."""
    life = study.life
    with suppress(InputError):
        if source == "table" and not life.records and life.source in ("file", "paste"):
            data = data_of(life)
            life = life.updated(records=as_records(data) if len(data.time) <= MOST_TYPED_RECORDS else ())
        # An example's location would be overlooked by someone who types only a shape and a scale.
        start = life.updated(fit=FitInput()) if life.example else life
        if source == "law" and life.known == LawInput() and isinstance(law := law_of(start), Weibull):
            known = {name: rounded(value, 6) for name, value in law.parameters.items()}
            life = life.updated(known=LawInput.model_validate(known))
    return study.updated(life=life.updated(source=source))


def with_own_costs(study: Study, entered: str = "") -> Study:
    """After the user `entered` one figure of the costs."""
    costs = study.interval.costs
    if costs.form == "full" or entered == costs.borrowed:
        costs = costs.updated(example=False, borrowed="")
    elif costs.example and entered in _OTHER_COST:
        # The short form hides the income, so the example's must not linger.
        costs = costs.updated(example=False, borrowed=_OTHER_COST[entered], income_rate=0.0)
    return study.changed("interval.costs", costs)
