import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdesign_core as nd
from netdesign_core.errors import Question
from netdesign_core.study.settings import Settings
from tests.design.rings import counts, ring


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(2, 6), min_size=24, max_size=40),
    st.lists(st.integers(1, 3), min_size=2, max_size=4),
    st.integers(1, 8),
)
def test_groups_stay_whole_and_meet_the_shares_to_within_one_group(sizes, parts, n_strata):
    rooms, shares = np.repeat(np.arange(len(sizes)), sizes), np.array(parts) / sum(parts)
    network, strata = ring(room=rooms, school=rooms % n_strata), rooms % n_strata
    design = nd.optimize(
        network, method="cluster", clusters="room", strata="school", arms=len(parts), shares=shares
    )
    draws = design.redraw(2000, 0)
    assert (design.clusters == rooms).all()
    assert (counts(draws, rooms, len(parts)).max(axis=2) == sizes).all()
    misses = counts(draws, strata, len(parts)) - np.bincount(strata)[:, None] * shares
    assert np.abs(misses.sum(axis=1)).max() <= max(sizes) + 1e-6
    assert np.abs(misses).max() <= max(sizes) * (1 if len(parts) == 2 else 2)
    for arm, share in enumerate(shares):
        assert (draws == arm).mean(axis=0) == pytest.approx(share, abs=0.055)


def test_blanks_pins_and_names_that_recur_across_strata_are_reported():
    network = ring(room=["", "", *"aabbcc"] * 2, school=np.repeat([1, 2], 8))
    design = nd.optimize(network, method="cluster", clusters="room", strata="school", pins={2: 1})
    assert design.clusters.max() + 1 == 10
    assert isinstance(design.notes[0], Question) and "more than one stratum" in design.notes[0]
    assert any("blank for 4 units" in note for note in design.notes)
    assert any("fix all of its units" in note for note in design.notes)


@pytest.mark.parametrize("clusters", ["3-net", "modularity"])
def test_graph_clusters_are_drawn_within_strata(clusters):
    network = nd.load_sample("schools_synthetic")
    design, schools = (
        nd.optimize(network, method="cluster", clusters=clusters, strata="school"),
        network.column("school").codes,
    )
    for labels in (design.arms, schools):
        assert all(len(set(labels[design.clusters == each])) == 1 for each in set(design.clusters))
    assert np.abs(counts(design.arms[None], schools, 2) - 60).max() <= np.bincount(design.clusters).max()


def test_too_few_groups_and_the_wrong_method_are_refused():
    network = ring(room=list("aaabbb"))
    with pytest.raises(nd.InputError, match="2 groups cannot fill 3 arms"):
        nd.optimize(network, method="cluster", clusters="room", arms=3)
    for method in ("exchange", "patches"):
        with pytest.raises(nd.InputError, match="Only cluster randomisation"):
            nd.optimize(network, method=method, clusters="room")


def test_a_columns_name_is_private_where_a_way_to_cut_is_not():
    assert Settings(method="cluster", clusters="ward").without_private().clusters == "3-net"
    assert Settings(method="cluster", clusters="modularity").without_private().clusters == "modularity"


@pytest.mark.parametrize(
    ("options", "tested"),
    [
        ({"method": "cluster", "clusters": "class", "strata": "school"}, True),
        ({"method": "cluster", "strata": "school"}, False),
        ({"method": "complete", "covariates": "score"}, False),
        ({"method": "rerandomize", "strata": "school"}, False),
        ({"method": "patches"}, False),
        ({"method": "patches", "goal": "ate"}, True),
    ],
)
def test_spillover_is_tested_only_where_the_arms_can_be_permuted(options, tested):
    network = nd.load_sample("schools_synthetic")
    design = nd.optimize(network, **options)
    table = design.to_frame().assign(outcome=np.random.default_rng(0).normal(size=600))
    analysis = nd.analyze(network, table, design=design, errors="hc3")
    assert (analysis.test is not None) == tested
