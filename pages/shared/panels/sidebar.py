"""The settings, in the order of the work."""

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
from pages.shared.panels.locked_study import unlock_button
from pages.shared.state.open_study import OpenStudy
from pages.shared.state.workspace import Workspace
from pages.shared.widgets.controls import bound, choice, control, section, setting, uploader
from pages.shared.widgets.show import escape_markdown, explain, heading

_EFFORTS = {0.1: "Quick", 1.0: "Usual", 5.0: "Thorough", 25.0: "Very thorough"}
# These have a control of their own, here or on a page. Every other declared setting gets one by its kind.
_PLACED = {
    "goal",
    "method",
    "arms",
    "seed",
    "restarts",
    "names",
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
UPLOAD_HELP = f"{describe_network_files()} A saved study opens here too."


def sidebar(space: Workspace, with_upload: bool) -> None:
    with st.sidebar:
        _network(space)
        if with_upload:
            uploader("Or upload your own", "network", help=UPLOAD_HELP)
        is_locked = space.current.is_locked
        if is_locked:
            unlock_button(space)
        else:
            _design(space)
        heading("Outcome model" if is_locked else "4 · Outcome model", "Outcome model")
        for column, name in zip(st.columns(2), _EFFECTS, strict=True):
            with column:
                _mean(space, name)
        for label, name, fill in (
            ("More of the outcome model", "outcomes", _outcomes),
            ("Method", "method", _search),
            ("Arm names", "names", _names),
        ):
            if is_locked and name == "method":
                continue
            with section(label, name) as is_open:
                if is_open:
                    fill(space)


def _design(space: Workspace) -> None:
    goals = {name: goal.label for name, goal in GOALS.items()}
    label = "**2 · What do you want to learn?**"
    choice(label, goals, space.settings.goal, space.aim_at, help=explain("Goal", "τ"))
    left, right = st.columns(2)
    with left:
        setting("arms", label="**3 · Arms**")
    with right:
        setting("seed", label="**Seed**")
    if "restarts" in options_of(space.settings.plan.method):
        setting("restarts")


def _network(space: Workspace) -> None:
    current = space.current
    is_sample = current.source.origin.kind == "sample" and current.source.is_public and not current.is_locked
    labels: dict[str | OpenStudy, str] = {}
    for study in space.set_aside if is_sample else (current, *space.set_aside):
        label = _study_label(study)
        while label in labels.values():
            label += " (earlier)"
        labels[study] = label
    labels |= {key: sample.label for key, sample in SAMPLES.items()}

    def pick(item: str | OpenStudy) -> None:
        if isinstance(item, str):
            space.load(Origin("sample", item))
        elif item is not current:
            space.switch(item)

    choice(
        "**1 · Network**",
        labels,
        current.source.origin.name if is_sample else current,
        pick,
        help="A sample, or the network that you uploaded or generated.",
    )


def _study_label(study: OpenStudy) -> str:
    kind = "Locked" if study.is_locked else "Generated" if study.source.is_public else "Yours"
    return f"{kind}: {study.network.name}"


def _names(space: Workspace) -> None:
    def rename(arm: int, name: str) -> None:
        names = [*space.settings.names, *[""] * space.settings.arms][: space.settings.arms]
        space.change(names=(*names[:arm], name, *names[arm + 1 :]))

    for arm, name in enumerate(space.settings.arm_names):
        label = f"Arm {arm}" if arm else "Arm 0 (control)"
        bound(
            st.text_input, label, name, partial(rename, arm), max_chars=MAX_NAME_LENGTH, help=explain("Arm")
        )


def _search(space: Workspace) -> None:
    plan = space.settings.plan
    methods = {name: method.label for name, method in METHODS.items()}
    choice(
        "Method",
        methods,
        plan.method,
        lambda method: space.change(method=method),
        help=SETTINGS["method"].help,
    )
    for name in dict.fromkeys([*options_of(plan.method), *_FOR_RIVALS]):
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


def _outcomes(space: Workspace) -> None:
    for name in SETTINGS:
        if name not in {*_PLACED, *declared(DesignOptions), *declared(OutcomeModel), *declared(PowerOptions)}:
            setting(name)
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
        label = f"{option.label}: {escape_markdown(names[arm + 1])}" if len(names) > 2 else option.label
        control(one, value, partial(set_mean, arm), label=label, key=f"{name}{arm}")
