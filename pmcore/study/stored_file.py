"""A file that the user brought, kept byte for byte."""

import base64
import hashlib
import zlib
from functools import cache
from typing import Any, TypeAlias

from pydantic import Field, SerializationInfo, ValidationInfo, model_serializer, model_validator

from pmcore.reading.files.limits import MB, MOST_BYTES
from pmcore.samples import SAMPLE_FOLDER
from pmcore.settings import Settings
from pmcore.study.cache import cached

_LARGEST_AS_TEXT = 50_000


Files: TypeAlias = dict[str, bytes]
"""Contents by their SHA-256. Given as pydantic's context, it keeps them out of the fields that name them."""


class StoredFile(Settings):
    name: str = Field(max_length=300)
    content: bytes = Field(max_length=MOST_BYTES, repr=False)

    @model_serializer
    def _write(self, how: SerializationInfo) -> dict[str, str]:
        if how.context is None:
            return {"name": self.name, **pack(self.content)}
        how.context[digest := _digest(self.content)] = self.content
        return {"name": self.name, "sha256": digest}

    @model_validator(mode="before")
    @classmethod
    def _read(cls, stored: Any, how: ValidationInfo) -> Any:
        if not isinstance(stored, dict) or "content" in stored:
            return stored
        if "sha256" not in stored:
            return {"name": stored.get("name"), "content": unpack(stored)}
        if (content := (how.context or {}).get(str(stored["sha256"]))) is None:
            raise ValueError("the data file that it names is missing")
        return {"name": stored.get("name"), "content": content}


@cached
def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def pack(content: bytes) -> dict[str, str]:
    """Short UTF-8 content as "text", and any other as "packed" (zlib, then base64)."""
    if len(content) <= _LARGEST_AS_TEXT and (text := content.decode(errors="replace")).encode() == content:
        return {"text": text}
    return {"packed": base64.b64encode(zlib.compress(content, 3)).decode()}


def unpack(stored: object) -> bytes:
    match stored:
        case {"text": str(text)}:
            return text.encode()
        case {"packed": str(packed)}:
            return _inflate(packed)
    raise ValueError("the data file inside it is damaged")


def _inflate(packed: str) -> bytes:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(packed, validate=True), MOST_BYTES + 1)
    except (zlib.error, ValueError):
        raise ValueError("the data file inside it is damaged") from None
    if not inflater.eof:
        raise ValueError(
            f"the data file inside it is cut short, or unpacks to more than {MOST_BYTES // MB} MB"
        )
    return content


@cache
def sample_file(name: str) -> StoredFile:
    """A file of sample_data/."""
    return StoredFile(name=name, content=(SAMPLE_FOLDER / name).read_bytes())
