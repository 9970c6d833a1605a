"""An installed pmcore, run from another folder. It borrows its dependencies, so no network is needed."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest

from benchmarks.server import ROOT
from tests.plant_cases import six_parts

PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")


@pytest.fixture
def repository(program, tmp_path):
    """A fresh repository of these files, so that the test also runs in a copy without .git."""
    folder = tmp_path / "repository"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", "tests", ".*_cache"))
    git = [program("git"), "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (
        ["init", "-q"],
        ["add", "."],
        ["commit", "-q", "--no-gpg-sign", "--no-verify", "-m", "All"],
    ):
        subprocess.run([*git, *words], check=True)
    return folder


def built_wheel(repository):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", repository.parent, repository], check=True)
    return next(repository.parent.glob("pmcore-*.whl"))


def git_address(repository):
    return f"git+{repository.as_uri()}"


def install(source, folder):
    """Install into a new environment, and return its `pmcore` command."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = shutil.which("python", path=paths["scripts"])
    subprocess.run([python, *PIP[1:], "install", *OFFLINE, "--ignore-installed", source], check=True)
    return shutil.which("pmcore", path=paths["scripts"])


@pytest.mark.parametrize("source", [built_wheel, git_address])
def test_the_installed_command_runs_from_any_folder(source, repository, start_server, new_screen, tmp_path):
    command = install(source(repository), tmp_path / "Zoë environment")
    repository.rename(tmp_path / "gone")
    (elsewhere := tmp_path / "où que ce soit").mkdir()
    installed_samples = {path.name for path in (tmp_path / "Zoë environment").glob("**/_app/sample_data/*")}
    assert installed_samples == {path.name for path in (ROOT / "sample_data").iterdir()}

    files = subprocess.check_output(["git", "-C", tmp_path / "gone", "ls-files", "pmcore"], text=True)
    package = next((tmp_path / "Zoë environment").glob("**/site-packages/pmcore")).parent
    assert [name for name in files.splitlines() if not (package / name).is_file()] == []

    screen = new_screen(start_server(program=[command], cwd=elsewhere, env={"PYTHONPATH": ""}).url)
    screen.open("add-data")
    screen.upload(("parts.csv", six_parts(10).content))
    screen.fill("Failure cost", 9000)
    screen.fill("Service cost", 800)
    screen.click("See the decisions")
    screen.expect("Change the maintenance of 6 of 6 parts.")
    assert "Coupling" in screen.download("Download the report").read_text(encoding="utf-8")

    theme = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))["theme"]
    font_size = screen.page.evaluate("getComputedStyle(document.documentElement).fontSize")
    assert font_size == f"{theme['baseFontSize']}px"
