from tests.pages.visits import labelled, text, visit


def ranking_chart(app):
    assert text(app)
    return next(
        each.proto.spec for each in app.get("plotly_chart") if each.proto.id.endswith("chart_ranking")
    )


def test_on_a_large_network_the_variance_optimal_design_waits_to_be_asked_for():
    app = visit("compare", network="generate:erdos_renyi:n=1001:p=0.002", restarts="1")
    assert "Balanced clusters" in ranking_chart(app) and "Variance-optimal" not in ranking_chart(app)
    labelled(app.checkbox, "variance-optimal").check().run()
    assert "Variance-optimal" in ranking_chart(app)
    assert "Variance-optimal" in ranking_chart(visit("compare", network="karate"))
