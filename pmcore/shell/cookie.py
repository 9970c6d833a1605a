"""The cookie that holds the keys to a browser's plants.

The server sets it, because Safari drops a script's cookie after 7 days, and no script needs to read it.
"""

import re
import secrets
from collections.abc import Mapping
from contextlib import suppress

from starlette.concurrency import run_in_threadpool
from starlette.middleware.base import RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import Response

from pmcore.errors import InputError

KEY = "[0-9a-f]{32}"
_NAME, _MOST_KEYS = "pmcore_keys", 30
_SECONDS = 400 * 24 * 3600  # Browsers keep no cookie longer.


def keys_in(cookies: Mapping[str, str]) -> list[str]:
    """A browser's keys. The first owns the plants that it makes."""
    return re.findall(KEY, str(cookies.get(_NAME, "")))


async def renew(request: Request, call_next: RequestResponseEndpoint) -> Response:
    """Set the cookie anew with each page that a browser loads."""
    response = await call_next(request)
    is_page = request.method == "GET" and "text/html" in request.headers.get("accept", "")
    if is_page and response.status_code in (200, 304):
        response.set_cookie(
            _NAME,
            ".".join(await run_in_threadpool(_keys_after, request)),
            max_age=_SECONDS,
            path=None,  # The browser takes the page's folder, which holds behind any proxy.
            secure="https" in (request.url.scheme, request.headers.get("x-forwarded-proto")),
            httponly=True,
            samesite="lax",
        )
        response.headers["cache-control"] = "private, no-cache"
    return response


def _keys_after(request: Request) -> list[str]:
    """The keys that the browser holds or a new one, and that of a link from `pmcore plants recover`."""
    keys = keys_in(request.cookies) or [secrets.token_hex(16)]
    if re.fullmatch(KEY, key := request.query_params.get("own", "")):
        # Imported here, so that the first page is sent before the decisions are loaded.
        from pmcore.plant import database, store

        with suppress(InputError):
            keys += [key] if store.owned(database.configured_database(), [key]) else []
    first, *others = dict.fromkeys(keys)
    return [first, *others[1 - _MOST_KEYS :]]
