"""pmcore's own file of a table that has been read. It keeps each cell's type and each row's number."""

from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError, model_validator

from pmcore.errors import InputError

_Number = Annotated[int, Field(ge=0, lt=2**31)]
_Steps = list[Annotated[int, Field(gt=-(2**48), lt=2**48)]]
"""Each number less the one before it, so that a run of rows compresses to almost nothing."""
_START = b'{"pmcore_table":'


class PackedColumn(BaseModel):
    name: str
    cells: list[str]
    stored_numbers: list[bool] | None
    comma_separated: bool


class PackedTable(BaseModel):
    """The fields of a `Table`, as JSON."""

    pmcore_table: int = 1
    columns: list[PackedColumn] = Field(min_length=1)
    rows: _Steps
    overlong: list[bool]
    header_row: _Number
    left_out: list[tuple[list[_Number], str, bool]]
    notes: tuple[str, ...]
    replaces: _Steps | None
    hidden: tuple[_Number, ...] = ()

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        lists = [each for c in self.columns for each in (c.cells, c.stored_numbers) if each is not None]
        if any(len(each) != len(self.rows) for each in (self.overlong, *lists)):
            raise ValueError("its columns differ in length")
        return self


def packed_in(content: bytes, called: str) -> PackedTable | None:
    """The packed table in a file, or None if it is a file of another kind."""
    try:
        return PackedTable.model_validate_json(content) if content.startswith(_START) else None
    except ValidationError:
        raise InputError(f"{called} is damaged. Add the original file again.") from None
