"""The trial is over. What did it show?"""

import streamlit as st

from pages.shared import shell
from pages.shared.panels.column_roles import results_roles
from pages.shared.panels.trial.findings import trial_findings
from pages.shared.panels.trial.inputs import trial_inputs, what_to_upload
from pages.shared.panels.trial.questions import settled_analysis

with shell.page("analyse") as work:
    if (held := work.space.results) is None:
        what_to_upload(work)
    else:
        findings, inputs = st.columns([5, 2], gap="medium")
        with inputs.container(border=True, key="controls_trial"):
            trial_inputs(work, held)
        with findings:
            with shell.guarded(work):
                if analysis := settled_analysis(work, held):
                    trial_findings(work.space, held, analysis)
            if not held.trial.simulated:
                results_roles(work.space, held)
