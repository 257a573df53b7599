import gzip

import pytest

from pages.shared.panels import sources
from pages.shared.state import study_work, work
from tests.pages.visits import click, messages, text, visit

DESIGNED = ("design", "compare", "simulate", "analyse", "overview")
PAGES = ("network", "learn", *DESIGNED)
VIEWS = ("versus", "stress", "accuracy")
SECTIONS = ("estimates", "fit", "designs", "criteria", "links", "search_progress", "power")
# The reason that each page with a design gives, by method. Every other case must show a result everywhere.
REFUSALS = {
    ("generate:erdos_renyi:n=8:p=1", "cluster"): "too few to fill 2 arms by cluster randomisation",
    ("karate", "exact"): "The exact search can assign up to 25 units",
}


@pytest.mark.parametrize(
    "query",
    [
        {"network": "worked_example", "arms": "5"},
        {"network": "worked_example", "arms": "3", "goal": "aie"},
        {"network": "generate:erdos_renyi:n=8:p=1", "method": "cluster"},
        {"network": "generate:erdos_renyi:n=2:p=1", "replicates": "2"},
        {"network": "generate:erdos_renyi:n=60:p=0.002", "goal": "ate"},
        {"network": "generate:small_world:n=12:neighbours=2:rewire=0", "method": "exact", "theta": "-3"},
        {"network": "les_miserables", "arms": "10", "weights": "true", "method": "anneal", "theta": "50"}
        | {"restarts": "1"},
        {"network": "karate", "method": "exact"},
        {"network": "florentine", "method": "patches", "goal": "tte", "arms": "3"},
        {
            "network": "karate",
            "shares": "0.8,0.2",
            "pins": '[["1",1]]',
            "method": "rerandomize",
            "goal": "aie",
        },
        {"network": "karate", "direct": "0", "spillover": "0"}
        | {f"{name}_variance": "0" for name in ("baseline", "direct", "spillover", "noise")},
    ],
    ids=lambda query: "&".join(f"{key}={value}" for key, value in query.items())[:70],
)
@pytest.mark.slow
def test_awkward_studies_give_a_result_or_a_reason_on_every_page(query, monkeypatch):
    monkeypatch.setattr("netdesign_core.effects.analysis.assignment.randomisation.REDRAWS", 39)
    app, refusal = visit(**query), REFUSALS.get((query["network"], query.get("method")))
    assert app.session_state["workspace"].settings.replicates < 100
    space = app.session_state["workspace"]
    space.opened = frozenset(SECTIONS)
    for page, view in [*((page, "power") for page in PAGES), *(("simulate", view) for view in VIEWS)]:
        space.views = {"view": view}
        app.switch_page(f"pages/{page}.py").run()
        if page == "analyse":
            click(app, "Fill in simulated outcomes")
        assert not app.exception, (page, view, app.exception[0].stack_trace)
        shown = " ".join(element.proto.body for element in app.get("html"))
        if refusal and page in DESIGNED:
            assert refusal in messages(app.error), page
            assert page == "analyse" or 'class="nd-lead"' not in shown
        else:
            assert not app.error, (page, view, messages(app.error))
            assert 'class="nd-lead"' in shown, (page, view)
        assert not {"nan", "inf", "nan%"} & set(shown.lower().replace("<", " ").replace(">", " ").split())


def test_a_new_outcome_model_reruns_neither_the_search_nor_the_layout(monkeypatch):
    calls = []
    for name in ("make_design", "draw_many", "layout", "run_trials"):
        module = work if hasattr(work, name) else study_work
        original = getattr(module, name)
        monkeypatch.setattr(
            module,
            name,
            lambda *args, name=name, run=original, **more: calls.append(name) or run(*args, **more),
        )
    app = visit(network="generate:geometric:n=61:radius=0.3", open="outcomes")
    assert set(calls) == {"make_design", "draw_many", "layout", "run_trials"}
    calls.clear()
    app.number_input(key="overview:noise_variance").set_value(3.0).run()
    assert calls == ["run_trials"]


def test_snap_is_asked_only_on_a_click(monkeypatch):
    asked = []
    monkeypatch.setattr(sources, "fetch", lambda _remote: asked.append(1) or gzip.compress(b"0 1\n1 2\n"))
    app = visit("network", source="samples")
    assert not asked
    next(button for button in app.button if "SNAP" in button.label).click().run()
    assert (asked, app.session_state["workspace"].network.n_units) == ([1], 3)


@pytest.mark.parametrize("lesson", ["steps", "game"])
def test_a_lesson_opens_on_a_result(lesson):
    app = visit("learn", lesson=lesson)
    assert "τ" in text(app)
    assert not app.error
