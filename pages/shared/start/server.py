"""The server that `netdesign` starts: app.py, with its first page made while the browser loads."""

import asyncio
import gc
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send

from netdesign_core.resources import APP_FOLDER

_imported = threading.Event()


def _get_ready() -> None:
    # Sending a file takes the interpreter lock many times, and each time would wait 5 ms for this thread.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        _make_first_page()
    except RuntimeError:  # No more threads can start once the server has been told to stop.
        if threading.main_thread().is_alive():
            raise
    finally:
        sys.setswitchinterval(usual)


def _make_first_page() -> None:
    with ExitStack() as until_made:
        gc.disable()  # What the libraries make as they load is never garbage.
        try:
            from pages.shared.start import background

            until_made.enter_context(background.first_page_first())
            from pages.shared.start import first_page
        finally:
            gc.freeze()
            gc.enable()
            _imported.set()
        work = first_page.default_work()
        first_page.work_out(work)
    if not background.is_running():  # Compiling them here would hold up the visitor's page.
        work.alternatives()  # Under τ, only Compare needs them.


def _address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host, port = st.get_option("browser.serverAddress"), st.get_option("server.port")
    return f"{scheme}://{host}:{port}/{st.get_option('server.baseUrlPath').strip('/')}".removesuffix("/")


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
        threading.Thread(target=webbrowser.open, args=(_address(),), daemon=True).start()
    yield


sys.path.insert(0, str(APP_FOLDER))  # Streamlit adds only the folder of this file.
app = st.App(APP_FOLDER / "app.py", lifespan=_lifespan, middleware=[Middleware(_after_imports)])
