import asyncio
import re

from starlette.requests import Request
from starlette.responses import Response

from pmcore.plant.database import Database
from pmcore.plant.desk import Desk
from pmcore.shell import cookie
from tests.plant_cases import six_parts

HELD = f"pmcore_keys={'a' * 32}.{'b' * 32}"


def cookie_set(query="", method="GET", **headers):
    async def page(_):
        return Response()

    sent = [(name.encode(), value.encode()) for name, value in ({"accept": "text/html"} | headers).items()]
    scope = {"type": "http", "method": method, "path": "/", "query_string": query.encode(), "headers": sent}
    return asyncio.run(cookie.renew(Request(scope), page)).headers.get("set-cookie")


def test_a_new_browser_gets_a_key_of_its_own_that_no_script_reads():
    assert re.fullmatch(r"pmcore_keys=\w{32}; HttpOnly; Max-Age=34560000; SameSite=lax", cookie_set())
    assert cookie_set() != cookie_set()
    assert cookie_set(**{"x-forwarded-proto": "https"}).endswith("; Secure")


def test_held_keys_are_renewed_and_only_by_a_page():
    assert cookie_set(cookie=HELD).startswith(f"{HELD}; HttpOnly; Max-Age=34560000")
    assert cookie_set(method="POST") is cookie_set(accept="*/*") is None


def test_a_link_adds_its_key_only_if_that_owns_a_plant(data_folder):
    desk = Desk(Database(data_folder), [])
    desk.add_file(six_parts())
    assert cookie_set(f"own={desk.keys[0]}", cookie=HELD).startswith(f"{HELD}.{desk.keys[0]};")
    assert cookie_set(f"own={'c' * 32}", cookie=HELD).startswith(f"{HELD};")
