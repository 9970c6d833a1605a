"""Run pmcore with nothing installed but Python 3.11 or later.

    python run.py           the dashboard; `python run.py --help` lists its options and the other commands
    python run.py test      the tests; further arguments go to pytest

The first use installs what pmcore needs into .venv. Later uses need no network.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
# Written last, so that its absence marks an install that was interrupted.
STAMP = VENV / "installed.json"
# The tools of the tests are installed with the rest, so that the tests too can be run offline later.
REQUIREMENTS = (ROOT / "requirements.txt", ROOT / "requirements-dev.txt")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"pmcore needs Python 3.11 or later. This is Python {sys.version.split()[0]}.")
    wanted = [path.read_text(encoding="utf-8") for path in REQUIREMENTS]
    present = installed_requirements()
    if present is None:
        create()
    if present != wanted:
        install(wanted)
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        return hand_over("pytest", arguments[1:])
    return hand_over("pmcore", arguments)


def installed_requirements() -> list[str] | None:
    """What .venv was filled from; None if it is missing, unfinished, has lost a package or does not run."""
    try:
        stamp = json.loads(STAMP.read_text(encoding="utf-8"))
        subprocess.run([str(PYTHON), "-I", "-c", "import pip"], capture_output=True, check=True)
    except (OSError, ValueError, subprocess.CalledProcessError):
        return None
    return list(stamp["requirements"]) if set(stamp["packages"]) <= set(packages()) else None


def packages() -> list[str]:
    pattern = "Lib/site-packages/*/__init__.py" if WINDOWS else "lib/*/site-packages/*/__init__.py"
    return sorted(path.parent.name for path in VENV.glob(pattern))


def create() -> None:
    """Start afresh, because pip cannot tell a half-written package from a whole one."""
    print("Creating the environment in .venv.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    try:
        venv.create(VENV, clear=True, symlinks=not WINDOWS, with_pip=True)
    except subprocess.CalledProcessError:
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install the package python3-venv.")


def install(requirements: list[str]) -> None:
    print("Installing what pmcore needs. This takes a few minutes, once.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    files = [word for path in REQUIREMENTS for word in ("-r", str(path))]
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", *files]
    if subprocess.call(pip, stdout=sys.stderr):
        sys.exit("The install failed. Run this again with a network; docs/intranet.md shows a way without.")
    STAMP.write_text(json.dumps({"requirements": requirements, "packages": packages()}), encoding="utf-8")


def hand_over(module: str, arguments: list[str]) -> int:
    """Run a module in .venv from the user's own folder, so that relative paths keep their meaning."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if not WINDOWS:
        os.execv(PYTHON, command)
    # Windows cannot replace a process. Ctrl+C reaches the child too, so this one only waits for it.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to go on.")
    except OSError as error:
        sys.exit(f"pmcore cannot be set up in {ROOT}: {error}")
