"""Every unit and every row is accounted for."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netdesign_core import InputError, Study, optimize, read_network
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from tests.effects.results.kept import (
    AFTER,
    ARM,
    GRAPH,
    IDS,
    NETWORK,
    SCHOOL,
    WIDE,
    analysed,
    as_table,
    book,
    by_hand,
    difference,
    followed,
    questions,
)


def test_the_flow_and_the_rows_left_out_match_a_count_by_hand():
    design = optimize(nx.cycle_graph(40), method="complete", seed=1)
    rows = design.to_frame()[["unit", "arm"]].assign(outcome=range(40), before=[1.0, 2, 4, 3] * 10)
    control, treated = (rows.index[rows["arm"] == arm] for arm in (0, 1))
    rows.loc[control[:3], "outcome"] = None
    rows.loc[treated[:1], "before"] = None
    rows = pd.concat([rows.drop(treated[1:3]), rows.loc[control[-2:]], rows[:1].assign(unit="")])
    analysis = Study(design).analyze(rows, baseline="before", errors="hc3")
    assert analysis.flow.drop(columns="arm_name").to_numpy().tolist() == [
        [0, 20, 20, 17, 17],
        [1, 20, 18, 18, 17],
    ]
    assert analysis.left_out == {
        "no unit id": 1,
        "a repeat of another row": 2,
        "no outcome": 3,
        "no baseline": 1,
    }
    assert sum(analysis.left_out.values()) + analysis.flow["analysed"].sum() == len(rows)
    assert len(analysis.reading_notes) == 2 and set(analysis.reading_notes) < set(analysis.notes)


def without(rows):
    return WIDE.assign(outcome=WIDE["outcome"].mask(rows))


def test_a_loss_of_over_a_twentieth_is_asked_about_and_a_twentieth_is_not():
    assert not questions(analysed(without(WIDE.index < 3)))
    assert "7% are not in the estimate: 4 with no value" in analysed(without(WIDE.index < 4)).notes[0]
    (accepted,) = followed(without(WIDE.index < 4)).values()
    assert difference(accepted) == pytest.approx(by_hand(AFTER, slice(4, None)))


def test_a_loss_that_the_user_has_explained_is_not_asked_about_again():
    assert not questions(analysed(without(WIDE.index < 9).fillna(-99), missing=["-99"]))
    assert not questions(analysed(WIDE.assign(site=SCHOOL), where="site=Ash"))


def test_a_whole_stratum_sheet_or_arm_is_asked_about_however_small():
    pair = np.arange(60) < 2
    frame = without(pair).assign(block=np.where(pair, "tiny", "rest"))
    assert 'Nobody in the stratum "tiny"' in analysed(frame, strata=["block"]).notes[0]
    assert (
        'Nobody in the sheet "Late"'
        in analysed(book(Main=WIDE[2:], Late=WIDE[:2].assign(outcome=""))).notes[0]
    )
    coded = without(ARM == 1).fillna(-99)
    assert 'Nobody in the arm "1"' in analysed(coded, missing=["-99"]).notes[0]


@pytest.mark.parametrize("mark", ["NA", "."])
def test_a_mark_for_no_value_is_no_group(mark):
    marked, blank = (WIDE.assign(site=np.where(WIDE.index % 6, SCHOOL, own)) for own in (mark, ""))
    assert set(analysed(marked, by="site").subgroups["group"]) == set(SCHOOL)
    half = marked.where(WIDE.index.to_series() < 30, blank, axis=0)
    within = [analysed(each, strata=["site"]) for each in (half, blank)]
    assert difference(within[0]) == pytest.approx(difference(within[1]))
    assert within[0].flow["analysed"].sum() == 60
    assert len(set(analysed(marked, cluster="site").estimation.mechanism.clusters)) == 3 + 10


def test_sampling_weights_are_said_to_be_unsupported():
    weights = 1 + np.arange(60) % 7 / 3
    assert "looks like sampling weights" in analysed(WIDE.assign(SampleWeight=weights)).warnings[0]
    body = analysed(WIDE.assign(weight=weights, birth_weight=weights))
    assert not questions(body) and sum("not supported" in note for note in body.notes) == 1


def classes():
    graph = GRAPH.copy()
    nx.set_node_attributes(graph, {unit: int(unit[1:]) // 5 + 1 for unit in graph}, "class")
    return nx.relabel_nodes(graph, lambda unit: int(unit[1:]) + 1)  # So class 3 could pass for unit 3.


GROUPS = pd.DataFrame({"class": range(1, 13), "arm": [0, 1, 1, 0] * 3, "outcome": AFTER[:12]})


@pytest.mark.parametrize("options", [{}, {"unit": "class"}])
def test_a_table_with_one_row_a_group_joins_on_the_group_and_is_a_cluster_trial(options):
    analysis = analysed(GROUPS, read_network(classes()), **options)
    means = GROUPS.groupby("arm")["outcome"].mean()
    assert difference(analysis) == pytest.approx(means[1] - means[0])
    assert analysis.flow["analysed"].tolist() == [30, 30] and not questions(analysis)
    assert len(set(analysis.estimation.mechanism.clusters)) == 12


def test_a_groups_arm_may_come_from_the_network_or_from_another_sheet():
    arms = GROUPS["arm"].to_numpy().repeat(5)
    expected = AFTER[arms == 1].mean() - AFTER[arms == 0].mean()
    pupils, graph = WIDE.drop(columns="arm").assign(room=np.arange(60) // 5), GRAPH.copy()
    nx.set_node_attributes(graph, dict(zip(IDS.tolist(), arms.tolist(), strict=True)), "arm")
    rooms = pd.DataFrame({"Room": range(12), "arm": GROUPS["arm"]})
    for results, network in ((pupils, read_network(graph)), (book(Rooms=rooms, Pupils=pupils), NETWORK)):
        guess = guess_choices(as_table(results), network)[0]
        assert (guess.unit, guess.arm, guess.outcome) == ("unit", "arm", "outcome")
        assert difference(analysed(results, network, cluster="room")) == pytest.approx(expected)


def test_a_trial_with_no_links_has_one_effect_and_no_question():
    analysis = analysed(WIDE, read_network(WIDE[["unit"]].to_csv(index=False).encode(), form="units"))
    assert analysis.effects["estimate"][0] == pytest.approx(by_hand(AFTER)) and not questions(analysis)
    assert analysis.effects["estimate"][1:].isna().all() and "no links" in analysis.effects["reason"][2]


def test_a_table_of_groups_may_have_waves_and_its_rows_keep_their_numbers():
    frame, network = (
        pd.concat([GROUPS.assign(wave=1, outcome=0), GROUPS.assign(wave=2)]),
        read_network(classes()),
    )
    means = GROUPS.groupby("arm")["outcome"].mean()
    assert difference(analysed(frame, network, unit="class")) == pytest.approx(means[1] - means[0])
    with pytest.raises(InputError, match='Row 13 of results has "lots"'):
        analysed(GROUPS.assign(outcome=[*range(11), "lots"]), network)
