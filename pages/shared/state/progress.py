"""The progress bar and its Cancel button. Updating the bar also lets Streamlit stop a run."""

import time
from collections.abc import Callable
from typing import Protocol

import streamlit as st

from netdesign_core.compiled import is_compiling
from netdesign_core.runner import Progress
from pages.shared.state.workspace import Workspace

_QUIET_SECONDS = 0.8


class Cancelled(Exception):
    """The user cancelled, and has not changed anything since."""


def run_later(activity: str, action: Callable[[], None]) -> None:
    """For a callback's slow work. A spinner drawn in the callback would make the browser rebuild the page."""
    st.session_state["pending"] = (activity, action)


class Status(Protocol):
    """Where work reports how far it has got."""

    def reporter(self, activity: str) -> Progress: ...
    def clear(self) -> None: ...


class ProgressBar:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._slot = st.container(key="status").empty()
        self._bar: st.delta_generator.DeltaGenerator | None = None
        self._began = time.monotonic()
        self._shown = 0

    def run_pending(self) -> None:
        if pending := st.session_state.get("pending"):
            activity, action = pending
            with self._slot, st.spinner(f"{activity}…"):
                action()
                if st.session_state.get("pending") is pending:
                    del st.session_state["pending"]

    def reporter(self, activity: str) -> Progress:
        if self._space.stopped == (self._space.network, self._space.settings):
            raise Cancelled

        def report(done: float) -> None:
            if time.monotonic() - self._began < _QUIET_SECONDS:
                return
            if self._bar is None:
                self._shown += 1
                row = self._slot.container(
                    horizontal=True, vertical_alignment="center", key=f"working_{self._shown}"
                )
                self._bar = row.empty()
                row.button("Cancel", on_click=self._cancel, key=f"cancel_{self._shown}")
            text = "Compiling for this machine. This happens only once." if is_compiling() else f"{activity}…"
            self._bar.progress(min(max(done, 0.0), 1.0), text)

        return report

    def clear(self) -> None:
        if self._bar is not None:
            self._slot.empty()
            self._bar = None

    def _cancel(self) -> None:
        self._space.stopped = (self._space.network, self._space.settings)
