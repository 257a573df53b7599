"""The server that `netdesign` starts: app.py, with its first page made while the browser loads."""

import asyncio
import gc
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.web.server.server_util import get_url

from netdesign_core.resources import APP_FOLDER

_imported = threading.Event()


def _get_ready() -> None:
    # Sending a file takes the interpreter lock many times, and each time would wait 5 ms for this thread.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    gc.disable()  # What the libraries make as they load is never garbage.
    try:
        from pages.shared.start import first_page
    finally:
        gc.freeze()
        gc.enable()
        _imported.set()
    first_page.prepare()
    sys.setswitchinterval(usual)


def _after_imports(inner: ASGIApp) -> ASGIApp:
    """Holds back the pages, though not their files: two threads that import one library can break it."""

    async def outer(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket" and not _imported.is_set():
            await asyncio.to_thread(_imported.wait)
        await inner(scope, receive, send)

    return outer


@asynccontextmanager
async def _lifespan(_: st.App) -> AsyncIterator[None]:
    threading.Thread(target=_get_ready, daemon=True).start()
    if "--browser" in sys.argv:
        url = get_url(st.get_option("browser.serverAddress"))
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    yield


sys.path.insert(0, str(APP_FOLDER))  # Streamlit adds only the folder of this file.
app = st.App(APP_FOLDER / "app.py", lifespan=_lifespan, middleware=[Middleware(_after_imports)])
