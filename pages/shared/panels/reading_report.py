"""How an upload was read, with each guess open to correction."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from netdesign_core.cache import remember
from netdesign_core.network.reading import FORMS, ReadOptions, peek
from netdesign_core.network.reading.places.radius import tidy_radius
from netdesign_core.options import Codes
from netdesign_core.text.tables import as_html
from netdesign_core.wording import counted
from pages.shared.state.progress import run_later
from pages.shared.state.source import Upload
from pages.shared.state.study_work import cache_key
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar"}
_NODES = {"people": "The people", "groups": "The groups", "all": "All of them"}
_COLUMN_OPTIONS = ("source", "target", "ticks", "weight", "latitude", "longitude", "xy", "distance")
_MOST_COLUMNS = 30
_SWITCHES = (
    (
        "respondents_only",
        "Keep respondents only",
        "This leaves out people who are named but have no row of their own.",
    ),
    (
        "fix_spelling",
        "Use the respondents' spelling",
        'This reads "Chloe Chenn" as the respondent "Chloe Chen".',
    ),
    ("keep_incomplete", "Keep as a unit without links", "This keeps the unit in a row that names only one."),
    (
        "merge_similar",
        "Merge ids that differ only in case, spacing or a final dot",
        'This reads "Ann Lee" and "ann  lee" as one unit.',
    ),
)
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


def reading_questions(space: Workspace) -> None:
    """Shows the first open question. Its answer may well settle the others."""
    if not (questions := space.open_questions):
        return
    question, more = questions[0], len(questions) - 1
    show.question(f"{question.doubt} ({counted(more, 'more question')} to come.)" if more else question.doubt)
    for_radius = asks_radius(space)
    if for_radius:
        _radius(space)
    with st.container(horizontal=True):
        for place, (label, options) in enumerate(question.answers):
            if (space.source.upload or "units_id" in options) and "radius" not in options:
                st.button(
                    show.escape_markdown(label),
                    key=f"answer_{place}",
                    type="secondary" if place else "primary",
                    on_click=_answer,
                    args=(space, options),
                )
        if not (for_radius and space.source.reading and space.source.reading.options.radius is None):
            st.button("Carry on as it is", on_click=space.accept, args=(question,))


def asks_radius(space: Workspace) -> bool:
    answers = [options for question in space.open_questions[:1] for _, options in question.answers]
    return space.source.upload is not None and any("radius" in options for options in answers)


def radius_choice(space: Workspace) -> None:
    """Keeps the radius on show once its question is answered."""
    if space.source.reading and space.source.reading.options.radius is not None and not asks_radius(space):
        _radius(space)


def _radius(space: Workspace) -> None:
    upload, reading = space.source.upload, space.source.reading
    if upload is None or reading is None or (radii := reading.radii) is None:
        return

    def link(typed: float | None) -> None:
        space.read(replace(upload, options=replace(upload.options, radius=typed and tidy_radius(typed))))
        space.refused = None  # Too large a radius is no fault of the file.

    radius = reading.options.radius
    with st.container(horizontal=True, gap="medium"):
        bound(
            st.number_input,
            f"Radius, in {radii.unit_name}",
            None if radius is None else float(radius),
            lambda typed: run_later("Linking the places", partial(link, typed)),
            key="radius",
            value=None,
            min_value=0.0,
            step=float(min(radii.mean_neighbours, default=1)),
            format="%g",
            placeholder="Type it and press Enter",
            width=240,
            help="Places within this distance of each other are neighbours. Choose the farthest that you"
            " expect the treatment to reach.",
        )
        means = {radii.length(each): [f"{mean:,.1f}"] for each, mean in radii.mean_neighbours.items()}
        table = pd.DataFrame({"Radius": ["Mean neighbours"]} | means)
        st.html(f'<div class="nd-table">{as_html(table, 1)}</div>', width="content")


def _answer(space: Workspace, options: dict[str, Any]) -> None:
    if "units_id" in options:
        with space.attempt():
            space.join_table(space.source.units, **space.source.units_choices | options)
    elif space.source.upload:
        _reread(space, space.source.upload, **options)


def peeked(upload: Upload) -> tuple[pd.DataFrame, tuple[str, ...]]:
    return remember(("peek", cache_key(upload)), lambda: peek(upload.data, upload.name, upload.options))


def reading_report(space: Workspace) -> None:
    source, reading = space.source, space.source.reading
    if refused := space.refused:
        with st.expander(f"Say how to read {show.escape_markdown(refused.name)}", expanded=True):
            _choices(space, refused, refused.options, peeked(refused)[1])
            st.button("Give up on this file", on_click=setattr, args=(space, "refused", None))
    notes = [
        getattr(note, "doubt", note) for note in source.network.notes if note not in space.open_questions
    ]
    if reading is None or source.upload is None:
        show.notes(notes if source.units or source.origin.kind == "file" else ())
        return

    show.heading("How the file was read")
    show.notes(notes)
    if not refused:
        is_in_doubt = bool(space.open_questions) and not asks_radius(space)
        is_open = is_in_doubt or replace(source.upload.options, radius=None) != ReadOptions()
        with st.expander("Change how it is read", expanded=is_open):
            _choices(space, source.upload, reading.options, reading.sheets)
    if reading.options.form in ("places", "units"):  # These files list no links to merge or drop.
        return
    show.table(
        pd.DataFrame([reading.counts]).rename(columns=str.capitalize),
        "merged_or_dropped",
        0,
        "This table counts what was merged or dropped.",
    )


def first_rows(space: Workspace) -> None:
    reading = space.source.reading
    if reading and len(rows := reading.preview.iloc[:, :_MOST_COLUMNS]):
        show.table(
            rows, "first_rows", rows.shape[1], "These are the first rows of the file, as they were read."
        )


def _reread(space: Workspace, upload: Upload, **changes: Any) -> None:
    # Columns chosen for one way of cutting up the file mean nothing in another.
    recut = not changes.keys().isdisjoint(("sheet", "header", "separator", "encoding"))
    stale = list(_COLUMN_OPTIONS) if recut or "form" in changes else []
    if recut:
        stale += ["within", "unused", "relation"]
    if "form" in changes and "radius" not in FORMS[changes["form"] or "places"].uses:
        stale.append("radius")
    changes = dict.fromkeys(stale) | changes
    options = replace(upload.options, **changes)
    run_later("Reading again", partial(space.read, replace(upload, options=options)))


def _choices(space: Workspace, upload: Upload, options: ReadOptions, sheets: tuple[str, ...]) -> None:
    def change(name: str, value: Any) -> None:
        _reread(space, upload, **{name: value})

    uses = FORMS[options.form or "survey"].uses
    is_text = options.encoding is not None or upload is space.refused
    menus: list[tuple[str, str, dict[Any, str], str]] = [
        (
            "form",
            "Form",
            {key: form.label for key, form in FORMS.items()},
            "Choose what one row of the file stands for. In a membership table, people who share a group are"
            " linked.",
        ),
        (
            "sheet",
            "Sheet",
            {name: name for name in sheets},
            "Choose the sheet of the workbook, or the file in the zip.",
        ),
        (
            "header",
            "First row",
            {True: "Names the columns", False: "Is data"},
            "Say whether the first row holds the names of the columns.",
        ),
        (
            "nodes",
            "Nodes that are units",
            _NODES,
            "If the file has both people and groups as nodes, choose which of them are the units.",
        ),
        (
            "separator",
            "Separator",
            _SEPARATORS,
            "Choose the character that separates the columns of a text file.",
        ),
        (
            "encoding",
            "Encoding",
            {name: name for name in _ENCODINGS},
            "Try another encoding if accented letters look wrong.",
        ),
    ]
    heeded = {"form", "sheet", *uses}
    if is_text:
        heeded |= {"encoding", "separator"} if "header" in uses else {"encoding"}
    menus = [menu for menu in menus if menu[0] in heeded]
    grid = st.columns(2)
    for place, (name, label, labels, help_text) in enumerate(menu for menu in menus if menu[2]):
        value = getattr(options, name)
        with grid[place % 2]:
            choice(
                label,
                {value: str(value)} | {None: "(automatic)"} | labels,
                value,
                partial(change, name),
                key=f"read_{name}",
                help=help_text,
            )
    if "missing" in uses:
        bound(
            st.text_input,
            "Codes that mean nobody",
            Codes().format(options.missing or ()),
            lambda text: change("missing", tuple(filter(None, Codes().parse("The codes", text))) or None),
            placeholder="999, don't know",
            help="A cell that holds one of these codes adds neither a link nor a unit.",
        )
    for name, label, help_text in (
        ("relation", "Kinds of link", "Only these kinds of link are read. Clear the box to choose again."),
        ("rename", "Names changed", "Write each change as OLD=NEW, with a semicolon between pairs."),
    ):
        if value := getattr(options, name):
            bound(
                st.text_input,
                label,
                value,
                partial(lambda own, text: change(own, text or None), name),
                help=help_text,
            )
    for name, label, help_text in _SWITCHES:
        if name in (*uses, "merge_similar") or getattr(options, name):
            bound(st.checkbox, label, getattr(options, name), partial(change, name), help=help_text)
