"""The base of everything a user chooses and a study stores."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """An immutable, hashable group of choices. Use tuples for lists, so that results can be cached by it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True)

    def at(self, path: str) -> Any:
        """The value at a dotted path, such as "costs.repair.duration"."""
        value: Any = self
        for name in path.split("."):
            value = getattr(value, name)
        return value

    def changed(self, path: str, value: Any) -> Self:
        """A validated copy with another value at a dotted path."""
        name, _, rest = path.partition(".")
        return self.updated(**{name: getattr(self, name).changed(rest, value) if rest else value})

    def updated(self, **values: Any) -> Self:
        """A validated copy with other values in some fields."""
        return type(self)(**{**dict(self), **values})
