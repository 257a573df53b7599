"""How an upload was read, with each guess open to correction."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from netdesign_core.network.reading import FORMS, ReadOptions, peek
from netdesign_core.wording import listed
from pages.shared.state.cache import remember
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.work import cache_key
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar"}
_ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "mac-roman",
    "shift_jis",
    "gb18030",
    "big5",
    "euc-kr",
)


def reading_report(space: Workspace) -> None:
    source, reading = space.source, space.source.reading
    if refused := space.refused:
        with st.expander(f"Say how to read {show.escape_markdown(refused.name)}", expanded=True):
            columns, sheets = remember(
                ("peek", cache_key(refused)), lambda: peek(refused.data, refused.name, refused.options)
            )
            _choices(space, refused, refused.options, columns, sheets)
            st.button("Give up on this file", on_click=setattr, args=(space, "refused", None))
    if reading is None or source.upload is None:
        show.notes(space.network.notes if source.units or source.origin.kind == "file" else ())
        return

    if not space.confirmed:
        similar = () if reading.options.merge_similar else reading.similar
        _doubts(space, source.upload, reading.question, similar)
    show.heading("How the file was read")
    show.notes(note for note in space.network.notes if space.confirmed or note != reading.question)
    if not refused:
        with st.expander(
            "Change how it is read", expanded=bool(reading.question) or source.upload.options != ReadOptions()
        ):
            _choices(space, source.upload, reading.options, reading.columns, reading.sheets)
    show.table(
        pd.DataFrame([reading.counts]).rename(columns=str.capitalize),
        "merged_or_dropped",
        0,
        "What was merged or dropped.",
    )
    if len(reading.preview):
        show.table(reading.preview, "first_rows", reading.preview.shape[1], "The first rows, as read.")


def _reread(space: Workspace, upload: Upload, name: str, value: Any) -> None:
    # Columns chosen for one way of cutting up the file mean nothing in another.
    stale: dict[str, Any] = (
        {"source": None, "target": None, "weight": None}
        if name in ("form", "sheet", "header", "separator", "encoding")
        else {}
    )
    options = replace(upload.options, **stale | {name: value})
    run_later("Reading again", partial(space.read, replace(upload, options=options)))


def _doubts(
    space: Workspace, upload: Upload, question: str | None, similar: tuple[tuple[str, ...], ...]
) -> None:
    if question:
        st.warning(show.escape_markdown(question))
    if similar:
        groups = [" / ".join(f'"{unit}"' for unit in group) for group in similar]
        st.warning(
            show.escape_markdown(
                "Some ids differ only in case, spacing or a final dot, and count as different units:"
                f" {listed(groups, most=5)}."
            )
        )
    with st.container(horizontal=True):
        if similar:
            st.button(
                "Merge them", type="primary", on_click=_reread, args=(space, upload, "merge_similar", True)
            )
        st.button("It is right as it is", on_click=setattr, args=(space, "confirmed", True))


def _choices(
    space: Workspace, upload: Upload, options: ReadOptions, columns: tuple[str, ...], sheets: tuple[str, ...]
) -> None:
    names = {name: name for name in columns}
    ends = ("Person", "Group") if options.form == "membership" else ("One end", "Other end")
    menus: list[tuple[str, str, dict[Any, str], str]] = [
        (
            "form",
            "Form",
            {key: form.label for key, form in FORMS.items()},
            "What a row stands for. In a membership table, people who share a group are linked.",
        ),
        (
            "sheet",
            "Sheet",
            {name: name for name in sheets},
            "The sheet of the workbook, or the file in the zip.",
        ),
        (
            "header",
            "First row",
            {True: "Names the columns", False: "Is data"},
            "Whether the table has a header.",
        ),
        ("source", ends[0], names, "The column where a link starts, or that holds the person."),
        ("target", ends[1], names, "The column where a link ends, or that holds the group."),
        ("weight", "Weight", names and {"none": "No weights"} | names, show.explain("Weights")),
        ("separator", "Separator", _SEPARATORS, "What stands between the columns of a text file."),
        (
            "encoding",
            "Encoding",
            {name: name for name in _ENCODINGS},
            "Try another if accented letters look wrong.",
        ),
    ]
    grid = st.columns(2)
    for place, (name, label, labels, help_text) in enumerate(menu for menu in menus if menu[2]):
        value = getattr(options, name)
        with grid[place % 2]:
            choice(
                label,
                {value: str(value)} | {None: "(guess)"} | labels,
                value,
                partial(_reread, space, upload, name),
                key=f"read_{name}",
                help=help_text,
            )
    for name, label, help_text in (
        ("keep_incomplete", "Keep as a unit without links", "For a row that names only one unit."),
        (
            "merge_similar",
            "Merge ids that differ only in case, spacing or a final dot",
            'Such as "Ann Lee" and "ann  lee".',
        ),
    ):
        bound(
            st.checkbox, label, getattr(options, name), partial(_reread, space, upload, name), help=help_text
        )
