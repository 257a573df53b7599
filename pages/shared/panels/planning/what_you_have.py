"""The first question of a plan: what does the planner have?"""

from functools import partial

import streamlit as st

from netdesign_core.network.generators import FAMILIES, GROUP_COLUMN
from netdesign_core.network.reading import describe_network_files
from netdesign_core.study.origin import Origin
from pages.shared import navigation
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_view, uploader

_EXAMPLE = "schools_synthetic"
_TABS = {
    "links": "Links",
    "membership": "People in groups",
    "places": "Places",
    "units": "A plain list",
    "numbers": "Only numbers",
}
_FILES = {
    "links": (
        "A file that says who is linked to whom",
        "A list of pairs, a survey in which people name each other, a matrix, or a network file.",
    ),
    "membership": (
        "A list of people, with each one's group",
        "One row a person, with a column such as class or village. Everyone in a group is taken to influence"
        " the others.",
    ),
    "places": (
        "A list of places",
        "One row a place, with its latitude and longitude, or its x and y. A list or a matrix of distances"
        " works too. You will choose how near two places must be to influence each other.",
    ),
    "units": (
        "A list with one row for each unit",
        "Choose this if the units do not influence each other, or if you will assign whole groups of them.",
    ),
}
# Linking everyone in larger groups is slow, and makes no difference to a trial of whole groups.
_LARGEST_FULL_GROUP, _NEIGHBOURS_IN_LARGE_GROUPS = 100, 10


def what_you_have(space: Workspace) -> None:
    show.question("What do you have?")
    tab = pick_view("have", _TABS)
    with st.container(border=True, width=640, key="controls_have"):
        if tab == "numbers":
            _numbers(space)
            return
        label, explanation = _FILES[tab]
        show.text(explanation)
        uploader(label, "network", tab, None if tab == "links" else tab, help=describe_network_files())
        if tab == "links":
            st.button("Try it on an example", on_click=_example, args=(space,))


def _example(space: Workspace) -> None:
    space.load(Origin("sample", _EXAMPLE))
    space.asks_goal = True


def _numbers(space: Workspace) -> None:
    groups, size, _friends, _inside = FAMILIES["groups"].parameters
    show.text("Say roughly how many groups you could recruit, such as classes or villages, and their size.")
    values: dict[str, float] = {}
    for column, item in zip(st.columns(2), (groups, size), strict=True):
        whole = partial(column.number_input, item.label, int(item.low), int(item.high), help=item.help)
        values[item.name] = whole(value=item.default, key=f"have_{item.name}")
    show.notes(["For people who are in no groups, give their number as the groups, with 1 unit in each."])
    if st.checkbox(
        "I know roughly who knows whom", help="Otherwise everyone in a group influences the others."
    ):
        left, right = st.columns(2)
        values["friends"] = left.number_input(
            "Neighbours of each unit", 1, 1000, 6, help=show.explain("Link")
        )
        help_text = "The rest join units of different groups."
        values["inside"] = right.number_input("% of links within groups", 0, 100, 90, 5, help=help_text) / 100
    elif values["size"] > _LARGEST_FULL_GROUP:
        values |= {"friends": _NEIGHBOURS_IN_LARGE_GROUPS, "inside": 1.0}
    if st.button("How many do I need?", type="primary"):
        space.load(Origin("generate", "groups", tuple(values.items())))
        if space.problem:
            st.rerun()
        whole_groups = {"method": "cluster", "clusters": GROUP_COLUMN, "saturations": None}
        space.change(goal="tte", **(whole_groups if values["size"] > 1 else {"method": "complete"}))
        space.show("view", None)
        st.switch_page(navigation.page("simulate"))
