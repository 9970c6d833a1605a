"""Two habits of Streamlit that no option turns off. Each has a test that shows whether it is still needed."""

import threading

from cachetools import TTLCache, cached
from streamlit import net_util
from streamlit.runtime.media_file_manager import MediaFileManager

_SECONDS_TO_FETCH = 30


def stay_off_the_internet() -> None:
    """Streamlit asks a public service for this computer's address when a proxy drops the Host header."""
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


def keep_downloads_until_fetched() -> None:
    """Streamlit sweeps after every visitor's every run, and two sweeps drop a file just made for a download.

    In a full room that is sooner than the browser can fetch it, so the sweeps are spaced out.
    """
    seldom = cached(TTLCache(maxsize=1, ttl=_SECONDS_TO_FETCH), lock=threading.Lock())
    MediaFileManager.remove_orphaned_files = seldom(MediaFileManager.remove_orphaned_files)  # type: ignore[method-assign]
