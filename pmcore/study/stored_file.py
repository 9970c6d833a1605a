"""A file that the user brought, kept byte for byte."""

import base64
import zlib
from functools import cache
from typing import Any

from pydantic import Field, model_serializer, model_validator

from pmcore.reading.files.limits import MOST_BYTES
from pmcore.samples import SAMPLE_FOLDER
from pmcore.settings import Settings

_LARGEST_AS_TEXT = 50_000


class StoredFile(Settings):
    """Short UTF-8 content is stored as "text", and any other as "packed" (zlib, then base64)."""

    name: str = Field(max_length=300)
    content: bytes = Field(max_length=MOST_BYTES, repr=False)

    @model_serializer
    def _pack(self) -> dict[str, str]:
        if len(self.content) <= _LARGEST_AS_TEXT:
            text = self.content.decode(errors="replace")
            if text.encode() == self.content:
                return {"name": self.name, "text": text}
        return {"name": self.name, "packed": base64.b64encode(zlib.compress(self.content, 3)).decode()}

    @model_validator(mode="before")
    @classmethod
    def _unpack(cls, stored: Any) -> Any:
        if not isinstance(stored, dict):
            return stored
        stored = dict(stored)
        if isinstance(stored.get("text"), str):
            stored["content"] = stored.pop("text").encode()
        elif isinstance(stored.get("packed"), str):
            stored["content"] = _inflate(stored.pop("packed"))
        return stored


def _inflate(packed: str) -> bytes:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(packed, validate=True), MOST_BYTES + 1)
    except (zlib.error, ValueError):
        raise ValueError("the data file inside it is damaged") from None
    if not inflater.eof:
        raise ValueError("the data file inside it is cut short, or unpacks to more than 100 MB")
    return content


@cache
def sample_file(name: str) -> StoredFile:
    """A file of sample_data/."""
    return StoredFile(name=name, content=(SAMPLE_FOLDER / name).read_bytes())
