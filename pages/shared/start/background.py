"""Starts the process that compiles ahead of need, after an install.

A thread would not do: Numba compiles one function at a time in a process, and holds the interpreter lock for
most of it. The other process fills the cache on disk, where the server looks before it compiles anything.
"""

import os
import subprocess
import sys
import threading

from netdesign_core.compiled import completion_mark
from netdesign_core.resources import APP_FOLDER

_first_call = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


def start() -> None:
    """Only the first call does anything."""
    global _process
    if not _first_call.acquire(blocking=False) or os.environ.get("NETDESIGN_COMPILE_AHEAD") == "0":
        return
    mark = completion_mark()
    if mark is None or mark.exists():
        return
    path = os.pathsep.join(filter(None, [str(APP_FOLDER), os.environ.get("PYTHONPATH")]))
    try:
        _process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pages.shared.start.compiler", str(mark)],
            stdin=subprocess.PIPE,  # It closes however the server ends, and the other process then ends too.
            env=os.environ | {"PYTHONPATH": path, "NETDESIGN_THREADS": "1"},
            creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
        )
    except OSError:  # Then each kernel is compiled when it is first needed.
        return
    if sys.platform != "win32":
        os.setpriority(os.PRIO_PROCESS, _process.pid, 19)
    threading.Thread(target=_process.wait, daemon=True).start()


def is_running() -> bool:
    return _process is not None and _process.returncode is None
