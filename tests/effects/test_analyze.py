import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netdesign_core import InputError, analyze, load_sample, read_network
from tests.simulations import rejection_rate

INSURANCE = {
    "count": {"ate": (0.081790, 0.014652), "aie": (0.061383, 0.035659), "tte": (0.143173, 0.036909)},
    "both": {"ate": (0.082040, 0.014659), "aie": (0.060679, 0.035700), "tte": (0.142719, 0.036948)},
}


@pytest.mark.parametrize("exposure", INSURANCE)
@pytest.mark.parametrize("with_units_table", [False, True])
def test_the_insurance_trial_gives_the_known_figures(shared_data, exposure, with_units_table):
    households = shared_data / "experiment" / "insurance_households.csv"
    network = read_network(
        households.with_name("insurance_nominations.csv"), units=households if with_units_table else None
    )
    analysis = analyze(
        network,
        households,
        unit="household",
        arm="intensive",
        outcome="bought",
        exposure=exposure,
        errors="hc3",
    )
    for row in analysis.effects.itertuples():
        assert (row.estimate, row.se) == pytest.approx(INSURANCE[exposure][row.estimand], abs=1e-6)
    assert analysis.difference["estimate"][0] == pytest.approx(0.081563, abs=1e-6)
    assert any("155 units had no outcome" in note for note in analysis.notes)


@pytest.fixture
def trial():
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {"unit": range(34), "arm": rng.permutation(34) % 2, "outcome": rng.integers(2, size=34)}
    )


def test_named_arms_and_yes_no_outcomes_read_as_their_numbers(trial):
    graph = nx.karate_club_graph()
    named = trial.assign(
        arm=trial["arm"].map({0: "Usual", 1: "Coaching"}), outcome=trial["outcome"].map({0: "No", 1: "YES"})
    )
    expected = analyze(graph, trial).effects["estimate"].tolist()
    assert analyze(graph, named[::-1], control="usual").effects["estimate"].tolist() == pytest.approx(
        expected
    )
    with pytest.raises(InputError, match="which arm is the control"):
        analyze(graph, named)


def test_unknown_absent_and_repeated_ids_are_listed(trial):
    rows = pd.concat([trial[1:], trial[5:6], pd.DataFrame({"unit": [99], "arm": [1], "outcome": [0]})])
    notes = analyze(nx.karate_club_graph(), rows).notes
    assert [note.rsplit(": ", 1)[1] for note in notes[:3]] == [
        '0. If they were never randomised, give --eligible "arm", or a yes or no column.',
        "5.",
        "99.",
    ]


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("outcome", "lots", '"lots"'),
        ("outcome", "inf", '"inf"'),
        ("unit", 3, "different values: 3"),
    ],
)
def test_bad_cells_are_named(trial, column, value, cause):
    rows = trial.assign(outcome=range(34)).astype(object)
    rows.loc[0, column] = value
    with pytest.raises(InputError, match=cause):
        analyze(nx.karate_club_graph(), rows)


def test_two_spellings_of_one_id_are_a_repeat(trial):
    rows = trial.assign(outcome=range(34)).astype(str)
    again = rows[5:6].assign(unit="5.0")
    assert "counted once: 5." in analyze(nx.karate_club_graph(), pd.concat([rows, again])).notes[0]
    with pytest.raises(InputError, match="different values: 5"):
        analyze(nx.karate_club_graph(), pd.concat([rows, again.assign(outcome="7")]))


@pytest.mark.parametrize("control", ["1", "1.0", 1])
def test_arms_coded_with_decimals_are_whole_numbers(trial, control):
    coded = trial.assign(arm=trial["arm"].map({0: "1.0", 1: "2.0"}))
    expected = analyze(nx.karate_club_graph(), trial).effects["estimate"].tolist()
    assert analyze(nx.karate_club_graph(), coded, control=control).effects["estimate"].tolist() == expected


def test_an_effect_that_cannot_be_estimated_gets_a_reason(trial):
    effects = analyze(nx.star_graph(33), trial, exposure="count").effects.set_index("estimand")
    assert effects["estimate"].isna().to_dict() == {"tte": True, "ate": False, "aie": True}
    assert "told apart" in effects.loc["tte", "reason"]
    leaves = trial[1:].groupby("arm")["outcome"].mean()
    assert effects.loc["ate", "estimate"] == pytest.approx(leaves[1] - leaves[0])


def test_a_searched_design_gets_no_randomisation_test(trial):
    analysis = analyze(nx.karate_club_graph(), trial, design="exchange")
    assert analysis.test is None
    assert "does not allow" in analysis.notes[-1]


@pytest.mark.parametrize("method", ["complete", "bernoulli", "rerandomize", "cluster"])
@pytest.mark.slow
def test_the_randomisation_test_keeps_its_level_and_finds_spillover(method):
    assert 0.02 < rejection_rate(method, 1000, spillover=0) < 0.08
    assert rejection_rate(method, 30, spillover=3) > 0.6


def test_the_randomisation_test_keeps_its_level_when_the_hubs_are_pinned():
    network = load_sample("geometric")
    pins = dict.fromkeys(network.units[np.argsort(-network.degrees)[:50]], 1)
    assert 0.02 < rejection_rate("complete", 400, spillover=0, pins=pins) < 0.08
