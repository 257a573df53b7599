"""The public Korean survey and the invented cases in ../shared, with their known counts."""

import pytest

from netdesign_core import InputError, analyze, optimize, read_network
from tests.surveys import answered, questions

CLEAN = {
    (8, 8): "qualtrics-three-headers/export.csv qualtrics-roster/export.csv google-forms/*.csv "
    "kobo-select-multiple/* nominee-code-999/survey_dot.csv survey-pick-columns/items.csv "
    "stata-spss-r-files/links.[drs][tda]?",
    (8, 6): "network-canvas/*",
    (3, 2): "stata-spss-r-files/links.dl graph-formats/twomode.net graph-formats/*.gexf graph-formats/*.mtx "
    "graph-formats/graphology* graph-formats/jgf.json graph-formats/yed_group.graphml",
    (2, 1): "graph-formats/cyto_flat.json graph-formats/yed_group.gml",
    (4, 3): "workbooks/hidden.xlsx graph-formats/nested_dir.graphml",
    (6, 6): "workbooks/merged.xlsx",
    (300, 1026): "school/survey.xlsx",
}
ASKED = {
    "ids-within-village/survey.csv": (24, 24),
    "ids-within-village/edges.csv": (24, 24),
    "nominee-code-999/survey.csv": (8, 8),
    "nominee-code-999/survey_friend.csv": (8, 8),
    "survey-pick-columns/survey.csv": (8, 8),
    "survey-pick-columns/likert.csv": (8, 8),
    "like-and-dislike/survey.csv": (8, 8),
    "like-and-dislike/multi.net": (4, 2),
    "graph-formats/multi.net": (3, 1),
    "unit-table-as-network/trial.csv": (60, 150),
}


@pytest.fixture
def cases(shared_data):
    return shared_data.parent / "cases"


def counts(network):
    return network.n_units, network.n_edges


@pytest.mark.parametrize(
    ("pattern", "expected"), [(p, size) for size, patterns in CLEAN.items() for p in patterns.split()]
)
def test_a_clean_case_gives_its_counts_with_no_question(cases, pattern, expected):
    networks = [read_network(path) for path in cases.glob(pattern)]
    assert {(counts(network), *questions(network)) for network in networks} == {(expected,)}


@pytest.mark.parametrize("file", ASKED)
def test_a_doubtful_case_gives_its_counts_once_answered(cases, file):
    assert counts(answered(cases / file)) == ASKED[file]


def test_the_remaining_cases(cases):
    assert answered(cases / "school/survey_with_slips.xlsx").n_units == 300
    long = read_network(cases / "workbooks/long.xlsx", units=cases / "workbooks/long_units.csv")
    assert (long.n_units, "rounded" in long.notes[0]) == (4, True)
    with pytest.raises(InputError, match="8 cells"):
        read_network(cases / "graph-formats/short_matrix.net")


def test_results_by_row_order_give_the_known_estimate(cases):
    folder = cases / "results-by-row-order"
    for units in ("key.csv", "units.csv"):
        network = answered(folder / "matrix.csv", units=folder / units)
        assert (counts(network), network.units[0]) == ((60, 150), "7001")
    analysis = analyze(network, folder / "trial.csv", exposure="count", errors="hc3")
    assert "--unit row-order" in analysis.notes[0]
    assert analysis.effects["estimate"][0] == pytest.approx(4.0278, abs=1e-4)


@pytest.mark.parametrize("file", ["kfamily.rdata", "kfamily_net1.csv"])
def test_the_korean_survey(shared_data, file):
    path = shared_data / "formats" / file
    assert counts(answered(path)) == (1283, 2543)
    assert counts(read_network(path, within="village", target="net1*", respondents_only=True)) == (1047, 2161)


def test_a_roster_and_a_table_of_groups_give_their_strata(cases):
    roster = answered(cases / "roster-without-links/schools.csv")
    folder = cases / "group-table-as-units"
    children = answered(folder / "children.csv", units=folder / "clinics.csv")
    for network, column, treated in ((roster, "district", [3] * 4), (children, "setting", [20] * 2)):
        arms = optimize(network, method="complete", strata=column).arms
        assert network.attributes.assign(arm=arms).groupby(column)["arm"].sum().tolist() == treated
        assert network.n_units == 2 * sum(treated)


@pytest.mark.parametrize(
    ("file", "radius", "expected"),
    [("coordinates-only/hamlets.csv", 2, (40, 63)), ("distance-pairs/pairs.csv", 6, (60, 95))],
)
def test_places_ask_for_a_radius(cases, file, radius, expected):
    assert "--radius" in questions(read_network(cases / file))[0]
    network = read_network(cases / file, radius=radius)
    assert (counts(network), questions(network)) == (expected, [])


def test_effects_from_listed_distances_match_statsmodels(cases):
    network = read_network(cases / "distance-pairs/pairs.csv", radius=6)
    effects = analyze(network, cases / "distance-pairs/results.csv", exposure="count").effects
    assert effects.set_index("estimand").loc[["ate", "aie"], "estimate"].tolist() == pytest.approx(
        [1.9627, 4.3962], abs=1e-4
    )


def test_blank_groups_and_prefixed_labels(cases):
    by_village = {"form": "membership", "target": "village"}
    assert counts(read_network(cases / "na-as-a-group/trial.csv", source="unit", **by_village)) == (110, 258)
    assert counts(read_network(cases / "matrix-prefixed-labels/matrix.csv")) == (8, 11)
    trial = cases / "row-order-blank-group/trial.csv"
    network = read_network(trial, source="row-order", **by_village)
    effects = analyze(network, trial, exposure="count", unit="row-order").effects.set_index("estimand")
    assert (network.n_units, effects.loc["tte", "estimate"]) == (80, pytest.approx(9.6291, abs=1e-4))


def test_ghanas_links_and_effects_come_straight_from_its_distances(shared_data):
    network = read_network(shared_data / "trials/ghana_distances.csv", radius=5)
    assert (counts(network), questions(network)) == ((868, 1268), [])
    columns = {"unit": "ELA_GIS", "arm": "Tela", "outcome": "percchangeregELA0804", "cluster": "constituency"}
    areas = shared_data / "trials/ghana_areas.csv"
    effects = analyze(network, areas, exposure="count", errors="cluster", **columns).effects
    assert effects[["estimate", "se"]][1:].to_numpy().ravel() == pytest.approx(
        [-0.0332, 0.0144, 0.0241, 0.0247], abs=6e-5
    )
