"""A plant: its parts, its work-order log, and what the user decided about the advice."""

import datetime
import math
import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from typing import Self

from pydantic import Field

from pmcore.catalog import CATALOG, Study
from pmcore.decisions.fleet.case import history_of
from pmcore.errors import InputError
from pmcore.settings import Settings
from pmcore.study.decision import Work
from pmcore.study.stored_file import StoredFile

MOST_EARLIER = 20
_FIGURE = re.compile(r"(\d+(?:[,.]\d+)*)")
_DRIFT = 0.15


class Part(Settings):
    id: str = Field(default_factory=lambda: secrets.token_hex(5), max_length=40)
    study: Study = Study()
    group: str = Field(default="", description="The group of the work-order log whose records it shows.")
    unsplit: bool = Field(default=False, description="Its file may hold several parts, once it can be read.")

    @property
    def name(self) -> str:
        return self.group or self.study.part_name or "Unnamed part"


class Baseline(Settings):
    """A part's records on the day of a choice, against which later ones are judged."""

    failures: float
    running: float
    unit: str
    failure_rate: float = Field(description="Per unit of running time, under the practice until then.")


class Choice(Settings):
    """The user's answer to a piece of advice."""

    id: str = Field(description="The key of the row in the list of parts.")
    name: str
    advice: str
    accepted: bool
    day: datetime.date
    note: str = Field(default="", max_length=2000)
    baseline: Baseline | None = None

    def answers(self, advice: str) -> bool:
        """Each export moves an interval a little, and that does not make it new advice."""
        old, new = (_FIGURE.split(text) for text in (self.advice, advice))
        with suppress(ValueError):
            return old == new or (
                old[::2] == new[::2]
                and all(
                    math.isclose(*(float(figure.replace(",", "")) for figure in pair), rel_tol=_DRIFT)
                    for pair in zip(old[1::2], new[1::2], strict=True)
                )
            )
        return False


class Earlier(Settings):
    """What a replacement or a deletion took away, so that it can be undone."""

    id: str = Field(default_factory=lambda: secrets.token_hex(5))
    what: str
    day: datetime.date
    parts: tuple[Part, ...] = ()
    site: Study | None = None
    new_records: bool = Field(default=False, description="It gave way to a later export.")
    added: tuple[str, ...] = Field(default=(), description="The ids of the new parts that came in its place.")


class Plant(Settings):
    name: str = Field(default="", max_length=120)
    site: Study = Field(default=Study(), description="The sections of the plant-wide decisions.")
    parts: tuple[Part, ...] = ()
    choices: tuple[Choice, ...] = ()
    earlier: tuple[Earlier, ...] = ()

    @classmethod
    def of(cls, study: Study) -> Self:
        """A single study as a plant: its log stays with the site, and the rest is its one part."""
        wide = tuple(f"{name}." for name in CATALOG.plant_sections)
        entered = tuple(path for path in study.entered if f"{path}.".startswith(wide))
        site = Study(
            units=study.units, entered=entered, **{name: study.at(name) for name in CATALOG.plant_sections}
        )
        part = study.updated(
            entered=[path for path in study.entered if path not in entered],
            **{name: Study().at(name) for name in CATALOG.plant_sections},
        )
        used = any(map(part.uses, set(Study.model_fields) - {"name", "units", "entered"}))
        return cls(name=study.name, site=site, parts=(Part(id="1", study=part),) if used else ())

    @property
    def title(self) -> str:
        return self.name or "My plant"

    @property
    def has_work(self) -> bool:
        """Whether it holds more than looking at examples leaves behind."""
        return bool(self.parts or self.earlier) or own_work(self.site)

    @property
    def currency(self) -> str:
        """That of the log, or of the part that was added last."""
        if not has_log(self.site):
            return str((self.parts[-1].study if self.parts else self.site).units.currency)
        with suppress(InputError):
            return history_of(self.site.fleet).currency or self.site.units.currency
        return str(self.site.units.currency)

    def with_site(self, site: Study) -> Self:
        """Data that this replaces can be brought back."""
        plant = self.updated(site=site.updated(equipment=Study().equipment))
        old, new = self.site.fleet, site.fleet
        if len(new.later_files) > len(old.later_files):
            return plant.remembering(f"Added {new.later_files[-1].name}", site=self.site, new_records=True)
        lost = _lost(self.site, site)
        return plant.remembering(f"Replaced {lost}", site=self.site) if lost else plant

    def with_study(self, part: Part, study: Study) -> Self:
        """Data that this replaces can be brought back."""
        plant, lost = self.with_parts(part.updated(study=study)), _lost(part.study, study)
        return plant.remembering(f"Replaced {lost} of {part.name}", part) if lost else plant

    def deleting(self, part: Part) -> Self:
        return self.without_parts(part.id).remembering(f"Deleted {part.name}", part)

    def without_log(self) -> Self:
        opened = [part for part in self.parts if part.group]
        site = self.site.without_example("fleet", Study().at("fleet"), ())
        plant = self.without_parts(*(part.id for part in opened)).updated(site=site)
        return plant.remembering("Deleted the work-order log", *opened, site=self.site)

    def part(self, part_id: str) -> Part | None:
        return next((part for part in self.parts if part.id == part_id), None)

    def with_parts(self, *changed: Part) -> Self:
        """Each takes the place of the part with its id, or comes last."""
        return self.updated(parts=tuple({part.id: part for part in (*self.parts, *changed)}.values()))

    def without_parts(self, *ids: str) -> Self:
        return self.updated(parts=[part for part in self.parts if part.id not in ids])

    def remembering(
        self,
        what: str,
        *parts: Part,
        site: Study | None = None,
        new_records: bool = False,
        added: tuple[str, ...] = (),
    ) -> Self:
        today = datetime.date.today()
        step = Earlier(what=what, day=today, parts=parts, site=site, new_records=new_records, added=added)
        return self.updated(earlier=(*self.earlier, step)[-MOST_EARLIER:])

    def restored(self, step: Earlier) -> Self:
        """The plant with what `step` took away."""
        plant = self.without_parts(*step.added).with_parts(*step.parts)
        plant = plant.updated(site=self.site if step.site is None else step.site)
        return plant.updated(earlier=[other for other in self.earlier if other.id != step.id])

    def undone(self, step: Earlier) -> Self:
        """Like `restored`, and what now gives way can be brought back in its turn."""
        ids = {*step.added, *(old.id for old in step.parts)}
        displaced = [part for part in self.parts if part.id in ids]
        back = tuple(old.id for old in step.parts if not self.part(old.id))
        site = self.site if step.site is not None and own_work(self.site) else None
        plant = self.restored(step)
        if not displaced and site is None:
            return plant
        return plant.remembering(f"Undid: {step.what}", *displaced, site=site, added=back)


def own_work(study: Study) -> bool:
    return any(subject.work(study) >= Work.DATA for subject in CATALOG.subjects.values())


def has_log(site: Study) -> bool:
    return site.fleet.file is not None


def _lost(before: Study, after: Study) -> str:
    """The name of any data of the user's own that `after` no longer holds."""
    if before.life.pasted.strip() not in after.life.pasted:
        return "the pasted cells"
    if len(after.life.records) < len(before.life.records):
        return "the typed rows"
    example = [before.life.file] if before.life.example else []
    return next((file.name for file in {*files_in(before)} - {*files_in(after), *example}), "")


def files_in(value: object) -> Iterator[StoredFile]:
    if isinstance(value, StoredFile):
        yield value
    elif isinstance(value, Settings):
        for _, inner in value:
            yield from files_in(inner)
    elif isinstance(value, tuple):
        yield from (item for item in value if isinstance(item, StoredFile))
