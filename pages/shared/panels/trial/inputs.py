"""The results table, which of its columns is which, and how the trial was assigned."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from netdesign_core.design.plan import options_of
from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.columns import usable_columns
from netdesign_core.effects.analysis.inputs.groups import arm_cells
from netdesign_core.effects.analysis.inputs.outcomes import given_scale, with_scale, worded_labels
from netdesign_core.effects.analysis.inputs.values import without_codes
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial, simulated_trial
from netdesign_core.network.reading import ROW_ORDER
from netdesign_core.network.samples import SAMPLES
from netdesign_core.options import declared
from netdesign_core.study.samples import WITH_TRIALS
from netdesign_core.tables import format_names
from pages.shared.panels.sidebar import UPLOAD_HELP
from pages.shared.panels.trial.questions import offer_results
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.progress import run_later
from pages.shared.state.study_work import cache_key, design_key
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, control, section, uploader

_MOST_LABELS = 50
_FURTHER = ("covariates", "by", "take_up", "eligible")  # Each shows only if some column could serve it.
_ON_REQUEST = ("baseline", "exposure", "missing", "zero", "errors", "seed", "arms_as_typed", "within")
_OPTIONS = declared(AnalysisOptions)


def results_uploader() -> None:
    uploader(
        "Your trial's results",
        "results",
        help="The filled field workbook, or any table with a unit, an arm and an outcome, as"
        f" {format_names()}.",
    )


def what_to_upload(work: Work) -> None:
    """The page before there are results."""
    space = work.space
    show.lead("Upload your trial's results, to see what the treatment did.")
    if space.current.issued:
        show.text(
            f"The study of {space.network.name} is open. Upload its filled field workbook, or any table with"
            f" a unit, an arm and an outcome."
        )
    else:
        show.text("Upload who got which arm with what outcome, and, in either order, who is linked to whom.")
    first, second = st.columns(2, border=True)
    with first:
        uploader("The saved study, or else the network", "network", slot="analyse", help=UPLOAD_HELP)
        none_yet = "If people are linked by sharing a school or a village, the results alone will do."
        show.notes([f"You have {space.network.name}." if space.is_private else none_yet])
    with second:
        results_uploader()
        show.notes(["The filled field workbook, or a table with a row for each unit, or each unit and wave."])
    for other in space.set_aside:
        if other.real_results:
            offer_results(space, other.real_results)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.text("No trial yet? See how the page works:")
        _made_up(work)


def _made_up(work: Work) -> None:
    for key in WITH_TRIALS:
        st.button(
            f"Example: {SAMPLES[key].label}",
            on_click=run_later,
            args=("Opening the example", partial(work.space.open_sample_trial, key)),
            help=show.escape_markdown(SAMPLES[key].description),
        )
    if st.button("Fill in simulated outcomes", help=show.explain("Outcome model")):
        st.session_state["trial"] = st.session_state.get("trial", 0) + 1
        work.space.hold(HeldTrial(_simulated(work)))
        st.rerun()


def trial_inputs(work: Work, held: HeldTrial) -> None:
    space, trial = work.space, held.trial
    key = (cache_key(trial.network), cache_key(trial.table), trial.options)
    usable = work.cached(
        "Reading the columns", key, lambda _: usable_columns(trial.network, trial.table, trial.options)
    )
    results_uploader()
    st.button(f"Remove {show.escape_markdown(trial.table.name)}", on_click=space.hold, args=(None,))
    if trial.simulated:
        _made_up(work)
    else:
        _sheets(space, held, usable["results_sheet"])
        _outcomes(space, held, usable["outcome"])
        _scales(space, held)
        _waves(space, held, usable["where"])
    on_request = list(_ON_REQUEST) if trial.simulated else ["unit", "arm", "control", *_ON_REQUEST]
    on_request += ["accept_losses"] if trial.options.accept_losses else []
    if made_here := trial.design_run:
        show.notes(
            [f"It was assigned here, by {made_here.rule.method.phrase} with seed {made_here.plan.seed}."]
        )
    else:
        _how_assigned(space, held, usable)
        is_rerandomised = trial.options.design and "acceptance" in options_of(trial.options.design)
        on_request += ["design", "acceptance"] if is_rerandomised else ["design"]
    further = [name for name in _FURTHER if usable[name] or getattr(trial.options, name)]
    _controls(space, held, [name for name in further if name != "eligible" or not made_here], usable)
    if held.unsure:  # These are then the question on screen.
        _controls(space, held, on_request[:3], usable)
    with section("More options", "analysis"):
        _controls(space, held, on_request[3:] if held.unsure else on_request, usable)


def current_trial(work: Work) -> HeldTrial:
    """The user's results, or else a simulated trial of the design on screen."""
    return work.space.results or HeldTrial(_simulated(work))


def _simulated(work: Work) -> Trial:
    design, settings, number = work.design(), work.settings, st.session_state.get("trial", 0)
    return work.cached(
        "Making up outcomes",
        (design_key(design), settings.scenario, settings.arm_names, number),
        lambda _: simulated_trial(design, settings.scenario, settings.arm_names, number),
    )


def _outcomes(space: Workspace, held: HeldTrial, others: list[str]) -> None:
    primary, *further = held.trial.options.outcomes
    choice(
        "Primary outcome" if further else "Outcome column",
        {name: name for name in (*held.trial.table.frame, primary)},
        primary,
        lambda name: space.describe_trial(held, outcome=(name, *further)),
        key="trial_outcome",
        help=_OPTIONS["outcome"].help,
    )
    if others or further:
        control(
            _OPTIONS["outcome"],
            tuple(further),
            lambda names: space.describe_trial(held, outcome=(primary, *names)),
            others,
            label="Further outcomes",
            key="trial_outcomes",
            help="They are analysed together, and their p-values are adjusted for their number by Holm's"
            " method.",
        )


def _sheets(space: Workspace, held: HeldTrial, likely: list[str]) -> None:
    """Only if some sheet that could hold results is not being read."""
    read = tuple(label for label, _ in held.trial.table.sheet_starts)
    if set(likely) <= set(read):
        return

    def choose(names: list[str]) -> None:
        with space.attempt("The sheets were not changed."):
            space.hold(held.on_sheets(tuple(names)))

    option, offered = _OPTIONS["results_sheet"], list(dict.fromkeys([*read, *likely]))
    looks: dict[str, Any] = {"key": "trial_sheets", "help": option.help}
    if len(read) == 1:
        choice(
            "Sheet with the results",
            {name: name for name in offered},
            read[0],
            lambda name: choose([name]),
            **looks,
        )
    else:
        bound(st.multiselect, option.label, list(read), choose, options=offered, select_all=False, **looks)


def _waves(space: Workspace, held: HeldTrial, conditions: list[str]) -> None:
    options = held.trial.options
    for name, label, blank in (
        ("where", "Wave with the outcome", "(automatic)"),
        ("baseline_where", "Wave with the baseline", "(none)"),
    ):
        value = getattr(options, name)
        other = options.where if name == "baseline_where" else options.baseline_where
        if offered := [own for own in (*conditions, value) if own and own != other]:
            labels = {None: blank} | {own: own.partition("=")[2] for own in offered}
            change = partial(_choose_wave, space, held, name)
            choice(label, labels, value, change, key=f"trial_{name}", help=_OPTIONS[name].help)


def _choose_wave(space: Workspace, held: HeldTrial, name: str, condition: str | None) -> None:
    space.describe_trial(held, **{name: condition})


def _scales(space: Workspace, held: HeldTrial) -> None:
    """A menu for each worded outcome, whose labels are picked from low to high."""
    trial = held.trial
    for name in filter(trial.table.has, trial.options.outcomes):
        cells = without_codes(trial.table.column(name), trial.options.missing, [])
        given = given_scale(cells, trial.options)
        if not (labels := list(dict.fromkeys([*given, *worded_labels(cells)]))):
            continue
        key = f"trial_scale_{cache_key(trial.table)}_{name}_{given}"
        picked = st.multiselect(
            show.escape_markdown(f"Order of {name}, from low to high"),
            labels,
            list(given),
            key=key,
            placeholder="Pick the lowest first",
            select_all=False,
            help=_OPTIONS["scale"].help,
        )
        if len(picked) > 1 and tuple(picked) != given:
            use = partial(space.describe_trial, held, scale=with_scale(trial.options, tuple(picked)))
            st.button("Use this order", key=f"use_{key}", on_click=use)


def _how_assigned(space: Workspace, held: HeldTrial, usable: dict[str, list[str]]) -> None:
    options, columns = held.trial.options, usable["cluster"]
    singly = options.design if options.design not in (None, "cluster") else "complete"
    # Each answer is a design and a cluster column.
    answers: dict[Any, str] = {(None, None): "Not sure", (singly, None): "No, one unit at a time"}
    answers |= {
        (None, name): f"Yes, by {name}" for name in dict.fromkeys([*columns, options.cluster]) if name
    }
    given = (
        (None, options.cluster) if options.cluster or options.design == "cluster" else (options.design, None)
    )
    choice(
        "Were groups randomised?",
        answers,
        given,
        lambda answer: space.describe_trial(held, design=answer[0], cluster=answer[1], saturation=None),
        key="trial_cluster",
        help="Such as classes or villages that were each drawn an arm, or a share to treat. If you are not"
        " sure, the assignment is checked against complete randomisation.",
    )
    if options.cluster and (usable["saturation"] or options.saturation):
        labels = {name: f"Yes: column {name}" for name in (*usable["saturation"], options.saturation) if name}
        choice(
            "Was each group's share treated randomised?",
            {None: "No, each got one arm"} | labels,
            options.saturation,
            lambda name: space.describe_trial(held, saturation=name),
            key="trial_saturation",
            help="In a two-stage trial, each group is drawn a saturation, such as 40% or 80%, and then that"
            " share of its members is drawn for treatment. Choose the column that gives each group's"
            " saturation.",
        )
    if columns or options.strata:
        control(
            _OPTIONS["strata"],
            options.strata,
            lambda strata: space.describe_trial(held, strata=strata),
            columns,
            label="Was it randomised within strata?",
            key="trial_strata",
        )


def _controls(space: Workspace, held: HeldTrial, names: Sequence[str], usable: dict[str, list[str]]) -> None:
    table, options = held.trial.table, held.trial.options

    def choose(name: str, value: Any) -> None:
        changes = {name: value}
        if name == "arm":
            changes["control"] = obvious_control(arm_labels(arm_cells(held.trial.network, table, value)))
        space.describe_trial(held, **changes)

    for name in names:
        option, value, on_change = _OPTIONS[name], getattr(options, name), partial(choose, name)
        if name == "control":
            labels = arm_labels(held.trial.arm_cells)[:_MOST_LABELS]
            arms = {value: value or "(choose)"} | {label: label for label in labels}
            choice(option.label, arms, value, on_change, key="trial_control", help=option.help)
        else:
            columns = list(usable.get(name, table.frame))
            if name == "unit":
                columns.append(ROW_ORDER)
            # The sidebar has a seed too, which is the design's.
            label = "Seed of the analysis" if name == "seed" else ""
            control(option, value, on_change, columns, label=label, key=f"trial_{name}")
