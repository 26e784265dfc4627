"""Frees what visitors held once they have left.

Streamlit keeps a closed tab's session in case it reconnects, and discards an expired one only when
some other visitor leaves. On a quiet host that may be never.
"""

import asyncio
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import streamlit as st

from workbench.runtime import memory
from workbench.ui.internals import or_stock_behaviour

_CONSEQUENCE = "a visitor's data is freed only when a later visitor leaves"
_MOST_SECONDS_BETWEEN_LOOKS = 10
_PATIENCE_SECONDS = 10
# Work that was still running lets go later, so memory is collected again after this many looks.
_COLLECTIONS = 0, 2, 8, 32
_started = threading.Lock()


def start_watching() -> None:
    """The first call starts the timer, and lets a job that lacks memory ask for a sweep."""
    if not _started.acquire(blocking=False):
        return
    with or_stock_behaviour(_CONSEQUENCE):
        from streamlit import runtime

        server = runtime.get_instance() if runtime.exists() else None
        loop = server and server._get_async_objs().eventloop
        # Streamlit's test harness runs pages without a server.
        if isinstance(loop, asyncio.AbstractEventLoop):
            watcher = _Watcher(server, loop, st.get_option("server.disconnectedSessionTTL"))
            memory.before_refusing(lambda: watcher.sweep(0))
            threading.Thread(target=watcher.run, name="departures", daemon=True).start()


class _Watcher:
    def __init__(self, server: Any, loop: asyncio.AbstractEventLoop, grace: float) -> None:
        self._server, self._loop, self._grace = server, loop, grace
        # By id, each session that has no connection, and when that was first seen.
        self._away: dict[str, tuple[Any, float]] = {}

    def run(self) -> None:
        looks_since = _COLLECTIONS[-1]
        while not self._loop.is_closed():
            time.sleep(min(_MOST_SECONDS_BETWEEN_LOOKS, max(self._grace / 4, 0.1)))
            looks_since = 0 if self.sweep(self._grace) else looks_since + 1
            if looks_since in _COLLECTIONS:
                memory.give_back_unused()
            memory.tidy()

    def sweep(self, grace: float) -> bool:
        """Ends the sessions that have been away for that many seconds. Says if there were any."""
        ended: Future[bool] = Future()

        def on_the_loop() -> None:
            found = False
            with or_stock_behaviour(_CONSEQUENCE):
                found = self._end_sessions(grace)
            ended.set_result(found)

        # The server may be busy or stopping.
        with suppress(TimeoutError, RuntimeError):
            self._loop.call_soon_threadsafe(on_the_loop)
            return ended.result(_PATIENCE_SECONDS)
        return False

    def _end_sessions(self, grace: float) -> bool:
        """Sessions may only be touched on the server's own loop."""
        sessions, now = self._server._session_mgr, time.monotonic()
        for info in sessions.list_sessions():
            self._away.setdefault(info.session.id, (info.session, now))
        self._away = {
            i: held for i, held in self._away.items() if not sessions.is_active_session(i)
        }
        due = [i for i, (_, since) in self._away.items() if now - since >= grace]
        for session_id in due:
            session, _ = self._away.pop(session_id)
            self._server.close_session(session_id)
            # One that has expired is unknown to the server, which may still refer to it.
            session.shutdown()
            session.session_state.clear()
            session._fragment_storage.clear()
        if due:
            # A finished download outlives the first of these, which `shutdown` has made.
            self._server.media_file_mgr.remove_orphaned_files()
        return bool(due)
