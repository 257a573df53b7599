"""Two-stage designs, and designs with units outside the trial, in the dashboard."""

from pages.shared.state.source import Upload
from pages.shared.state.work import Work
from tests.design.villages import villages
from tests.pages.visits import click, labelled, messages, pick, report_of, text, upload, visit


def with_villages():
    network = villages()
    links = "".join(f"p{a},p{b}\n" for a, b in zip(network.sources, network.targets, strict=True))
    units = network.attributes.assign(unit=network.units).set_index("unit").to_csv()
    app = upload(visit("design", method="complete"), "upload your own", "links.csv", f"from,to\n{links}")
    app.session_state["workspace"].receive(Upload("units.csv", units.encode()), "units")
    return app.switch_page("pages/design.py").run()


def design_of(app):
    return Work(app.session_state["workspace"]).design()


def type_saturations(app, percents):
    return labelled(app.text_input, "Saturations").set_value(percents).run()


def test_saturations_are_offered_for_whole_groups_and_go_with_them():
    app = visit("design", network="schools_synthetic", method="complete", shares="0.7,0.3")
    assert not any("Saturations" in field.label for field in app.text_input)
    type_saturations(pick(app, "whole groups", "By class"), "0%, 50%")
    assert set(design_of(app).saturations) == {0, 0.5}
    assert not any(field.label.startswith("% in") for field in app.number_input)
    assert "percentages" in messages(type_saturations(app, "0.4, 0.8").error)
    assert not pick(app, "whole groups", "No").error
    assert (design_of(app).plan.saturations, design_of(app).plan.shares) == (None, None)


def test_only_a_network_with_a_yes_no_column_is_asked_who_is_in_the_trial():
    assert not any("in the trial" in menu.label for menu in visit("design", network="karate").selectbox)
    app = pick(with_villages(), "Who is in the trial", "Those with yes in poor")
    design = design_of(app)
    assert design.n_outside == (design.network.attributes["poor"] == "no").sum()
    legend = [trace.name for trace in Work(app.session_state["workspace"]).picture().data]
    control, treated = design.sizes
    assert legend == [
        f"Control ({control})",
        f"Treatment ({treated})",
        f"Not in the trial ({design.n_outside})",
    ]


def test_every_page_and_the_report_work_with_two_stages_and_outsiders():
    app = pick(with_villages(), "Who is in the trial", "Those with yes in poor")
    type_saturations(pick(app, "whole groups", "By village"), "20, 80")
    space = app.session_state["workspace"]
    space.opened = space.opened | {"links", "designs", "criteria", "draws", "stress"}
    for page in ("design", "overview", "network", "compare", "simulate"):
        assert "raph clusters" not in text(app.switch_page(f"pages/{page}.py").run()) and not app.error
    for view in ("versus", "stress", "accuracy"):
        space.show("view", view)
        assert "alanced-cluster" not in text(app.run()) and not app.error
    click(app.switch_page("pages/analyse.py").run(), "simulated outcomes")
    assert "two-stage randomisation" in text(app) and not app.error
    assert "outside the trial" in report_of(app)
