"""Starts the processes that compile ahead of need, after an install.

A thread would not do: Numba compiles one function at a time in a process, and holds the interpreter lock for
most of it. The other process fills the cache on disk, where the server looks before it compiles anything.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from netdesign_core.compiled import completion_mark
from netdesign_core.resources import APP_FOLDER
from netdesign_core.runner import thread_count

_first_call = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


@contextmanager
def first_page_first() -> Iterator[None]:
    """Meanwhile another core compiles the first page's searches, and all other compiling waits."""
    global _process
    with _first_call:
        if _missing_mark() and thread_count() > 1:
            _process = _launch([], 0)
        yield
    start()


def start() -> None:
    """Compiles everything, at the lowest priority. Only the first call does anything."""
    global _process
    if _first_call.acquire(blocking=False) and (mark := _missing_mark()):
        _process = _launch([str(mark)], getattr(subprocess, "IDLE_PRIORITY_CLASS", 0))
        if _process and sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, _process.pid, 19)


def is_running() -> bool:
    return _process is not None and _process.returncode is None


def _missing_mark() -> Path | None:
    """Returns the file that says that all is compiled, if it is still to be earned."""
    if os.environ.get("NETDESIGN_COMPILE_AHEAD") == "0":
        return None
    mark = completion_mark()
    return None if mark is None or mark.exists() else mark


def _launch(arguments: list[str], windows_priority: int) -> subprocess.Popen[bytes] | None:
    path = os.pathsep.join(filter(None, [str(APP_FOLDER), os.environ.get("PYTHONPATH")]))
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pages.shared.start.compiler", *arguments],
            stdin=subprocess.PIPE,  # It closes however the server ends, and the other process then ends too.
            env=os.environ | {"PYTHONPATH": path, "NETDESIGN_THREADS": "1"},
            creationflags=windows_priority,
        )
    except OSError:  # Then each kernel is compiled when it is first needed.
        return None
    threading.Thread(target=process.wait, daemon=True).start()
    return process
