import asyncio
import tempfile
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from starlette import formparsers, requests
from starlette.requests import Request
from streamlit.testing.v1 import AppTest

from workbench.runtime import memory
from workbench.ui import departures, internals, upload_parser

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


@pytest.mark.parametrize("missing", ["MultiPartParser", "spool_max_size"])
def test_without_an_internal_the_stock_parser_stays_and_the_log_says_so(
    monkeypatch, caplog, missing
):
    monkeypatch.setattr(requests, "MultiPartParser", stock := formparsers.MultiPartParser)
    monkeypatch.setattr(internals, "_reported", set())
    upload_parser._guarded_parser.cache_clear()
    with monkeypatch.context() as changed:
        changed.delattr(formparsers if missing == "MultiPartParser" else stock, missing)
        upload_parser.install()
        upload_parser.install()
    assert requests.MultiPartParser is stock
    assert caplog.text.count("passes through a temporary file") == 1


def test_an_upload_arrives_although_streamlit_cannot_be_made_to_forget_it(monkeypatch):
    def page():
        import streamlit as st

        from workbench.ui.uploads import upload

        upload("File", "file", lambda *file: st.session_state.update(taken=file))

    app = AppTest.from_function(page, default_timeout=60).run()
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    app.file_uploader[0].set_value(("t.csv", b"1,2", "text/csv")).run()
    assert not app.exception
    assert app.session_state["taken"] == ("t.csv", b"1,2")


def test_a_server_without_the_internals_is_left_to_itself(monkeypatch, caplog):
    monkeypatch.setattr(internals, "_reported", set())
    loop = SimpleNamespace(call_soon_threadsafe=lambda work: work())
    assert not departures._Watcher(object(), loop, 120).sweep(0)
    assert "freed only when a later visitor leaves" in caplog.text
