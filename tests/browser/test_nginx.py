"""deploy/nginx.conf and the service unit's command, for real. Only ports and paths are changed."""

import base64
import http.client
import re
import shlex
import threading
import time
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from benchmarks.server import PMCORE, ROOT, Server, free_port
from tests.plant_cases import SIX, six_parts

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


def nginx_before(ports, program, folder):
    port = free_port()
    site = (ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
    for deployed, here in {
        "listen 80;": f"listen 127.0.0.1:{port};",
        ":8501;": f":{ports[0]};",
        ":8502;": f":{ports[1]};",
        "/etc/nginx/pmcore.passwords": f"{folder}/passwords",
        "/var/log/nginx/pmcore.log": f"{folder}/access.log",
    }.items():
        assert deployed in site
        site = site.replace(deployed, here)
    (folder / "passwords").write_text("{username}:{{PLAIN}}{password}\n".format(**PASSWORD))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    buffers = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log {folder}/error.log info;\n"
        f"events {{}} http {{ access_log off; {buffers}\n{site} }}"
    )
    running = Server([program("nginx"), "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"], port)
    # With a file in the place of each folder, a request that needs a temporary file fails.
    for kind in kinds:
        (folder / kind).rmdir()
        (folder / kind).touch()
    return running


def logs(folder):
    return (folder / "access.log").read_text() + (folder / "error.log").read_text()


def ask(port, method, address, body=None, password=PASSWORD["password"], **headers):
    secret = base64.b64encode(f"{PASSWORD['username']}:{password}".encode()).decode()
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
        client.request(method, address, body, {"Authorization": f"Basic {secret}", **headers})
        answer = client.getresponse()
        if body:
            time.sleep(0.3)  # A slow reader is what makes nginx put a download aside.
        return answer.status, answer.read()


def test_uploads_and_downloads_never_touch_the_disk(program, tmp_path):
    class Echo(BaseHTTPRequestHandler):
        def do_PUT(self):
            content = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(content)

    with ThreadingHTTPServer(("127.0.0.1", 0), Echo) as echo:
        threading.Thread(target=echo.serve_forever, daemon=True).start()
        with nginx_before([echo.server_port] * 2, program, tmp_path) as nginx:
            status, content = ask(nginx.port, "PUT", "/pmcore/file", bytes(30_000_000))
        echo.shutdown()
    assert (status, len(content)) == (200, 30_000_000)


def test_no_log_holds_the_key_of_a_link_when_requests_fail(program, tmp_path):
    with nginx_before([free_port(), free_port()], program, tmp_path) as nginx:
        for name in ("plant", "own", "study"):
            link = f"/pmcore/?{name}=5ec2e7"
            assert ask(nginx.port, "GET", link, password="wrong")[0] == 401
            assert ask(nginx.port, "GET", link)[0] == 502
            assert ask(nginx.port, "GET", "/favicon.ico", Referer=nginx.url + link)[0] == 404
    assert " 502 " in logs(tmp_path)
    assert "5ec2e7" not in logs(tmp_path)


def test_two_replicas_carry_a_whole_visit_and_outlast_the_loss_of_one(
    browser, program, replicas, new_screen, tmp_path
):
    with nginx_before([replica.port for replica in replicas], program, tmp_path) as nginx:
        url = f"{nginx.url}/pmcore"
        for address in ("", "interval", "_stcore/stream", "_stcore/health"):
            assert ask(nginx.port, "GET", f"/pmcore/{address}", password="wrong")[0] == 401

        screen = new_screen(url, http_credentials=PASSWORD)
        screen.open()
        (cookie,) = [each for each in screen.page.context.cookies() if each["name"] == "pmcore_keys"]
        assert (cookie["httpOnly"], cookie["sameSite"], cookie["path"]) == (True, "Lax", "/pmcore")
        screen.click("Add your data")
        # Over the 1 MB that nginx allows by default.
        header, *rows = six_parts(10).content.decode().splitlines()
        padded = [f"{header},Remark", *(f"{row},{'x' * 20_000}" for row in rows)]
        screen.upload(("parts.csv", "\n".join(padded).encode()))
        screen.expect("Read 6 parts with 60 failures")
        screen.fill("Failure cost", 9000)
        screen.fill("Service cost", 800)
        screen.click("See the decisions")
        total = re.search(r"Saves about .*?\)", screen.text())[0]
        report = screen.download("Download the report").read_text(encoding="utf-8")
        assert all(name in report for name in SIX)

        screen.follow("Save and report")
        screen.click("Make a link to view")
        link = screen.main.locator("code").first.inner_text()
        assert link.startswith(f"{url}/?plant=")

        (used,) = [replica for replica in replicas if f":{replica.port} " in logs(tmp_path)]
        # The open page finds the other replica by itself, and goes on with its plant.
        with screen.running(90):
            used.process.kill()
        screen.fill("Name of the plant", "North works")
        colleague = new_screen(url, http_credentials=PASSWORD)
        colleague.open(link)
        colleague.expect("North works")
        colleague.expect(total)
        assert link.partition("=")[2] not in logs(tmp_path)
