"""The trial is over. What did it show?"""

import streamlit as st

from pages.shared import shell
from pages.shared.panels.column_roles import results_roles
from pages.shared.panels.trial_findings import trial_findings
from pages.shared.panels.trial_inputs import trial_inputs
from pages.shared.panels.trial_questions import cautions, settled_analysis

with shell.page("analyse") as work:
    findings, inputs = st.columns([5, 2], gap="medium")
    with inputs.container(border=True, key="controls_trial"):
        held = trial_inputs(work)

    with findings, shell.guarded(work):
        if analysis := settled_analysis(work, held):
            cautions(work.space, held, analysis)
            trial_findings(analysis)
    if not held.trial.simulated:
        with findings:
            results_roles(work.space, held)
