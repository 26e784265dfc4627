import asyncio
import importlib
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.requests import Request


def test_a_large_upload_never_touches_the_disk(monkeypatch):
    importlib.import_module("workbench.ui.uploads")
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("written to disk"))
    content = b"1,2\n" * 2_000_000
    head = b'--cut\r\nContent-Disposition: form-data; name="file"; filename="t.csv"\r\n\r\n'

    async def receive():
        return {"type": "http.request", "body": head + content + b"\r\n--cut--\r\n"}

    async def received():
        headers = [(b"content-type", b"multipart/form-data; boundary=cut")]
        async with Request({"type": "http", "headers": headers}, receive).form() as form:
            return await form["file"].read()

    # In a thread of its own, because the browser tests keep an event loop running in this one.
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(asyncio.run, received()).result() == content
