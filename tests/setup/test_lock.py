"""constraints.txt, the lock that run.py installs from."""

import tomllib
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
LOCK = (ROOT / "constraints.txt").read_text(encoding="utf-8")
LINES = [line for line in LOCK.splitlines() if not line.lstrip().startswith("#")]


def test_the_lock_holds_only_exact_versions_and_names_no_index():
    assert [line for line in LINES if [each.operator for each in Requirement(line).specifier] != ["=="]] == []
    assert "/" not in LOCK


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize(
    ("platform", "system", "family"),
    [("linux", "Linux", "posix"), ("win32", "Windows", "nt"), ("darwin", "Darwin", "posix")],
)
def test_the_lock_has_one_version_within_each_range(python, platform, system, family):
    computer = {"sys_platform": platform, "platform_system": system, "os_name": family}
    computer |= {"python_version": python, "python_full_version": f"{python}.0"}
    pins = [pin for pin in map(Requirement, LINES) if not pin.marker or pin.marker.evaluate(computer)]
    versions = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    assert len(versions) == len(pins)

    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    groups = declared["project"]["optional-dependencies"] | declared["dependency-groups"]
    for wanted in map(Requirement, chain(declared["project"]["dependencies"], *groups.values())):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier, wanted
