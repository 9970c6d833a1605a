"""deploy/nginx.conf and the service unit's command, for real. Only ports and paths are changed."""

import re
import shlex

import pytest
from playwright.sync_api import expect

from benchmarks.server import PMCORE, ROOT, Server, free_port

PASSWORD = {"username": "planner", "password": "made-up"}


@pytest.fixture
def replicas(program, tmp_path):
    program("nginx")
    unit = (ROOT / "deploy" / "pmcore@.service").read_text(encoding="utf-8")
    flags = re.search(r"^ExecStart=\S+ (.*)", unit, re.MULTILINE)[1]

    def start():
        port = free_port()
        here = {"%i": str(port), "/var/lib/pmcore": str(tmp_path / "data")}
        return Server([*PMCORE, *(here.get(word, word) for word in shlex.split(flags))], port)

    with start() as first, start() as second:
        yield first, second


@pytest.fixture
def nginx(program, replicas, tmp_path):
    port = free_port()
    site = (ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
    for deployed, here in {
        "listen 80;": f"listen 127.0.0.1:{port};",
        ":8501;": f":{replicas[0].port};",
        ":8502;": f":{replicas[1].port};",
        "/etc/nginx/pmcore.passwords": f"{tmp_path}/passwords",
        "/var/log/nginx/pmcore.log": f"{tmp_path}/access.log",
    }.items():
        assert deployed in site
        site = site.replace(deployed, here)
    (tmp_path / "passwords").write_text("{username}:{{PLAIN}}{password}\n".format(**PASSWORD))
    buffers = "".join(
        f"{kind}_temp_path {tmp_path}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path}/nginx.pid; error_log stderr;\n"
        f"events {{}} http {{ access_log off; {buffers}\n{site} }}"
    )
    with Server([program("nginx"), "-p", tmp_path, "-c", tmp_path / "nginx.conf"], port) as running:
        yield running


def test_pmcore_works_behind_nginx_and_needs_the_password(browser, nginx, replicas, new_screen, tmp_path):
    url = f"{nginx.url}/pmcore"
    for credentials in (None, {**PASSWORD, "password": "wrong"}):
        stranger = new_screen(url, http_credentials=credentials).page.request
        for address in ("", "interval", "_stcore/stream", "_stcore/health"):
            assert stranger.get(f"{url}/{address}").status == 401

    screen = new_screen(url, http_credentials=PASSWORD)
    screen.open("data")
    # Over the 1 MB that nginx allows by default.
    rows = [f"{100 + 37 * row},{'x' * 20_000}" for row in range(60)]
    screen.upload(("seals.csv", "\n".join(["hours,remark", *rows]).encode()))
    screen.expect("60 failures")

    screen.follow("Semi-Markov optimiser")
    before = screen.text()
    screen.slide("Transitions m", 2)
    assert screen.text() != before
    screen.follow("Best interval")
    answer = screen.headline()

    screen.follow("Save and report")
    assert b"seals.csv" in screen.download("Download the study").read_bytes()
    screen.click("Save and get a link")
    link = screen.main.locator("code").first.inner_text()
    assert link.startswith(f"{url}/interval?study=")

    log = (tmp_path / "access.log").read_text()
    (used,) = [replica for replica in replicas if f":{replica.port}" in log]
    used.process.kill()
    colleague = new_screen(url, http_credentials=PASSWORD)
    colleague.open(link)
    expect(colleague.main.locator("h2").first).to_have_text(answer)
    assert link.partition("=")[2] not in (tmp_path / "access.log").read_text()
