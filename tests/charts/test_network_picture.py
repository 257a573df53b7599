import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from netdesign_core.charts.network import degree_histogram, network_picture
from netdesign_core.charts.network_units import LIGHT_EDGES, LIGHT_UNITS, MAX_EDGES
from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL
from netdesign_core.network.generators import generate
from netdesign_core.network.layout import layout
from netdesign_core.network.model import Network
from netdesign_core.network.samples import load_sample

MARKUP = '<a href="x">a</a> **b**'
ARMS = np.array([1, 1, 0, 0, 0])


def laid_out(network):
    return network, layout(network)


@pytest.fixture(scope="module")
def example():
    return laid_out(load_sample("worked_example"))


@pytest.fixture(scope="module")
def private():
    attributes = pd.DataFrame({"<i>village</i>": ["<b>Upton</b>", "", "Downton"]})
    return laid_out(Network.from_links([MARKUP, "Beatrice", "Carlos"], [0, 0], [1, 2], attributes=attributes))


@pytest.fixture(scope="module")
def large():
    return laid_out(generate("preferential", n=5200, links=4))


@pytest.fixture(scope="module")
def summarised():
    return laid_out(generate("blocks", sizes=[15_000, 6000], within=0.002, between=0.00001))


def drawn_edges(figure, placed):
    ends = np.array(re.findall(r"[\d.]+", figure.layout.shapes[0].path), dtype=float).reshape(-1, 2)
    return set(map(tuple, KDTree(placed.positions).query(ends)[1].reshape(-1, 2).tolist()))


def test_each_arm_is_a_trace_whose_points_carry_their_positions_as_plain_numbers(example):
    figure = network_picture(*example, ARMS, ["Control", "Treated", "Unused"])
    traces = json.loads(figure.to_json())["data"]
    assert [trace["name"] for trace in traces] == ["Control (3)", "Treated (2)", "Unused (0)"]
    assert [trace["marker"]["color"] for trace in traces] == list(ARM_COLOURS[:3])
    assert [trace["customdata"] for trace in traces] == [[2, 3, 4], [0, 1], []]
    assert figure.data[0].x == pytest.approx(example[1].positions[2:, 0])
    assert drawn_edges(figure, example[1]) == {(0, 1), (0, 3), (1, 2), (2, 3), (2, 4), (3, 4)}
    assert not figure.layout.annotations


def test_without_arms_the_units_are_neutral(example):
    figure = network_picture(*example)
    assert [trace.marker.color for trace in figure.data] == [NEUTRAL]
    assert not figure.layout.showlegend


def test_what_users_wrote_shows_as_typed(private):
    figure = network_picture(*private, np.array([0, 1, 1]), ["<b>Old</b>", "New"], labels=True)
    hover = figure.data[0].hovertext[0]
    lines = [html.unescape(re.sub("</?b>", "", line)) for line in hover.split("<br>")]
    assert lines == [MARKUP, "<b>Old</b>", "2 neighbours", "<i>village</i>: <b>Upton</b>"]
    assert "<" not in figure.data[0].name + figure.data[0].text[0]
    assert html.unescape(figure.data[0].text[0]) == MARKUP


def test_hidden_names_are_nowhere_in_the_figure(private):
    sent = network_picture(*private, show_names=False, labels=True, highlight=[1]).to_json()
    assert not re.search("href|Beatrice|Carlos|village|Upton|Downton", sent)


def test_rings_sit_on_their_units_and_add_no_point_to_select(example, large):
    figure = network_picture(*example, ARMS, highlight=[4])
    ring = figure.layout.shapes[-1]
    assert [ring.xanchor, ring.yanchor] == example[1].positions[4].tolist()
    assert sum(len(trace.x) for trace in figure.data) == 5
    assert network_picture(*large, highlight=range(500)).layout.shapes[-1].path.count("Z") == 500


def test_a_large_network_uses_webgl_and_says_that_edges_are_thinned(large):
    network, placed = large
    figure = network_picture(network, placed)
    edges = drawn_edges(figure, placed)
    assert [(trace.type, len(trace.x)) for trace in figure.data] == [("scattergl", 5200)]
    assert len(edges) == MAX_EDGES
    assert edges < set(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    assert figure.layout.annotations[0].text == "Showing 15,000 of 20,784 links"


def test_a_light_copy_is_thinned_svg_without_hover_and_counts_whole_arms(large):
    figure = network_picture(*large, np.arange(5200) % 2, light=True)
    shown = {unit for trace in figure.data for unit in trace.customdata}
    edges = drawn_edges(figure, large[1])
    assert {(trace.type, trace.hoverinfo, trace.hovertext) for trace in figure.data} == {
        ("scatter", "skip", None)
    }
    assert len(shown) == LIGHT_UNITS
    assert len(edges) <= LIGHT_EDGES
    assert set(np.ravel(list(edges))) <= shown
    assert figure.data[0].name == "Arm 0 (2,600)"
    assert "1,000 of 5,200 units" in figure.layout.annotations[0].text


def test_a_summary_says_so_and_its_coloured_areas_follow_the_arms(summarised):
    arms = (np.arange(21_000) < 5250).astype(int)
    figure = network_picture(*summarised, arms, ["Control", "Treated"], highlight=[0])

    def area(trace):
        outlines = np.split(trace.x + 1j * trace.y, np.flatnonzero(np.isnan(trace.x)) + 1)[:-1]
        return sum(abs(np.sum(z[:-1].conj() * np.roll(z[:-1], 1)).imag) for z in outlines)

    control, treated, labels = figure.data
    assert area(treated) / (area(control) + area(treated)) == pytest.approx(0.25, abs=0.01)
    assert "Summary of 21,000 units" in figure.layout.annotations[0].text
    assert re.search(r"Group 1.*Treated: 5,2\d\d \(35\.\d%\)", labels.hovertext[0])
    assert all(trace.customdata is None for trace in figure.data)


def test_a_summary_with_no_ties_between_its_groups_draws():
    assert network_picture(*laid_out(generate("erdos_renyi", n=21_000, p=1e-7)), light=True).data


def test_the_histogram_of_the_worked_example(example):
    (bars,) = degree_histogram(example[0]).data
    assert (bars.x, bars.y) == ((2, 3), (3, 2))


def test_hubs_share_the_last_bar_and_every_bar_counts_what_it_says(large):
    degrees, figure = large[0].neighbour_counts, degree_histogram(large[0])
    (bars,) = figure.data
    assert len(bars.y) <= 60
    assert sum(bars.y) == 5200
    assert "last bar" in figure.layout.xaxis.title.text
    for count, text in zip(bars.y, bars.hovertext, strict=True):
        span = [int(number) for number in re.findall(r"\d+", text.partition(" with ")[2])]
        assert count == np.sum((degrees >= span[0]) & (degrees <= span[-1]))
