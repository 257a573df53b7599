import hashlib
import io
import json
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdesign_core as nd
from netdesign_core.cache import forget
from netdesign_core.design.methods import METHODS
from netdesign_core.design.randomised.balanced_clusters.pivotal import cluster_sampler
from netdesign_core.network.convert import as_network
from netdesign_core.runner import Runner
from netdesign_core.study.file import open_study, save_study
from netdesign_core.study.samples import sample_study
from tests.design.rings import counts, ring

DRAWS = 3000


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    sizes=st.lists(st.integers(1, 25), max_size=6),
    parts=st.lists(st.integers(1, 4), min_size=2, max_size=4),
    patch_size=st.integers(1, 12),
    pairing=st.sampled_from(["paired", "unpaired"]),
    purity=st.sampled_from([1, 1, 0.7, 0.3]),
)
def test_each_unit_has_its_share_as_its_chance_and_each_count_is_right_to_one_unit(sizes, parts, **options):
    sizes, shares = np.array([37, *sizes]), np.array(parts) / sum(parts)
    groups = np.random.default_rng(0).permutation(np.repeat(np.arange(len(sizes)), sizes))
    design = nd.optimize(
        ring(g=groups), method="patches", strata="g", arms=len(parts), shares=shares, **options
    )
    draws = design.redraw(DRAWS, 1)
    found, wanted = counts(draws, groups, len(parts)), sizes[:, None] * shares
    assert np.abs(found - wanted).max() < 1 - 1e-6
    assert np.abs(found.sum(axis=1) - wanted.sum(axis=0)).max() < 1 - 1e-6
    for arm, share in enumerate(shares):
        assert np.abs((draws == arm).mean(axis=0) - share).max() < 4.7 * (share * (1 - share) / DRAWS) ** 0.5


def test_pinned_units_keep_their_arms_and_the_rest_share_what_is_left():
    pins = dict.fromkeys(range(12), 1) | {40: 0}
    design = nd.optimize(ring(g=range(100)), method="patches", shares=[0.7, 0.3], pins=pins, patch_size=8)
    draws = design.redraw(DRAWS, 0)
    assert (draws[:, list(pins)] == list(pins.values())).all()
    assert (draws.sum(axis=1) == 30).all()
    assert np.delete(draws, list(pins), axis=1).mean(axis=0) == pytest.approx(18 / 87, abs=0.03)


@pytest.mark.parametrize("pairing", ["paired", "unpaired"])
def test_all_patches_but_one_are_wholly_in_one_arm(pairing):
    design = nd.optimize(nd.load_sample("geometric"), method="patches", patch_size=12, pairing=pairing)
    by_arm = counts(design.redraw(200, 0), design.patches.labels, 2)
    assert (by_arm.min(axis=2) > 0).sum(axis=1).max() == 1


def test_a_purity_below_one_treats_a_patch_at_one_of_two_rates():
    cliques = nx.caveman_graph(16, 20)
    design = nd.optimize(cliques, method="patches", patch_size=20, purity=0.7, pairing="unpaired")
    treated = counts(design.redraw(50, 0), design.patches.labels, 2)[..., 1]
    assert np.isin(treated, [3, 17]).mean() > 0.93  # 20·(0.5 ± 0.7·0.5), but for an undecided patch.


def test_the_cube_method_gives_the_arms_more_nearly_equal_totals_of_the_balancing_variable():
    design = nd.optimize(nd.load_sample("geometric"), method="patches", patch_size=6, pairing="unpaired")
    patches, seeds = design.patches, np.arange(500, dtype=np.uint64)
    without = type(patches)(6, False, 1, patches.order, patches.starts, patches.joins, 0 * patches.scores)
    spreads = [
        (
            cluster_sampler(each, design.rule.constraints).draw(seeds)
            @ patches.scores[patches.labels].astype(float)
        ).std()
        for each in (patches, without)
    ]
    assert spreads[0] < spreads[1] / 2


def test_the_seed_changes_the_draw_and_never_the_patches():
    designs = []
    for seed in (0, 1, 0):
        forget()
        designs.append(nd.optimize(nd.load_sample("geometric"), method="patches", seed=seed))
    first, other, again = designs
    assert first.patches is not other.patches
    assert first.patches.summary == other.patches.summary
    assert (first.patches.labels == other.patches.labels).all()
    assert (first.arms != other.arms).any()
    assert (first.arms == again.arms).all()


SCHOOL = {"shares": [0.7, 0.3], "strata": ["school"]}
RELEASED = [
    ("geometric", {"method": "patches"}, "0b04f9bd5413"),
    ("preferential", {"method": "patches", "goal": "aie", "seed": 5}, "db4d7ef5737a"),
    ("housing_synthetic", {"method": "patches", "arms": 3, "pins": {0: 2}}, "818004c0b615"),
    (
        "erdos_renyi",
        {"method": "patches", "patch_size": 9, "pairing": "paired", "purity": 0.6},
        "c38537cd89c3",
    ),
    ("schools_synthetic", {"method": "patches", **SCHOOL, "covariates": ["gender", "score"]}, "cb242c316c32"),
    ("schools_synthetic", {"method": "complete", **SCHOOL}, "7a8454beb685"),
    ("schools_synthetic", {"method": "rerandomize", **SCHOOL}, "d9ce9953dc25"),
    ("schools_synthetic", {"method": "bernoulli", "covariates": ["score"]}, "78f5ff15dc02"),
    ("schools_synthetic", {"method": "cluster", "clusters": "class", **SCHOOL}, "43f946e04658"),
    ("schools_synthetic", {"method": "cluster", **SCHOOL}, "8ae193a3c96a"),
]


@pytest.mark.parametrize(("sample", "options", "digest"), RELEASED)
def test_a_seed_gives_the_assignment_that_it_gave_at_its_release(sample, options, digest):
    arms = nd.optimize(nd.load_sample(sample), **options).arms
    assert hashlib.sha256(arms.tobytes()).hexdigest()[:12] == digest


def test_rounding_in_the_last_digits_changes_no_assignment():
    graph = nx.watts_strogatz_graph(200, 6, 0.1, seed=0)
    weights, found = np.random.default_rng(0).integers(1, 5, 600), []
    for scale in (1, 0.1, 1e7 / 3):
        forget()
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights * scale, strict=True)), "weight")
        found.append(nd.optimize(as_network(graph).using(weights=True), method="patches").arms)
    assert (found[0] == found).all()


def test_a_saved_study_is_redrawn_from_its_own_patches(monkeypatch):
    study = sample_study("schools_synthetic", Runner())
    saved, draws = save_study(study), study.design.redraw(5, 1)
    forget()
    monkeypatch.setattr(METHODS["patches"], "choose_clusters", None)
    design = open_study(saved, "study").design
    assert (design.redraw(5, 1) == draws).all()
    assert design.to_frame().equals(study.design.to_frame())


@pytest.mark.parametrize(
    "damage",
    [
        lambda patches: patches.update(order=[10**6, *patches["order"][1:]]),
        lambda patches: patches.update(order=patches["order"][::-1]),
        lambda patches: patches.update(starts=[start + 1 for start in patches["starts"]]),
        lambda patches: patches.update(starts=[2**40] * len(patches["starts"])),
        lambda patches: patches.update(joins=[]),
        lambda patches: patches.update(purity=7),
        dict.clear,
    ],
)
def test_damaged_patches_are_refused_before_any_draw(damage):
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(save_study(sample_study("schools_synthetic", Runner())))) as source,
        zipfile.ZipFile(changed, "w") as target,
    ):
        for name in source.namelist():
            data = source.read(name)
            if name == "design.json":
                damage((stored := json.loads(data))["patches"])
                data = json.dumps(stored)
            target.writestr(name, data)
    with pytest.raises(nd.InputError, match="damaged"):
        open_study(changed.getvalue(), "study")
