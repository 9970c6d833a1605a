"""A visitor without a browser: it speaks Streamlit's websocket protocol and times the server's answers."""

import http.client
import secrets
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

_PATIENCE = 120


class Control(NamedTuple):
    """`kind` is the name of a widget or "tabs", and `proto` is Streamlit's description of it."""

    kind: str
    proto: Any
    fragment: str


class Visitor:
    """Each action returns its seconds, from sending it until the last of the page has arrived."""

    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._address = self._page_hash = self._query = self._session = ""
        self.texts: list[str] = []
        self.controls: dict[str, Control] = {}
        self.tabs: dict[str, list[str]] = {}
        self.errors: list[str] = []
        self._opened: dict[str, str] = {}
        self._tabs_at: dict[tuple[int, ...], str] = {}

    def open(self, address: str) -> float:
        self._address, _, self._query = address.partition("?")
        self._page_hash, self._opened = "", {}
        return self._run(ClientState())

    def upload(self, name: str, content: bytes) -> float:
        """Drop a file on the page's first field for one."""
        key = next(key for key, control in self.controls.items() if control.kind == "file_uploader")
        file_id, start = secrets.token_hex(8), time.perf_counter()
        head = f'--{file_id}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        with closing(http.client.HTTPConnection(*self._socket.remote_address)) as client:
            client.request("GET", "/_stcore/health")
            with client.getresponse() as answer:
                cookie = answer.headers["Set-Cookie"].partition(";")[0]
                answer.read()
            headers = {
                "Cookie": cookie,
                "X-Xsrftoken": cookie.partition("=")[2],
                "Content-Type": f"multipart/form-data; boundary={file_id}",
            }
            body = b"".join([head.encode(), content, f"\r\n--{file_id}--\r\n".encode()])
            client.request("PUT", f"/_stcore/upload_file/{self._session}/{file_id}", body, headers)
            if (status := client.getresponse().status) != 204:
                raise ConnectionError(f"the upload got status {status}")
        file = {"file_id": file_id, "name": name, "size": len(content)}
        self._set(key, file_uploader_state_value={"uploaded_file_info": [file]})
        return time.perf_counter() - start

    def sees(self, words: str) -> bool:
        return any(words in text for text in self.texts)

    def open_tab(self, key: str, label: str) -> float:
        self._opened[key] = label
        return self._set(key, string_value=label)

    def enter(self, key: str, value: float) -> float:
        return self._set(key, string_value=f"{value:.6f}")

    def slide(self, key: str, share: float) -> float:
        """Move a slider to the step nearest to a share of its length."""
        slider = self.controls[key].proto
        steps = round(share * ((slider.max - slider.min) // slider.step))
        if slider.options:
            return self._set(key, string_array_value={"data": [slider.options[steps]]})
        return self._set(key, double_array_value={"data": [slider.min + steps * slider.step]})

    def _set(self, key: str, **value: Any) -> float:
        control = self.controls[key]
        state = ClientState(fragment_id=control.fragment)
        # A browser sends every widget's value with each action. Without its own, a tab would close.
        for tabs, opened in self._opened.items():
            if tabs != key and tabs in self.controls:
                state.widget_states.widgets.add(id=self.controls[tabs].proto.id, string_value=opened)
        state.widget_states.widgets.add(id=control.proto.id, **value)
        return self._run(state)

    def _run(self, state: ClientState) -> float:
        state.page_name, state.page_script_hash = self._address, self._page_hash
        state.query_string = self._query
        if not state.fragment_id:
            self.controls, self.tabs, self._tabs_at, self.texts = {}, {}, {}, []
        start = time.perf_counter()
        self._socket.send(BackMsg(rerun_script=state).SerializeToString())
        while True:
            message = ForwardMsg.FromString(self._socket.recv(_PATIENCE, decode=False))
            if message.delta.HasField("add_block"):
                self._note_block(message)
            elif message.delta.HasField("new_element"):
                self._note_element(message)
            elif message.HasField("new_session"):
                self._session = message.new_session.initialize.session_id
            elif message.HasField("navigation"):
                self._page_hash = message.navigation.page_script_hash
            elif message.HasField("script_finished"):
                if message.script_finished == ForwardMsg.FINISHED_WITH_COMPILE_ERROR:
                    self.errors.append("the script did not compile")
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return time.perf_counter() - start

    def _note_block(self, message: ForwardMsg) -> None:
        block, place = message.delta.add_block, tuple(message.metadata.delta_path)
        if block.tab_container.id:
            key = self._tabs_at[place] = self._note("tabs", block.tab_container, message)
            self.tabs[key] = []
        elif block.HasField("tab") and place[:-1] in self._tabs_at:
            self.tabs[self._tabs_at[place[:-1]]].append(block.tab.label)

    def _note_element(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if kind in ("slider", "text_input", "file_uploader"):
            self._note(kind, getattr(element, kind), message)
        elif kind in ("heading", "markdown"):
            self.texts.append(getattr(element, kind).body.replace("\\", ""))
        elif kind == "exception" or element.alert.format == Alert.ERROR:
            self.errors.append(element.alert.body or "an exception")

    def _note(self, kind: str, proto: Any, message: ForwardMsg) -> str:
        key: str = proto.id.split("-", 2)[-1]
        self.controls[key] = Control(kind, proto, message.delta.fragment_id)
        return key


@contextmanager
def visiting(port: int, **options: Any) -> Iterator[Visitor]:
    """A new visitor of the server at this port of loopback."""
    url = f"ws://127.0.0.1:{port}/_stcore/stream"
    with connect(url, max_size=None, open_timeout=_PATIENCE, proxy=None, **options) as socket:
        yield Visitor(socket)
