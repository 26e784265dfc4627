"""Draws figures in other processes.

vl-convert holds Python's lock while it works, which would stop every visitor's page, and it never
gives its memory back. Specifications and pictures go through a pipe, never to disk.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from workbench.errors import NoRoom, WorkbenchError
from workbench.runtime import memory
from workbench.runtime.limits import MEGABYTE

IDLE_SECONDS = 300
# Vega remembers every shape that it has drawn, so a busy process is replaced now and then.
MOST_JOBS = 200
_SCRIPT = Path(__file__).with_name("renderer_worker.py")
_ROOM = 120 * MEGABYTE, "Drawing a figure"
_SMALLEST_CHART = '{"data": {"values": []}, "mark": "bar", "title": "A"}'


class Renderer:
    """One process, which starts when it is needed and draws one figure at a time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._idle: threading.Timer | None = None
        self._jobs = self._parent = 0

    @property
    def pid(self) -> int | None:
        process = self._process
        return process.pid if process else None

    def call(self, function: str, text: str, **options: object) -> Any:
        """What that function of vl-convert gives."""
        with memory.room_for(*_ROOM), self._lock:
            try:
                answer, problem = self._exchange((function, text, options))
            except BaseException as error:
                # Half an exchange would leave the next one with this one's answer.
                self._end()
                if not isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                    raise
                problem = "the program that draws it stopped, perhaps for lack of memory"
        if problem:
            raise WorkbenchError(f"A figure could not be drawn: {problem.splitlines()[0]}.")
        return answer

    def rest(self) -> bool:
        """Ends the process unless it is at work, and says whether that freed anything."""
        if not self._lock.acquire(blocking=False):
            return False
        try:
            return self._end()
        finally:
            self._lock.release()

    def _exchange(self, request: object) -> Any:
        process = self._running()
        assert process.stdin and process.stdout
        self._jobs += 1
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        reply = pickle.load(process.stdout)
        if self._idle:
            self._idle.cancel()
        self._idle = threading.Timer(IDLE_SECONDS, self.rest)
        self._idle.daemon = True
        self._idle.start()
        return reply

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._parent != os.getpid():  # a fork must not share the pipes
            self._process, self._parent = None, os.getpid()
        if self._process and (self._jobs >= MOST_JOBS or self._process.poll() is not None):
            self._end()
        if self._process is None:
            self._jobs = 0
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(_SCRIPT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
            memory.helpers.add(self._process.pid)
        return self._process

    def _end(self) -> bool:
        process, self._process = self._process, None
        if process:
            memory.helpers.discard(process.pid)
            with suppress(OSError), process:
                process.kill()
        return process is not None


_vectors, _pixels = Renderer(), Renderer()
memory.before_refusing(_vectors.rest)
memory.before_refusing(_pixels.rest)


def svg_of(spec: str) -> str:
    return str(_vectors.call("vegalite_to_svg", spec, allowed_base_urls=[]))


def png_of(svg: str, scale: float = 1) -> bytes:
    """Beside the next figure's SVG, where there is memory for a second process."""
    renderer = _vectors if memory.is_scarce() else _pixels
    return bytes(renderer.call("svg_to_png", svg, scale=scale))


def warm_up() -> None:
    """Starting takes about a second, which can pass before anyone waits for a figure."""

    def draw() -> None:
        with suppress(WorkbenchError, NoRoom):  # the download will say so
            png_of(svg_of(_SMALLEST_CHART))

    if _vectors.pid is None:
        threading.Thread(target=draw, daemon=True).start()
