"""A download button that shows its progress while the file is made."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from netdesign_core.errors import InputError
from netdesign_core.runner import Progress
from netdesign_core.text.assignments import without_flags
from pages.shared.state.work import NeedsApproval, Work
from pages.shared.widgets.show import escape_markdown

_WRITING = "Writing the file"
_POLL_SECONDS, _QUIET_SECONDS = 0.1, 0.8
_PATIENCE_SECONDS = 5  # For the browser to ask for the file.
_TIMEOUT_SECONDS = 175  # Streamlit's page gives up on a file after three minutes.


class _Job:
    """Streamlit makes the file on a thread that cannot draw, so that thread leaves its progress here."""

    def __init__(self, work: Work, make: Callable[[Work], bytes | str]) -> None:
        self._work, self._make = replace(work.detached(), status=self), make
        self.has_begun, self.has_ended = False, threading.Event()
        self.activity, self.done, self.problem = _WRITING, 0.0, ""

    def run(self) -> bytes | str:
        self.has_begun, self.problem = True, ""
        self.has_ended.clear()
        try:
            return self._make(self._work)
        except InputError as error:
            self.problem = without_flags(str(error))
            raise
        except NeedsApproval:
            self.problem = "This file needs a long comparison. Run it on Compare or Simulate first."
            raise
        finally:
            self.has_ended.set()

    def reporter(self, activity: str) -> Progress:
        def report(done: float) -> None:
            self.activity, self.done = activity, min(max(done, 0.0), 1.0)

        return report

    def clear(self) -> None:
        self.activity = _WRITING


def download(
    work: Work, label: str, make: Callable[[Work], bytes | str], file_name: str, **options: Any
) -> None:
    """`make` gets the study as it is now, but only once the button is pressed."""
    _button(_Job(work, make), label, file_name, options)


@st.fragment
def _button(job: _Job, label: str, file_name: str, options: dict[str, Any]) -> None:
    if not st.download_button(label, job.run, file_name, icon=":material/download:", **options):
        return
    bar, began = st.empty(), time.monotonic()
    while not job.has_ended.wait(_POLL_SECONDS):
        waited = time.monotonic() - began
        if waited > _PATIENCE_SECONDS and not job.has_begun:
            break
        if waited > _QUIET_SECONDS:
            bar.progress(job.done, f"{job.activity}…")
    job.has_begun = False
    job.has_ended.clear()
    bar.empty()
    if job.problem:
        st.error(escape_markdown(job.problem))
    elif time.monotonic() - began > _TIMEOUT_SECONDS:
        st.info("The figures are ready now. Press the button again to get the file.")
