import asyncio
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.requests import Request

from workbench import memory
from workbench.ui import upload_parser

CONTENT = b"1,2\n" * 3_000_000


def received():
    upload_parser.install()
    head = b'--cut\r\nContent-Disposition: form-data; name="file"; filename="t.csv"\r\n\r\n'

    async def receive():
        return {"type": "http.request", "body": head + CONTENT + b"\r\n--cut--\r\n"}

    async def read():
        headers = [(b"content-type", b"multipart/form-data; boundary=cut")]
        async with Request({"type": "http", "headers": headers}, receive).form() as form:
            return await form["file"].read()

    # In a thread of its own, because the browser tests keep an event loop running in this one.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, read()).result()


def test_a_large_upload_never_touches_the_disk(monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("written to disk"))
    memory.switch_on()
    assert received() == CONTENT
    assert not memory._promised


def test_an_upload_with_no_room_is_replaced_by_the_reason(monkeypatch):
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1")
    memory.switch_on()
    assert received().startswith(upload_parser.REFUSED + b"This upload needs about")
