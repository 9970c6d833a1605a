"""The dashboard in a real browser, worked as a user works it."""

import re
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE = 90
# How long an action may take to ask for a run, before it is taken to need none.
REACTION = 3

expect.set_options(timeout=PATIENCE * 1000)


class Screen:
    """Each action waits for the run that it causes. Labels are parts of the text, or regular expressions.

    The page's own sign that it is running can be stale, so runs are followed on the websocket.
    `faults` collects the exceptions that were shown and the requests meant for other hosts.
    """

    def __init__(self, page, url, folder):
        self.page, self.url, self.folder = page, url, folder
        self.main = page.get_by_test_id("stMain")
        self.faults = []
        self._runs_asked, self._running = 0, False
        page.set_default_timeout(PATIENCE * 1000)
        page.on("websocket", self._listen)
        page.context.on("request", self._asked)

    def open(self, address=""):
        """Load an address, or a whole link, as a new visit."""
        with self.running(PATIENCE):
            self.page.goto(address if "://" in address else f"{self.url}/{address}")

    def refresh(self):
        with self.running(PATIENCE):
            self.page.reload()

    def follow(self, title):
        with self.running():
            self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()

    def upload(self, file, label=""):
        """`file` is a path, or a name and its bytes."""
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        with self.running(PATIENCE):
            self._widget("stFileUploader", label).locator("input[type=file]").set_input_files(file)

    def fill(self, label, value):
        field = self._widget(re.compile("^st(NumberInput|TextInput|TextArea)$"), label)
        with self.running():
            box = field.locator("input, textarea")
            box.fill(str(value))
            box.blur()

    def slide(self, label, steps):
        handle = self._widget("stSlider", label).get_by_role("slider")
        for _ in range(abs(steps)):
            with self.running():
                handle.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def click(self, name):
        with self.running():
            self.page.get_by_role("button", name=name).first.click()

    def tab(self, name):
        with self.running():
            self.main.get_by_role("tab", name=name).first.click()

    def pick(self, words):
        """Click a radio option, a checkbox or a segment."""
        with self.running():
            self.main.locator("label:has(input), button").filter(has_text=words, visible=True).first.click()

    def select(self, label, option):
        box = self._widget(re.compile("^st(Selectbox|MultiSelect)$"), label).get_by_role("combobox")
        # The list closes when the page scrolls, so the scrolling comes first.
        box.evaluate("box => box.scrollIntoView({block: 'center', behavior: 'instant'})")
        self.page.wait_for_timeout(300)
        box.click()
        with self.running():
            self.page.get_by_role("option", name=option).first.click()

    def expand(self, label):
        with self.running(0.5):
            self.main.locator("summary").filter(has_text=label).first.click()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        path = self.folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def text(self):
        return self.main.inner_text()

    def card(self):
        return self.main.locator('[data-testid="stVerticalBlock"]:has(> div > div > .card)').first

    def headline(self):
        return self.main.locator("h2").first.inner_text()

    def metric(self, label):
        return self._widget("stMetric", label).get_by_test_id("stMetricValue").inner_text()

    def expect(self, words):
        expect(self.main).to_contain_text(words, use_inner_text=True)

    def expect_no(self, words):
        expect(self.main).not_to_contain_text(words, use_inner_text=True)

    def expect_chart(self, words=""):
        chart = self.main.locator(".js-plotly-plot:has(.main-svg)").filter(has_text=words, visible=True).first
        expect(chart).to_be_visible()
        return chart

    @contextmanager
    def running(self, reaction=REACTION):
        """Wait, after the block, for the run that it started to be drawn."""
        asked = self._runs_asked
        yield
        self._wait_for(lambda: self._runs_asked > asked, reaction)
        assert self._wait_for(lambda: not self._running, PATIENCE), "the page is still running"
        self.page.wait_for_timeout(100)
        self.page.wait_for_selector('[data-test-script-state="notRunning"]')
        expect(self.page.locator('[data-stale="true"]:visible, [data-testid="stSkeleton"]')).to_have_count(0)
        assert not self.faults, self.faults

    def _wait_for(self, condition, seconds):
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            self.page.wait_for_timeout(25)
        return condition()

    def _widget(self, kind, label):
        return self.page.get_by_test_id(kind).filter(has_text=label, visible=True).first

    def _asked(self, request):
        if request.url.startswith("http") and urlsplit(request.url).netloc != urlsplit(self.url).netloc:
            self.faults.append(f"the page asked another host for {request.url}")

    def _listen(self, websocket):
        if urlsplit(websocket.url).netloc != urlsplit(self.url).netloc:
            self.faults.append(f"the page connected to {websocket.url}")
        websocket.on("framesent", self._sent)
        websocket.on("framereceived", self._received)

    def _sent(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self._runs_asked, self._running = self._runs_asked + 1, True

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("script_finished"):
            self._running = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
        elif message.delta.new_element.HasField("exception"):
            self.faults.append(f"an exception on {self.page.url}; the server's log has the traceback")
