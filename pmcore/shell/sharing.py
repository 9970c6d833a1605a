"""Saved links in one browser tab: the snapshot that the address names, and those the visitor may delete."""

import re
from dataclasses import dataclass, field
from urllib.parse import urljoin

import streamlit as st

from pmcore.catalog import CATALOG
from pmcore.escaping import for_markdown
from pmcore.plant.snapshots import Receipt, configured_store
from pmcore.shell.menu import PAGES
from pmcore.study.model import Study
from pmcore.ui import show, visitor

_COOKIE = "pmcore_saved"
_RECEIPT = "[0-9a-f]{32}-[0-9a-f]{32}"
_REMEMBERED_RECEIPTS = 20


@dataclass(frozen=True)
class Link:
    """A snapshot. `delete_key` is empty unless this visitor saved it, or came by its private link."""

    id: str
    name: str
    page: str
    delete_key: str

    @property
    def url(self) -> str:
        return _url(self.page, f"study={self.id}")

    @property
    def private_url(self) -> str:
        return _url("share", f"study={self.id}&delete={self.delete_key}")


@dataclass
class _Tab:
    """The links of this visit, newest first. `linked` is the study behind the first, while that exists."""

    links: list[Link] = field(default_factory=list)
    linked: Study | None = None

    def add(self, receipt: Receipt, study: Study) -> None:
        self.links.insert(0, Link(receipt.id, study.name, _main_page(study), receipt.delete_key))
        self.linked = study


def open_linked_study() -> None:
    """Open the snapshot that the address names, and keep it in the address so that a refresh finds it.

    The address is read once a visit, so the browser's Back button never replaces the user's work.
    """
    if "links" not in st.session_state:
        tab = _Tab()
        if "study" in st.query_params:
            with show.problems():
                _open(tab, st.query_params["study"])
        st.session_state["links"] = tab
    tab = _tab()
    st.query_params.pop("delete", None)
    if tab.linked is None or tab.linked != st.session_state["saved_study"]:
        st.query_params.pop("study", None)
    elif st.query_params.get("study") != tab.links[0].id:
        st.query_params["study"] = tab.links[0].id


def links() -> list[Link]:
    return _tab().links


def is_linked(study: Study) -> bool:
    """Whether the newest link holds exactly this study."""
    return study == _tab().linked


def save(study: Study) -> None:
    _tab().add(configured_store().save(study), study)
    visitor.mark_saved(study)


def delete(link: Link) -> None:
    tab = _tab()
    configured_store().delete(Receipt(link.id, link.delete_key))
    if link == tab.links[0]:
        if tab.linked == st.session_state["saved_study"]:
            visitor.mark_saved(CATALOG.study())  # The open study stays, and is unsaved work again.
        tab.linked = None
    tab.links.remove(link)


def remember_in_browser(link: Link) -> None:
    """Keep the right to delete `link` in a cookie, so that it outlasts this visit."""
    receipt = f"{link.id}-{link.delete_key}"
    if re.fullmatch(_RECEIPT, receipt):
        st.html(
            f"""<script>{{
            const all = new Set(["{receipt}", ...document.cookie.match(/{_RECEIPT}/g) ?? []]);
            const newest = [...all].slice(0, {_REMEMBERED_RECEIPTS}).join(".");
            document.cookie = `{_COOKIE}=${{newest}}; max-age=31536000; samesite=strict`;
            }}</script>""",
            unsafe_allow_javascript=True,
        )


def _tab() -> _Tab:
    tab: _Tab = st.session_state["links"]
    return tab


def _open(tab: _Tab, snapshot_id: str) -> None:
    study = configured_store().load(snapshot_id)
    receipts = dict(text.split("-") for text in re.findall(_RECEIPT, st.context.cookies.get(_COOKIE, "")))
    tab.add(Receipt(snapshot_id, receipts.get(snapshot_id) or st.query_params.get("delete", "")), study)
    visitor.open_study(study)
    st.toast(
        for_markdown(f"Opened the saved study “{study.name}”." if study.name else "Opened a saved study.")
    )


def _main_page(study: Study) -> str:
    return next((subject.page.name for subject in CATALOG.worked_on(study)), "best_interval")


def _url(page: str, query: str) -> str:
    """Pages are siblings, so this holds under any host name and sub-path."""
    return urljoin(st.context.url or "", f"{PAGES[page].address}?{query}")
