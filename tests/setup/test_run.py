"""run.py, on a tiny project whose one requirement comes from a local folder."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
WHEEL = {
    "pytest/__init__.py": "",
    "pytest/__main__.py": "import sys; print('tests', *sys.argv[1:]); sys.exit(5)",
    "pytest-0.dist-info/METADATA": "Metadata-Version: 2.1\nName: pytest\nVersion: 0\n",
    "pytest-0.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "pytest-0.dist-info/RECORD": "",
}


def make_project(folder):
    (folder / "pmcore").mkdir(parents=True)
    (folder / "pmcore" / "__init__.py").touch()
    (folder / "pmcore" / "__main__.py").write_text("import os, sys; print(os.getcwd(), sys.argv[1:])")
    (folder / "requirements.txt").touch()
    (folder / "requirements-dev.txt").write_text("pytest==0\n")
    shutil.copy(ROOT / "run.py", folder)
    return folder


def make_wheels(folder):
    folder.mkdir()
    with zipfile.ZipFile(folder / "pytest-0-py3-none-any.whl", "w") as wheel:
        for name, text in WHEEL.items():
            wheel.writestr(name, text)
    return folder


def run(project, *arguments, wheels=""):
    env = {**os.environ, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wheels and wheels.as_uri(), "PYTHONPATH": ""}
    command = [sys.executable, project / "run.py", *arguments]
    return subprocess.run(command, cwd=project.parent, env=env, capture_output=True, text=True)


def test_run_installs_what_is_asked_for_once_recovers_and_then_needs_no_network(tmp_path):
    project, wheels = make_project(tmp_path / "Zoë's [new] project"), make_wheels(tmp_path / "wheels")
    half_written = project / ".venv" / "half-written"
    half_written.parent.mkdir()
    half_written.touch()

    assert run(project, "--version").stdout == f"{tmp_path} ['--version']\n"
    assert not half_written.exists()

    failed = run(project, "test")
    assert (failed.returncode, "The install failed" in failed.stderr) == (1, True)
    assert run(project).stderr == ""

    first = run(project, "test", "-k", "fit", wheels=wheels)
    assert (first.returncode, first.stdout, "Creating" in first.stderr) == (5, "tests -k fit\n", False)

    project = project.rename(tmp_path / "moved")
    offline = run(project, "fit", "my file.csv")
    assert (offline.stdout, offline.stderr) == (f"{tmp_path} ['fit', 'my file.csv']\n", "")
    assert run(project, "test").stderr == ""

    (project / "requirements.txt").write_text("pytest\n")
    changed = run(project, "test")
    assert (changed.stdout, "Installing" in changed.stderr) == ("tests\n", True)
    assert "Creating" not in changed.stderr

    shutil.rmtree(next((project / ".venv").rglob("site-packages")) / "pytest")
    assert run(project, "test", wheels=wheels).stdout == "tests\n"


@pytest.mark.skipif(os.name == "nt", reason="the limit depends on a setting of Windows")
def test_a_path_that_is_too_long_is_named_before_any_download(tmp_path):
    folder = tmp_path
    while len(str(folder)) < os.pathconf(tmp_path, "PC_PATH_MAX") - 120:
        folder /= "deep" * 10
    refused = run(make_project(folder))
    assert (refused.returncode, "too long" in refused.stderr, "network" in refused.stderr) == (1, True, False)
