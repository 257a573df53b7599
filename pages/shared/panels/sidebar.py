"""The settings, in the order of the work."""

from functools import partial

import streamlit as st

from netdesign_core.design.draws import MAX_REPLICATES
from netdesign_core.design.goals import GOALS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import CLUSTERINGS, MAX_RESTARTS
from netdesign_core.design.tau import MAX_ARMS, MAX_THETA
from netdesign_core.effects.outcomes import LARGEST, SHAPES
from netdesign_core.network.samples import SAMPLES
from netdesign_core.seeds import MAX_SEED
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import MAX_NAME_LENGTH
from pages.shared.state.source import Source
from pages.shared.state.workspace import Workspace
from pages.shared.widgets.controls import bound, choice, setting, uploader
from pages.shared.widgets.show import escape_markdown, explain

_EFFORTS = {0.1: "Quick", 1.0: "Usual", 5.0: "Thorough", 25.0: "Very thorough"}
UPLOAD_HELP = (
    "A list of links, a matrix or a survey sheet, as CSV, text or Excel; or GraphML, GEXF, GML, Pajek, Matrix"
    " Market or JSON. A saved study opens here too."
)


def sidebar(space: Workspace, with_upload: bool) -> None:
    with st.sidebar:
        _network(space)
        if with_upload:
            uploader("Or upload your own", space.read, "sidebar", help=UPLOAD_HELP)
        goals = {name: goal.label for name, goal in GOALS.items()}
        choice(
            "**2 · What do you want to learn?**",
            goals,
            space.settings.goal,
            lambda goal: space.change(goal=goal, method=None),
            help=explain("Goal", "τ"),
        )
        left, right = st.columns(2)
        with left:
            setting(st.number_input, "**3 · Arms**", "arms", "Arm", min_value=2, max_value=MAX_ARMS)
        with right:
            setting(st.number_input, "**Seed**", "seed", "Seed", min_value=0, max_value=MAX_SEED)
        with st.expander("Arm names"):
            _names(space)
        with st.expander("Search"):
            _search(space)
        with st.expander("Simulated outcomes"):
            _outcomes(space)


def _network(space: Workspace) -> None:
    labels: dict[str | Source, str] = {key: sample.label for key, sample in SAMPLES.items()}
    origin = space.source.origin
    current = origin.name if space.source.is_public and origin.kind == "sample" else space.source
    for source in (space.own, current):
        if isinstance(source, Source):
            labels = {
                source: f"{'Generated' if source.is_public else 'Yours'}: {source.network.name}"
            } | labels

    def pick(item: str | Source) -> None:
        if isinstance(item, str):
            space.load(Origin("sample", item))
        else:
            with space.attempt():
                space.use(item)

    choice(
        "**1 · Network**",
        labels,
        current,
        pick,
        help="A sample, or the network that you uploaded or generated.",
    )


def _names(space: Workspace) -> None:
    def rename(arm: int, name: str) -> None:
        names = [*space.settings.names, *[""] * space.settings.arms][: space.settings.arms]
        space.change(names=(*names[:arm], name, *names[arm + 1 :]))

    for arm, name in enumerate(space.settings.arm_names):
        label = f"Arm {arm}" + " (control)" * (arm == 0)
        bound(
            st.text_input, label, name, partial(rename, arm), max_chars=MAX_NAME_LENGTH, help=explain("Arm")
        )


def _search(space: Workspace) -> None:
    plan = space.settings.plan
    options = METHODS[plan.method].options
    methods = {name: method.label for name, method in METHODS.items()}
    choice("Method", methods, plan.method, lambda method: space.change(method=method), help=explain("Method"))
    if "effort" in options:
        efforts = _EFFORTS | {plan.effort: _EFFORTS.get(plan.effort, f"{plan.effort:g} times the usual")}
        choice(
            "Effort", efforts, plan.effort, lambda effort: space.change(effort=effort), help=explain("Effort")
        )
    if "restarts" in options:
        setting(st.number_input, "Restarts (R)", "restarts", "Restarts", min_value=1, max_value=MAX_RESTARTS)
    if "single_pass" in options:
        setting(st.checkbox, "Single pass", "single_pass", "Single pass")
    limit = float(MAX_THETA)
    setting(
        st.number_input, "θ in τ", "theta", "θ", min_value=-limit, max_value=limit, step=0.001, format="%g"
    )
    choice(
        "Clusters",
        CLUSTERINGS,
        plan.clusters,
        lambda clusters: space.change(clusters=clusters),
        help=explain("Cluster randomisation"),
    )
    setting(
        st.number_input,
        "Rerandomisation accepts",
        "acceptance",
        "Rerandomisation",
        min_value=0.001,
        max_value=1.0,
        step=0.05,
        format="%g",
    )


def _outcomes(space: Workspace) -> None:
    model, names = space.settings.model, space.settings.arm_names
    setting(
        st.number_input,
        "Replicates",
        "replicates",
        "Replicates",
        min_value=2,
        max_value=MAX_REPLICATES,
        step=50,
    )
    numbers = {"max_value": LARGEST, "format": "%g", "step": 0.25}

    def set_mean(name: str, arm: int, mean: float) -> None:
        means = space.settings.model.by_arm(name, len(names) - 1).tolist()
        means[arm] = mean
        space.change(**{name: tuple(means) if len(set(means)) > 1 else mean})

    for name, label in (
        ("baseline", "Baseline"),
        ("direct", "Direct effect"),
        ("spillover", "Spillover a link"),
        ("noise", "Noise"),
    ):
        mean, variance = st.columns([3, 2])
        with mean:
            if name in ("direct", "spillover"):
                for arm, value in enumerate(model.by_arm(name, len(names) - 1).tolist()):
                    title = label + f": {escape_markdown(names[arm + 1])}" * (len(names) > 2)
                    bound(
                        st.number_input,
                        title,
                        value,
                        partial(set_mean, name, arm),
                        f"{name}{arm}",
                        min_value=-LARGEST,
                        help=explain("Outcome model"),
                        **numbers,
                    )
            else:
                setting(st.number_input, label, name, "Outcome model", min_value=-LARGEST, **numbers)
        with variance:
            setting(
                st.number_input, "Variance", f"{name}_variance", "Outcome model", min_value=0.0, **numbers
            )
    shapes = {name: shape.label for name, shape in SHAPES.items()}
    choice(
        "Shape of the spillover",
        shapes,
        model.shape,
        lambda shape: space.change(shape=shape),
        help=explain("Shape"),
    )
    setting(
        st.slider, "Neighbours alike", "similarity", "Similarity", min_value=0.0, max_value=1.0, step=0.05
    )
