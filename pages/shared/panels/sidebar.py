"""The settings, in the order of the work. A page shows only those that have an effect on it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import DesignOptions, options_of
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.network.reading import describe_network_files
from netdesign_core.network.samples import SAMPLES
from netdesign_core.options import Number, Numbers, declared
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import MAX_NAME_LENGTH, SETTINGS
from pages.shared.panels.generator import generator, start_generating
from pages.shared.panels.planning.question import scenario
from pages.shared.state.open_study import UNLOCK, OpenStudy
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, choice, control, section, setting, uploader

_EFFORTS = {0.1: "Quick", 1.0: "Usual", 5.0: "Thorough", 25.0: "Very thorough"}
# These have a control of their own, here or on a page. Every other declared setting gets one by its kind.
_PLACED = {
    "goal",
    "method",
    "arms",
    "seed",
    "restarts",
    "names",
    "saturations",
    "eligible",
    "balance",
    "shares",
    "pins",
    "weights",
    "direction",
    "strata",
    "covariates",
    "outcome",
    "exposure",
}
# These also shape what the user's design is compared with, so they count whatever the method.
_FOR_RIVALS = ("clusters", "acceptance")
_TERMS = ("baseline", "direct", "spillover", "noise")
_EFFECTS = ("direct", "spillover")
_GENERATED = "generate"
UPLOAD_HELP = f"{describe_network_files()} A saved study opens here too."


def sidebar(space: Workspace, page: str) -> None:
    groups = _groups_on(space, page)
    with st.sidebar:
        show.brand()
        if "network" not in groups:
            show.notes(
                [
                    "The lessons have their own examples and controls. Your settings are kept for the"
                    " other pages."
                ]
            )
            return
        _network(space)
        if page != "network":  # It has its own.
            uploader("Or upload your own", "network", help=UPLOAD_HELP)
        if space.current.is_locked:
            _unlock_button(space)
        elif "design" in groups:
            _design(space)
        if "outcomes" in groups:
            _effects(space)
        if "scenario" in groups:
            is_numbered = space.network.n_edges and not space.current.is_locked
            show.heading("4 · Effect to detect" if is_numbered else "Effect to detect")
            scenario(space)
        for name, label, fill in (
            ("outcomes", "More of the outcome model", _outcomes),
            ("method", "Method", partial(_search, with_rivals="comparisons" in groups)),
            ("comparisons", "Comparisons", partial(_comparisons, with_similarity="similarity" in groups)),
            ("names", "Arm names", _names),
        ):
            if name in groups:
                with section(label, name) as is_open:
                    if is_open:
                        fill(space)


def _groups_on(space: Workspace, page: str) -> set[str]:
    """Returns the groups of controls that have an effect on this page, as it is now."""
    current, results, question = space.current, space.results, space.settings.question
    if page == "learn":
        return set()
    if page == "network" or (current.real_results and current.real_results.trial.design_run is None):
        return {"network"}
    if page == "analyse" and not (results and results.trial.simulated):
        return {"network"}
    groups = {"network", "names"} if current.is_locked else {"network", "design", "method", "names"}
    simulates = page == "simulate" and space.views.get("view", "power") != "power"
    if simulates or page in ("overview", "compare"):
        groups.add("comparisons")
    if simulates or page in ("overview", "analyse") or (page == "compare" and space.kept):
        is_paper_panel = page in ("overview", "compare") and space.settings.follows_paper
        groups.add("scenario" if space.settings.is_planning and not is_paper_panel else "outcomes")
    elif page == "compare" and not (question.likeness or question.icc or question.icc_from):
        groups.add("similarity")  # The one part of the outcome model that the ranking reads.
    return groups


def _design(space: Workspace) -> None:
    goals = {name: goal.label for name, goal in GOALS.items()}
    label = "**2 · What do you want to learn?**"
    if space.network.n_edges:  # Without links there is only one effect.
        choice(label, goals, space.settings.goal, space.aim_at, help=show.explain("Goal", "τ"))
    left, right = st.columns(2)
    with left:
        setting("arms", label=f"**{3 if space.network.n_edges else 2} · Arms**")
    with right:
        setting("seed", label="**Seed**")
    if "restarts" in options_of(space.settings.plan.method):
        setting("restarts")


def _effects(space: Workspace) -> None:
    show.heading("Outcome model" if space.current.is_locked else "4 · Outcome model", "Outcome model")
    for column, name in zip(st.columns(2), _EFFECTS, strict=True):
        with column:
            _mean(space, name)


def _network(space: Workspace) -> None:
    current, origin = space.current, space.source.origin
    is_ready_made = current.source.is_public and not current.is_locked
    labels: dict[str | OpenStudy, str] = {}
    for study in space.set_aside if is_ready_made else (current, *space.set_aside):
        label = _study_label(study)
        while label in labels.values():
            label += " (earlier)"
        labels[study] = label
    labels[_GENERATED] = "A random network"
    labels |= {key: sample.label for key, sample in SAMPLES.items()}
    chosen: str | OpenStudy = current
    if is_ready_made:
        chosen = origin.name if origin.kind == "sample" else _GENERATED

    def pick(item: str | OpenStudy) -> None:
        if item == _GENERATED:
            start_generating(space)
        elif isinstance(item, str):
            space.load(Origin("sample", item))
        elif item is not current:
            space.switch(item)

    choice("**1 · Network**", labels, chosen, pick, help="A sample, a random network, or one of your own.")
    if chosen == _GENERATED:
        generator(space)
    elif is_ready_made:
        st.button(
            "Generate a random network",
            key="generate",
            type="tertiary",
            icon=":material/casino:",
            on_click=start_generating,
            args=(space,),
            help="Choose its kind and its parameters here, and the page follows as you change them.",
        )


def _unlock_button(space: Workspace) -> None:
    reason = "has results" if space.current.real_results else "was saved"
    show.notes(
        [
            f"This study {reason}, so its assignment is locked. On Analyse you can still choose how to"
            f" analyse it."
        ]
    )
    st.button(
        UNLOCK,
        on_click=space.unlock,
        icon=":material/lock_open:",
        help="Sets this study aside, whole, and lets you change the design.",
    )


def _study_label(study: OpenStudy) -> str:
    return f"{'Locked' if study.is_locked else 'Yours'}: {study.network.name}"


def _names(space: Workspace) -> None:
    def rename(arm: int, name: str) -> None:
        names = [*space.settings.names, *[""] * space.settings.arms][: space.settings.arms]
        space.change(names=(*names[:arm], name, *names[arm + 1 :]))

    for arm, name in enumerate(space.settings.arm_names):
        label = f"Arm {arm}" if arm else "Arm 0 (control)"
        bound(
            st.text_input,
            label,
            name,
            partial(rename, arm),
            max_chars=MAX_NAME_LENGTH,
            help=show.explain("Arm"),
        )


def _search(space: Workspace, with_rivals: bool) -> None:
    plan = space.settings.plan
    methods = {
        name: method.label
        for name, method in METHODS.items()
        if space.network.n_edges or not method.needs_links()
    }
    choice(
        "Method",
        methods,
        plan.method,
        lambda method: space.change(method=method),
        help=SETTINGS["method"].help,
    )
    for name in dict.fromkeys([*options_of(plan.method), *(_FOR_RIVALS if with_rivals else ())]):
        if name == "effort":
            efforts = _EFFORTS | {plan.effort: _EFFORTS.get(plan.effort, f"{plan.effort:g} times the usual")}
            choice(
                "Effort",
                efforts,
                plan.effort,
                lambda effort: space.change(effort=effort),
                help=SETTINGS[name].help,
            )
        elif name not in _PLACED and not (name == "clusters" and plan.cluster_column):
            setting(name)


def _comparisons(space: Workspace, with_similarity: bool) -> None:
    for name in SETTINGS:
        if name not in {*_PLACED, *declared(DesignOptions), *declared(OutcomeModel), *declared(PowerOptions)}:
            setting(name)
    if with_similarity:
        setting("similarity")


def _outcomes(space: Workspace) -> None:
    for name in _TERMS:
        if name not in _EFFECTS:
            setting(name)
        setting(f"{name}_variance", label=f"{SETTINGS[name].label}: variance")
    for name in declared(OutcomeModel):
        if name.removesuffix("_variance") not in _TERMS:
            setting(name)


def _mean(space: Workspace, name: str) -> None:
    """An effect gets a box for each treated arm."""
    option, names = SETTINGS[name], space.settings.arm_names
    if not isinstance(kind := option.kind, Numbers):
        setting(name)
        return
    one = replace(option, kind=Number(kind.low, kind.high, kind.step))

    def set_mean(arm: int, mean: float) -> None:
        means = space.settings.model.by_arm(name, len(names) - 1).tolist()
        means[arm] = mean
        space.change(**{name: tuple(means) if len(set(means)) > 1 else mean})

    for arm, value in enumerate(space.settings.model.by_arm(name, len(names) - 1).tolist()):
        label = f"{option.label}: {show.escape_markdown(names[arm + 1])}" if len(names) > 2 else option.label
        control(one, value, partial(set_mean, arm), label=label, key=f"{name}{arm}")
