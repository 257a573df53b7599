"""The doubts about a trial. A question holds the result back until it is answered."""

from dataclasses import replace
from functools import partial

import streamlit as st

from netdesign_core.effects.analysis.assignment.participants import missing_study
from netdesign_core.effects.analysis.inputs.arms import arm_labels
from netdesign_core.effects.analysis.inputs.columns import group_columns
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.errors import Answers, Caution, InputError, Question
from netdesign_core.text.assignments import without_flags
from netdesign_core.text.findings import about_guess
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.progress import run_later
from pages.shared.state.study_work import cache_key
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show

_MOST_BUTTONS = 10


def settled_analysis(work: Work, held: HeldTrial) -> Analysis | None:
    """None while a question waits for its answer."""
    space, trial = work.space, held.trial
    if trial.simulated:
        st.info("These outcomes are simulated, not from a real trial.")
        return work.analysis(trial)

    wrong_network = Question(
        f"Is {space.network.name} the right network? Over a quarter of the units in {trial.table.name} have"
        f" no link in it. If it is not, upload yours."
    )
    labels = arm_labels(trial.arm_cells)
    no_network = Question(
        f"Where is the right network for {trial.table.name}? Its units are not those of the sample on show."
        f" Upload your network or your saved study in the sidebar, and the results will wait."
    )
    first = missing_study(trial.table)[0] if held.awaits_study else no_network
    if space.current.awaits_network and first.doubt not in held.waived:
        _ask(space, held, first)
        if not held.awaits_study:
            _offer_groups(space, held)
    elif held.unsure:
        show.question(about_guess(trial.options))
        st.button("They are right", type="primary", on_click=space.hold, args=(replace(held, unsure=False),))
    elif trial.options.control is None and 2 <= len(labels) <= _MOST_BUTTONS and not held.has_obvious_control:
        show.question("Which arm is the control, that the others are compared with?")
        _answers(space, held, tuple((label, {"control": label}) for label in labels), "control")
    else:
        try:
            analysis = work.analysis(trial)
        except InputError as error:
            st.error(show.escape_markdown(without_flags(str(error))))
        else:
            doubts = [wrong_network] if analysis.results.matches_poorly else []
            doubts += [note for note in analysis.warnings if isinstance(note, Question)]
            if not (waiting := [question for question in doubts if question.doubt not in held.waived]):
                return analysis
            _ask(space, held, waiting[0])
    show.table(
        trial.table.frame.head(8), "first_rows", trial.table.frame.shape[1], "The first rows, as read."
    )
    return None


def cautions(space: Workspace, held: HeldTrial, analysis: Analysis) -> None:
    """A question that the user passed over stays in sight, since it may still undo the result."""
    notes = [note for note in analysis.warnings if not (held.trial.simulated and note is analysis.method)]
    if analysis.results.matches_poorly and not held.trial.simulated:
        notes.insert(0, Caution("Over a quarter of the units in the results have no link."))
    if not notes:
        return
    with st.container(key="cautions"):
        show.heading("Read the result with care")
        for place, note in enumerate(notes):
            assert isinstance(note, Question | Caution)
            show.text(note.doubt)
            if note.answers:
                _answers(space, held, note.answers, f"caution{place}")


def _ask(space: Workspace, held: HeldTrial, question: Question) -> None:
    show.question(question.doubt)
    waived = replace(held, waived=held.waived | {question.doubt})
    with _answers(space, held, question.answers, "question"):
        st.button("Carry on as it is", on_click=space.hold, args=(waived,))
    show.notes(["You can also answer with the controls beside this, or upload a corrected file."])


def _offer_groups(space: Workspace, held: HeldTrial) -> None:
    if groups := group_columns(held.trial.table, held.trial.options)[:_MOST_BUTTONS]:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text("If there is no network file, people can be linked by the group that they share:")
            for name in groups:
                link = partial(space.link_by_group, held, name)
                st.button(
                    show.escape_markdown(f"Link those who share a {name}"),
                    on_click=run_later,
                    args=("Linking", link),
                )


def _answers(
    space: Workspace, held: HeldTrial, answers: Answers, key: str
) -> st.delta_generator.DeltaGenerator:
    row = st.container(horizontal=True)
    for place, (label, changes) in enumerate(answers):
        row.button(
            show.escape_markdown(label),
            key=f"answer_{key}_{place}",
            type="primary" if len(answers) == 1 and key == "question" else "secondary",
            on_click=partial(space.describe_trial, held, **changes),
        )
    return row


def offer_results(space: Workspace, held: HeldTrial) -> None:
    def use() -> None:
        with space.attempt():
            space.current = space.current.with_results(held)

    name, network = held.trial.table.name, held.trial.network.name
    sentence = (
        f"{name} is set aside with its own study, {network}, which is in the sidebar's list of networks."
    )
    st.warning(show.escape_markdown(sentence))
    st.button(
        show.escape_markdown(f"Use {name} with this network"), key=f"use_{cache_key(held)}", on_click=use
    )
