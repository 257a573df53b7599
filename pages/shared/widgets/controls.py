"""Widgets that show a value from the workspace, and hand changes back to it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.network.reading import ReadOptions
from netdesign_core.options import Choice, ColumnName, ColumnNames, Number, Option, Switch, Whole
from netdesign_core.study.settings import SETTINGS
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.visit import workspace
from pages.shared.widgets.show import escape_markdown, explain


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    on_change: Callable[[Any], None],
    /,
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


def control(
    option: Option,
    value: Any,
    on_change: Callable[[Any], None],
    columns: Sequence[str] = (),
    *,
    label: str = "",
    key: str = "",
    **looks: Any,
) -> None:
    """The control that suits a declared setting's kind. `columns` are those that it may name."""
    kind, label = option.kind, label or option.label
    looks.setdefault("help", escape_markdown(option.help))
    looks["key"] = key or option.name
    optional = option.default is None

    def typed(text: str) -> None:
        with workspace().attempt("The setting was not changed."):
            on_change(option.parse(text) if text.strip() else option.default)

    if isinstance(kind, Switch):
        bound(st.checkbox, label, bool(value), on_change, **looks)
    elif isinstance(kind, Choice | ColumnName):
        labels: dict[Any, str] = kind.labels if isinstance(kind, Choice) else {name: name for name in columns}
        blank = {None: "(none)" if isinstance(kind, ColumnName) else "(automatic)"} if optional else {}
        choice(
            label,
            blank | labels | ({} if value in blank | labels else {value: str(value)}),
            value,
            on_change,
            **looks,
        )
    elif isinstance(kind, ColumnNames):
        offered = list(dict.fromkeys([*columns, *value]))
        looks |= {"placeholder": "None", "options": offered, "select_all": False}
        bound(st.multiselect, label, list(value), lambda names: on_change(tuple(names)), **looks)
    elif type(kind) in (Number, Whole) and isinstance(kind, Number):
        number = int if isinstance(kind, Whole) else float
        looks |= {"min_value": number(kind.low), "max_value": number(kind.high), "step": number(kind.step)}
        looks |= {"format": "%g"} if number is float else {}
        looks |= {"value": None, "placeholder": "Automatic"} if optional else {}
        bound(st.number_input, label, None if value is None else number(value), on_change, **looks)
    else:
        bound(st.text_input, label, "" if value is None else kind.format(value), typed, **looks)


def setting(name: str, **looks: Any) -> None:
    """The control for one of the workspace's settings."""
    space = workspace()
    columns = space.network.attributes.columns.tolist()
    control(
        SETTINGS[name], space.settings.value(name), lambda new: space.change(**{name: new}), columns, **looks
    )


@contextmanager
def section(label: str, name: str) -> Iterator[bool]:
    """A part of the page that folds away. Yields whether it is open, so that hidden work can be skipped."""
    space, key = workspace(), f"{st.session_state['page']}:section_{name}"
    st.session_state[key] = is_open = name in space.opened

    def toggle() -> None:
        space.opened = space.opened | {name} if st.session_state[key] else space.opened - {name}

    with st.expander(label, key=key, on_change=toggle):
        yield is_open


def uploader(label: str, kind: str, slot: str = "", form: str | None = None, **options: Any) -> None:
    """For a key of `file_kinds.KINDS`. It empties itself, and so never shows a file that is not in use.

    `form` is the form of a network's file, where the user has said it.
    """
    key = f"upload_{kind}{slot}_{st.session_state.setdefault('uploads', 0)}"

    def receive() -> None:
        if file := st.session_state[key]:
            upload = Upload(file.name, file.getvalue(), ReadOptions(form=form))
            run_later("Reading the file", partial(workspace().receive, upload, kind))
            st.session_state["uploads"] += 1
            _free(file)

    st.file_uploader(label, key=key, on_change=receive, **options)


def _free(file: Any) -> None:
    """Streamlit would hold the file until the tab closes, though the new key has dropped its widget.

    Only its private parts can free it sooner. Without them the page works, and uses more memory.
    """
    with suppress(ImportError, AttributeError, TypeError):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def pick_view(name: str, labels: Mapping[str, str], first: str = "") -> str:
    """A row of tabs, of which only the one on show is worked out."""
    space = workspace()
    view = space.views[name] if space.views.get(name) in labels else first or next(iter(labels))
    with st.container(key=f"tabs_{name}", width="content"):
        bound(
            st.segmented_control,
            "View",
            view,
            partial(space.show, name),
            key=name,
            options=list(labels),
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
            wrap=True,
        )
    return view


def pick_effect(default: str) -> str:
    return pick_view("estimand", {name: effect.label for name, effect in ESTIMANDS.items()}, default)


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
