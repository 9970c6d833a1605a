import socket
import subprocess
import sys

import pytest

from pmcore.samples import APP_FOLDER
from pmcore.shell.cli import main
from pmcore.version import __version__


@pytest.fixture
def refusal(capsys, monkeypatch):
    """The one line that a command prints as it exits with 2."""
    monkeypatch.setattr("os.environ", {})

    def run(*words):
        assert main([str(word) for word in words]) == 2
        out, err = capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        return err

    return run


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fitt"], '"fitt" is not a command'),
        (["two\nlines"], "is not a command"),
        (["--colour"], "--colour"),
        (["--port", "many"], "1 to 65535"),
        (["serve", "--port", "70000"], "1 to 65535"),
        (["--base-path", "a b"], "only letters"),
        (["fit"], "pmcore fit --help"),
        (["fit", "no-such-file.csv"], "no-such-file.csv"),
        (["report", "no-such.study.json", "--out", "report.html"], "no-such.study.json"),
    ],
)
def test_bad_input_gets_one_line(refusal, words, cause):
    assert cause in refusal(*words)


def test_a_busy_port_is_named(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in refusal("--port", port)


def test_a_mistyped_cap_stops_the_start(refusal, monkeypatch):
    monkeypatch.setenv("PMCORE_STORE_MB", "lots")
    assert 'PMCORE_STORE_MB is "lots"' in refusal()


def test_an_output_that_cannot_be_written_is_named(refusal, tmp_path):
    study = next((APP_FOLDER / "sample_data").glob("*.study.json"))
    assert "no-folder" in refusal("report", study, "--out", tmp_path / "no-folder" / "report.html")


def test_the_version_needs_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "pmcore", "--version"]
    done = subprocess.run(command, cwd=APP_FOLDER, capture_output=True, text=True, check=True)
    assert done.stdout == f"pmcore {__version__}\n"
    assert "streamlit" not in done.stderr
    assert "plotly" not in done.stderr


def test_a_report_is_not_written_over_its_study(refusal, tmp_path):
    study, saved = tmp_path / "pump.study.json", (APP_FOLDER / "sample_data/o_rings.study.json").read_bytes()
    study.write_bytes(saved)
    assert "the study itself" in refusal("report", study, "--out", study)
    assert study.read_bytes() == saved
