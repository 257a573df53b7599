"""How does it work?"""

import pandas as pd
import streamlit as st

from netdesign_core.text.glossary import GLOSSARY
from pages.shared import shell
from pages.shared.lessons.exchange_steps import steps
from pages.shared.lessons.game import game
from pages.shared.lessons.paper import paper
from pages.shared.lessons.spillover import misleads
from pages.shared.widgets import show

LESSONS = {
    "Why A/B tests mislead": misleads,
    "The search, move by move": steps,
    "Beat the optimiser": game,
    "The paper's results": paper,
}

with shell.page("learn") as work:
    *tabs, glossary = st.tabs([*LESSONS, "Glossary"], key="lesson", on_change="rerun")
    for tab, lesson in zip(tabs, LESSONS.values(), strict=True):
        if tab.open:
            with tab:
                lesson(work)
    if glossary.open:
        with glossary, st.container(key="glossary"):
            show.table(pd.DataFrame(GLOSSARY.items(), columns=["Term", "Meaning"]), "glossary", 2)
