import http.client
import sys
import tomllib
from pathlib import Path

import psutil
import pytest
from websockets.exceptions import InvalidStatus

from benchmarks.server import ROOT, Server, dashboard, free_port
from benchmarks.visitor import visiting

TO_THE_NETWORK = {
    "pmcore": "pmcore --no-browser --host 0.0.0.0 --port",
    "streamlit run": "streamlit run app.py --server.headless true --server.address 0.0.0.0 --server.port",
}


@pytest.mark.parametrize("command", TO_THE_NETWORK)
def test_a_server_for_the_network_contacts_no_other_host(command, tmp_path):
    attempts, port = tmp_path / "attempts.txt", free_port()
    attempts.touch()
    guard = [sys.executable, Path(__file__).with_name("guarded.py"), attempts, str(port)]
    with Server([*guard, *TO_THE_NETWORK[command].split(), str(port)], port, env={"PYTHONPATH": str(ROOT)}):
        with visiting(port) as visitor:
            visitor.open("share")
        # What a proxy that drops the Host header passes on.
        with pytest.raises(InvalidStatus, match="403"), visiting(port, origin="http://proxy.invalid"):
            pass
    assert "popover:units.per_year" in visitor.controls
    assert not visitor.errors
    assert attempts.read_text() == ""


def test_by_default_it_listens_on_loopback_checks_xsrf_and_stores_nothing(tmp_path):
    with dashboard(tmp_path / "data", cwd=tmp_path, env={"PYTHONPATH": str(ROOT)}) as server:
        launched = psutil.Process(server.process.pid)
        sockets = [each for part in [launched, *launched.children()] for each in part.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}

        client = http.client.HTTPConnection("127.0.0.1", server.port)
        client.request("PUT", "/_stcore/upload_file/session/file")
        answer = client.getresponse()
        assert (answer.status, b"XSRF" in answer.read()) == (403, True)
        client.close()
    assert list(tmp_path.iterdir()) == []


def test_the_settings_keep_statistics_and_tracebacks_at_home():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert settings["server"]["address"] == "127.0.0.1"
    assert settings["browser"]["gatherUsageStats"] is False
    assert (settings["client"]["showErrorDetails"], settings["client"]["showErrorLinks"]) == ("none", False)
