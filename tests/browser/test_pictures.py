from netdesign_core import optimize
from netdesign_core.charts.export import figure_data, plotly_js
from netdesign_core.charts.network import design_picture
from netdesign_core.network.layout import layout
from netdesign_core.network.samples import load_sample
from tests.browser.driver import Visitor

SIZES = ((480, 230), (340, 270), (560, 430), (1200, 480))


def test_long_names_of_strata_and_groups_stay_text_and_never_overprint(browser):
    network = load_sample("schools_synthetic")
    network.attributes["school"] = "<b>WM " + network.attributes["school"].str.upper() + " 学校"
    design, placed = optimize(network, method="cluster", clusters="class", strata=["school"]), layout(network)
    visitor = Visitor(browser)
    boxes = "".join(f'<div id="at{width}" style="width:{width}px"></div>' for width, _ in SIZES)
    visitor.page.set_content(f'<div data-testid="stMain">{boxes}</div>')
    visitor.page.add_script_tag(content=plotly_js())
    for width, height in SIZES:
        figure = design_picture(design, placed, ("Control", "Treatment"), height=height)
        visitor.page.evaluate(
            "([id, figure]) => Plotly.newPlot(id, figure).then(() => 0)",
            [f"at{width}", figure_data(figure, 13)],
        )
    assert visitor.clipped() == []
    shown = visitor.page.locator("#at1200 .annotation-text").all_text_contents()
    assert set(network.attributes["school"]) < set(shown)
    assert "Birch A" in shown
    visitor.context.close()
