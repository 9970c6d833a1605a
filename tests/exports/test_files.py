import errno
import os

import pytest

from pmcore.errors import InputError
from pmcore.exports.files import write_whole


def test_a_full_disk_leaves_the_earlier_file_and_no_draft(tmp_path, monkeypatch):
    path = tmp_path / "plan é.xlsx"
    write_whole(path, b"first")
    write_whole(path, b"second")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="not written: No space left"):
        write_whole(path, b"third")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("plan é.xlsx", b"second")]
