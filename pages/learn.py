"""How does it work?"""

import pandas as pd
import streamlit as st

from netdesign_core.text.glossary import GLOSSARY
from pages.shared import shell
from pages.shared.lessons.exchange_steps import steps
from pages.shared.lessons.game import game
from pages.shared.lessons.paper import paper
from pages.shared.lessons.placebo import placebo
from pages.shared.lessons.spillover import spillover
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_view


def glossary(_: Work) -> None:
    with st.container(key="glossary"):
        show.table(pd.DataFrame(sorted(GLOSSARY.items()), columns=["Term", "Meaning"]), "glossary", 2)


LESSONS = {
    "spillover": ("Why A/B tests mislead", spillover),
    "placebo": ("Why randomise", placebo),
    "steps": ("The search, move by move", steps),
    "game": ("Beat the optimiser", game),
    "paper": ("The paper's results", paper),
    "glossary": ("Glossary", glossary),
}

with shell.page("learn") as work:
    lesson = pick_view("lesson", {name: label for name, (label, _) in LESSONS.items()})
    LESSONS[lesson][1](work)
