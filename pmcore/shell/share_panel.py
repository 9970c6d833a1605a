"""The controls of the Save and report page."""

from urllib.parse import urlsplit

import streamlit as st

from pmcore.catalog import CATALOG
from pmcore.errors import InputError
from pmcore.shell import sharing
from pmcore.study import file
from pmcore.study.model import Study
from pmcore.study.report import report_html
from pmcore.ui import show, visitor


def download_report(study: Study, page: str = "") -> None:
    def report() -> bytes:
        return report_html(study, CATALOG, page).encode()

    name = file.file_name(study, "-report.html")
    show.download("Download the report", report, name, "text/html", type="primary")


def download_study(study: Study) -> None:
    # Made now and not at the click: the study counts as saved from the click on, so nothing may fail then.
    content = file.to_bytes(study)
    st.download_button(
        "Download the study",
        content,
        file.file_name(study),
        "application/json",
        on_click=lambda: visitor.mark_saved(study),
    )
    if len(content) > file.LARGEST_MB * 2**20:
        show.cautions(
            [f"This study is over {file.LARGEST_MB} MB and will not open again. Use smaller files."]
        )


def open_file() -> None:
    # A new key after each file empties the box, so that the same file can be opened again.
    key = f"study_file:{st.session_state.setdefault('study_files_tried', 0)}"

    def opened() -> None:
        if (chosen := st.session_state[key]) is None:
            return
        st.session_state["study_files_tried"] += 1
        try:
            visitor.open_study(file.from_bytes(chosen.getvalue(), CATALOG.study))
        except InputError as error:
            st.session_state["refused_entry"] = f"“{chosen.name}” was not opened. {error}"
        else:
            st.toast("The study is open, on every page.")

    st.file_uploader("Open a study file", "json", key=key, on_change=opened, max_upload_size=file.LARGEST_MB)
    show.caption("It takes the place of the open study.")


def save_button(study: Study) -> None:
    if st.button("Save and get a link", disabled=sharing.is_linked(study)):
        with show.problems():
            sharing.save(study)
            st.rerun()


def links(study: Study) -> None:
    if st.session_state.pop("link_deleted", False):
        st.success("The link is deleted. The study stays open here.")
    for place, link in enumerate(sharing.links()):
        if place == 0 and sharing.is_linked(study):
            show.text("Send this link. It holds the study as it is now.")
        else:
            show.text(
                f"An earlier link, to “{link.name}” as it was then:" if link.name else "An earlier link:"
            )
        _copyable(link.url)
        if link.delete_key:
            _deletion(link)
    if sharing.links() and urlsplit(st.context.url or "").hostname in ("127.0.0.1", "localhost", "::1"):
        show.caption("Links to this address work only on this computer. To reach others, send the file.")


def _deletion(link: sharing.Link) -> None:
    with st.expander("Delete this link"):
        show.caption(
            "Deleting removes the saved copy for everyone, for good. This browser remembers that the link "
            "is yours. To delete it from another one, keep this private link, and send it to nobody:"
        )
        _copyable(link.private_url)
        if st.button("Delete for good", key=f"delete:{link.id}"):
            with show.problems():
                sharing.delete(link)
                st.session_state["link_deleted"] = True
                st.rerun()
    sharing.remember_in_browser(link)


def _copyable(url: str) -> None:
    st.code(url, language=None, wrap_lines=True)
