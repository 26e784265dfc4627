"""A refused download says why. Streamlit alone would say only that it failed."""

from functools import cache
from typing import Any

from workbench.errors import NoRoom, WorkbenchError
from workbench.ui.internals import or_stock_behaviour
from workbench.ui.text import message_of


class _Witness:
    """Stands in for Streamlit's file manager during one download, and keeps the reason."""

    def __init__(self, manager: Any) -> None:
        self._manager, self.reason = manager, ""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._manager, name)

    def execute_deferred(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return self._manager.execute_deferred(*args, **kwargs)
        except Exception as failure:
            # Any other message is not meant for a visitor, and stays in the host's log.
            if isinstance(failure.__cause__, WorkbenchError | NoRoom):
                self.reason = message_of(failure.__cause__)
            raise


@cache
def explain_downloads() -> None:
    consequence = "a refused download does not say why"
    with or_stock_behaviour(consequence):
        from streamlit.runtime.backend_operation_handler import DeferredFileHandler

        stock = DeferredFileHandler.handle

        async def handle(self: Any, *args: Any, **kwargs: Any) -> Any:
            witness, handler = _Witness(None), self
            with or_stock_behaviour(consequence):
                witness = _Witness(self._get_media_file_mgr())
                handler = DeferredFileHandler(lambda: witness)  # type: ignore[arg-type, return-value]
            response = await stock(handler, *args, **kwargs)
            if witness.reason:
                with or_stock_behaviour(consequence):
                    response.error_msg = witness.reason
            return response

        DeferredFileHandler.handle = handle  # type: ignore[method-assign]
