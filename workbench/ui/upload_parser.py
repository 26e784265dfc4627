"""How the web server takes in an upload: in memory, and only when there is room for it.

Streamlit has no setting for either, so Starlette's parser is replaced.
"""

import inspect
import io
import secrets
from functools import cache

from starlette import requests
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile

from workbench.errors import NoRoom
from workbench.runtime import memory
from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE
from workbench.ui.internals import or_stock_behaviour

# The page would show an HTTP error as a bare status code, so the reason arrives in the file's
# place, after this mark.
REFUSED = secrets.token_bytes(16)


def install() -> None:
    with or_stock_behaviour("a large upload passes through a temporary file, and is never refused"):
        if not hasattr(requests, "MultiPartParser"):
            raise AttributeError("requests no longer name their parser")
        requests.MultiPartParser = _guarded_parser()


@cache
def _guarded_parser() -> type:
    from starlette.datastructures import Headers
    from starlette.formparsers import MultiPartParser

    # A change shows here, once, rather than in the middle of someone's upload.
    stock = MultiPartParser(Headers(), None)  # type: ignore[arg-type]
    for name in "spool_max_size", "headers", "stream":
        getattr(stock, name)
    if not inspect.iscoroutinefunction(stock.parse) or inspect.signature(stock.parse).parameters:
        raise TypeError("the parser is called in another way")

    class Parser(MultiPartParser):
        # Any upload over 1 MB would pass through a temporary file. 0 means never.
        spool_max_size = 0

        async def parse(self) -> FormData:
            # The file is held twice for a moment. Until this reads on, it stays in the browser.
            size = 2 * int(self.headers.get("content-length") or MAX_FILE_MB.value * MEGABYTE)
            try:
                await run_in_threadpool(memory.promise, self, size, "This upload")
                return await super().parse()
            except NoRoom as problem:
                async for _ in self.stream:
                    pass
                note = io.BytesIO(REFUSED + str(problem).encode())
                return FormData([("file", UploadFile(note, filename="refused"))])
            finally:
                memory.settle(self)

    return Parser
