"""Widgets that show a value from the workspace, and hand changes back to it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.precision import ESTIMANDS
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.visit import workspace
from pages.shared.widgets.show import explain


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    on_change: Callable[[Any], None],
    key: str = "",
    **options: Any,
) -> None:
    """The workspace is the truth: a refused change, a link or an opened study all show in the widget."""
    key = f"{st.session_state['page']}:{key or label}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: on_change(st.session_state[key]), **options)


def choice(
    label: str, labels: Mapping[Any, str], value: Any, on_change: Callable[[Any], None], **options: Any
) -> None:
    # Streamlit takes None to mean that nothing is chosen, so the widget deals in labels.
    values = {text: item for item, text in labels.items()}
    bound(
        st.selectbox,
        label,
        labels[value],
        lambda text: on_change(values.get(text, value)),
        options=list(values),
        **options,
    )


def setting(widget: Callable[..., Any], label: str, name: str, term: str, **options: Any) -> None:
    space = workspace()
    value = getattr(space.settings.model if hasattr(space.settings.model, name) else space.settings, name)
    kind = type(options.get("min_value", value))
    bound(
        widget,
        label,
        kind(value),
        lambda new: space.change(**{name: new}),
        key=name,
        help=explain(term),
        **options,
    )


def uploader(label: str, on_upload: Callable[[Upload], None], key: str, **options: Any) -> None:
    """Hands the file over and empties itself, so that it never shows a file that is not the one in use."""
    key = f"upload_{key}_{st.session_state.setdefault('uploads', 0)}"

    def receive() -> None:
        if file := st.session_state[key]:
            run_later("Reading the file", partial(on_upload, Upload(file.name, file.getvalue())))
            st.session_state["uploads"] += 1

    st.file_uploader(label, key=key, on_change=receive, **options)


def pick_effect(default: str) -> str:
    labels = {name: effect.label for name, effect in ESTIMANDS.items()}
    help_text = explain(*labels.values())
    picked = st.segmented_control(
        "Effect", list(labels), default=default, required=True, format_func=labels.__getitem__, help=help_text
    )
    return picked or default


def pick_arm(arm_names: tuple[str, ...]) -> int:
    if len(arm_names) == 2:
        return 1
    return st.selectbox(
        "Arm, against control",
        range(1, len(arm_names)),
        format_func=arm_names.__getitem__,
        width=220,
        help=explain("Arm"),
    )
