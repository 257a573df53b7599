import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from netdesign_core import optimize, plot
from netdesign_core.charts.network import design_picture, network_picture
from netdesign_core.charts.network_colours import BLANK_COLOUR, CATEGORY_COLOURS, SCALE_COLOURS, colouring
from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL
from netdesign_core.network.generators import generate
from netdesign_core.network.layout import layout
from netdesign_core.network.samples import load_sample
from netdesign_core.tables.columns import typed_column

NAMES = ("Control", "Treatment")
SCHOOLS = ["<b>Ash</b> & Co", "Birch", "Cedar", "Elm"]


def column(values, name="school"):
    return typed_column(pd.Series([str(value) for value in values], name=name))


@pytest.fixture(scope="module")
def schools():
    network = generate("blocks", sizes=[30] * 4, within=0.4, between=0.003)
    attributes = {
        "school": np.repeat(SCHOOLS, 30),
        "gender": ["F", "M"] * 60,
        "home": np.repeat(["Upton", "Downton"], 60),
    }
    network = replace(network, attributes=pd.DataFrame(attributes))
    return network, layout(network)


def labels(figure):
    return {html.unescape(each.text): (each.x, each.y) for each in figure.layout.annotations[1:]}


def outlines(figure):
    for shape in figure.layout.shapes:
        for path in shape.path.split("Z")[:-1]:
            corners = np.array(re.findall(r"-?[\d.]+", path), dtype=float).reshape(-1, 2)
            yield shape.line.color, corners @ [1, 1j]


def is_inside(corners, positions):
    """By the winding number."""
    rays = corners - (positions @ [1, 1j])[:, None]
    return np.abs(np.angle(np.roll(rays, 1, axis=1) / rays).sum(axis=1)) > np.pi


@pytest.mark.parametrize("height", [230, 480])
def test_each_stratum_is_named_as_typed_beside_its_own_units(schools, height):
    network, placed = schools
    design = optimize(network, method="complete", strata=["school"])
    figure = design_picture(design, placed, NAMES, height=height)
    assert sorted(labels(figure)) == SCHOOLS
    assert not any("<" in each.text for each in figure.layout.annotations)
    for name, place in labels(figure).items():
        nearest = np.linalg.norm(placed.positions - place, axis=1).argmin()
        assert network.attributes["school"][nearest] == name
    assert sorted(labels(plot(design))) == SCHOOLS


def test_scattered_groups_and_very_many_groups_get_no_labels(schools):
    for groups in (schools[0].column("gender"), column(np.arange(120) // 2)):
        assert not network_picture(*schools, groups=[groups]).layout.annotations


def test_without_names_a_picture_names_only_the_columns_of_the_design(schools):
    network, placed = schools
    design = optimize(network, method="cluster", clusters="school")
    sent = design_picture(design, placed, NAMES, show_names=False).to_json()
    assert "Birch" in sent
    assert not re.search("Upton|Downton|home|gender", sent)


def test_an_outline_holds_its_own_group_in_the_colour_of_its_arm(schools):
    network, placed = schools
    design = optimize(network, method="cluster", clusters="school")
    found = []
    for colour, corners in outlines(design_picture(design, placed, NAMES)):
        inside = is_inside(corners, placed.positions)
        (school,), (arm,) = set(network.attributes["school"][inside]), set(design.arms[inside])
        assert colour == ARM_COLOURS[arm]
        assert inside.sum() >= 28
        found.append(school)
    assert sorted(found) == SCHOOLS


@pytest.mark.parametrize("options", [{"method": "patches", "patch_size": 10}, {"method": "cluster"}])
def test_balanced_clusters_and_graph_clusters_are_outlined(options):
    design = optimize(load_sample("geometric"), **options)
    clusters = design.to_frame().iloc[:, 2]
    assert len(list(outlines(plot(design)))) == (clusters.value_counts() > 1).sum()


def test_the_groups_of_a_two_stage_design_are_outlined_in_grey(schools):
    design = optimize(schools[0], method="cluster", clusters="school", saturations=[0.4, 0.8])
    assert [colour for colour, _ in outlines(design_picture(design, schools[1], NAMES))] == [NEUTRAL] * 4


@pytest.mark.parametrize(
    "options", [{"method": "patches", "patch_size": 30}, {"method": "cluster", "clusters": "school"}]
)
def test_units_outside_the_trial_are_in_no_arm_and_no_cluster(schools, options):
    network, placed = schools
    network = replace(network, attributes=network.attributes.assign(joined=["yes"] * 90 + ["no"] * 30))
    figure = design_picture(optimize(network, eligible="joined", **options), placed, NAMES)
    assert list(figure.data[2].customdata) == list(range(90, 120))
    assert sum(len(trace.x) for trace in figure.data[:2]) == 90
    held = sum(is_inside(corners, placed.positions) for _, corners in outlines(figure))
    assert held[:90].any()
    assert not held[90:].any()


def test_clusters_that_mingle_are_joined_by_lines_and_not_outlined(schools):
    clusters = np.arange(120) % 6
    figure = network_picture(*schools, clusters % 2, clusters=clusters)
    assert not list(outlines(figure))
    assert [shape.path.count("M") for shape in figure.layout.shapes[1:]] == [60, 60]


def test_colours_show_the_attribute_while_symbols_show_the_arms(schools):
    values, arms = np.array(["<i>a</i>", "b", ""] * 40), np.arange(120) % 2
    figure = network_picture(*schools, arms, NAMES, colour_by=column(values))
    marks = {unit: trace.marker for trace in figure.data for unit in trace.customdata or ()}
    assert len(marks) == 120
    colours = {(values[unit], mark.color) for unit, mark in marks.items()}
    assert colours == {("<i>a</i>", CATEGORY_COLOURS[0]), ("b", CATEGORY_COLOURS[1]), ("", BLANK_COLOUR)}
    assert {(arms[unit], mark.symbol) for unit, mark in marks.items()} == {(0, "circle-open"), (1, "circle")}
    keys = [trace.name for trace in figure.data if trace.showlegend is not False]
    assert keys == ["&lt;i&gt;a&lt;/i&gt; (40)", "b (40)", "Blank (40)", "Control (60)", "Treatment (60)"]


def test_numbers_are_shown_in_quintiles_whatever_their_extremes():
    series = colouring(column([*range(1, 100), 1_000_000, "NA"], "score"), True).series
    names = ["1 to 20", "21 to 40", "41 to 60", "61 to 80", "81 to 1000000", "Blank"]
    assert [each.name for each in series] == names
    assert [each.colour for each in series] == [*SCALE_COLOURS, BLANK_COLOUR]


@pytest.mark.parametrize(
    "values",
    [[0] * 95 + [*range(1, 10)], [*range(9)] + [9] * 95, [""] * 5, ["x"] * 5, [f"v{n}" for n in range(50)]],
)
def test_every_unit_gets_exactly_one_colour(values):
    for may_repeat in (True, False):
        series = colouring(column(values), may_repeat).series
        assert (sum(each.members.astype(int) for each in series) == 1).all()


def test_rare_categories_share_a_colour_unless_they_are_most_of_the_units():
    skewed = colouring(column(["common"] * 90 + list("abcdefghij")), True)
    assert skewed.series[-1].legend == "4 other values (4)"
    assert "12 values share 8 colours" in colouring(column(list("abcdefghijkl") * 5), True).note


def test_a_summary_is_labelled_and_coloured_too():
    network = generate("blocks", sizes=[15_000, 6000], within=0.002, between=0.00001)
    towns = column(np.repeat(["Upton", "Downton"], [15_000, 6000]))
    placed = layout(network)
    figure = network_picture(network, placed, groups=[towns], colour_by=towns)
    assert [trace.name for trace in figure.data[:2]] == ["Downton (6,000)", "Upton (15,000)"]
    for name, unit in (("Upton", 0), ("Downton", -1)):
        gaps = np.linalg.norm(placed.positions - labels(figure)[name], axis=1) - placed.radii
        assert gaps.argmin() == placed.groups[unit]
