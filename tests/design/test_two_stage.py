"""Two-stage designs, against counts made with pandas."""

import io
import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import netdesign_core as nd
from netdesign_core.errors import InputError
from netdesign_core.study.address import from_address, to_address
from netdesign_core.study.field_workbook import field_workbook
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.text import assignments, planning, verdicts
from tests.design.villages import villages

TWO_STAGE = {"method": "cluster", "clusters": "village", "saturations": [0.4, 0.8]}


@pytest.mark.parametrize("seed", range(12))
def test_groups_are_spread_evenly_and_each_treats_its_share(seed):
    rng = np.random.default_rng(seed)
    shares = rng.choice([0, 0.15, 0.4, 0.5, 0.8, 1], rng.integers(2, 5), replace=False).tolist()
    options = {"saturations": shares, "strata": ["district"] * (seed % 2), "seed": seed}
    options |= {"covariates": ["age"]} if seed % 3 == 0 else {}
    frame = nd.optimize(villages(rng.integers(5, 20), seed), **TWO_STAGE | options).to_frame()
    groups = frame.groupby("village")
    assert (groups[["saturation", "cluster"]].nunique() == 1).all(axis=None)
    assert (abs(groups["arm"].sum() - groups["saturation"].sum()) < 1 - 1e-9).all()
    drawn = groups.first()
    counts = pd.crosstab(drawn["district"], drawn["saturation"])
    assert counts.columns.tolist() == sorted(shares) and np.ptp(counts.sum()) <= 1
    if options["strata"]:
        assert np.ptp(counts, axis=1).max() <= 1


def test_every_group_and_unit_has_the_same_chances():
    network = villages(7)
    design = nd.optimize(network, **TWO_STAGE | {"saturations": [0, 0.35, 1], "strata": ["district"]})
    draws = design.redraw(3000, 1)
    assert np.allclose(design.chances[1], 0.45) and abs(draws.mean(axis=0) - 0.45).max() < 0.035
    treated = pd.DataFrame(draws.T).groupby(network.attributes["village"]).mean()
    for share in (0, 1):
        assert abs((treated == share).mean(axis=1) - 1 / 3).max() < 0.035
    assert not design.rule.can_be_permuted


def test_the_order_of_the_saturations_does_not_matter():
    first, second = (
        nd.optimize(villages(), **TWO_STAGE | {"saturations": each}) for each in ([0, 0.5], (0.5, 0.0))
    )
    assert (first.arms == second.arms).all()


def test_balancing_makes_the_arms_alike():
    network = villages()
    ages = network.attributes["age"].astype(float).to_numpy()

    def gap(**options):
        draws = nd.optimize(network, **TWO_STAGE, **options).redraw(60, 0)
        return np.mean([abs(ages[arms == 1].mean() - ages[arms == 0].mean()) for arms in draws])

    assert gap(covariates=["age"]) < gap() / 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "complete"}, "--method cluster"),
        ({"clusters": "3-net"}, "--clusters COL"),
        ({"saturations": [0.5]}, "two or more"),
        ({"saturations": [0.5, 0.5]}, "all differ"),
        ({"saturations": [40, 80]}, "Each saturation"),
        ({"arms": 3}, "two arms"),
        ({"pins": {"p0": 1}}, "fixed assignments"),
        ({"shares": [0.5, 0.5]}, "comes to 60%"),
        ({"clusters": "district", "saturations": [0, 0.2, 0.4, 1]}, "3 groups in the trial"),
    ],
)
def test_what_cannot_go_with_it_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        nd.optimize(villages(), **TWO_STAGE | options)


def test_its_rivals_treat_the_same_share_and_simulations_are_unbiased():
    network = villages(24)
    comparison = nd.compare(network, replicates=40, designs=["cluster", "complete"], **TWO_STAGE)
    assert [draws.shares[:, 1].mean() for draws in comparison.draws.values()] == pytest.approx(
        [0.6, 0.6], abs=0.01
    )
    assert comparison.label("cluster") == "Two-stage randomisation"
    table = nd.simulate(network, estimators=["regression"], **TWO_STAGE).table
    assert (table["bias"].abs() < 4 * table["se"]).all()


@pytest.mark.parametrize("saturations", [None, [0.4, 0.8]])
def test_whole_groups_are_recommended_for_the_total_effect_of_a_plan_with_groups(saturations):
    answer = nd.power(villages(), **TWO_STAGE | {"saturations": saturations})
    best = answer.alternatives.plans["recommended"]
    assert (best.cluster_column, best.saturations) == (TWO_STAGE["clusters"], None)
    assert answer.alternatives.is_recommended == (saturations is None)
    advice = " ".join(planning.about_power(answer))
    assert "groups (" in advice and "balanced" not in advice


def test_too_few_groups_are_warned_of_without_advice_to_split_them():
    warning = nd.optimize(villages(), method="cluster", clusters="district").warnings[0]
    assert "Use more groups" in warning and "balanced" not in warning


def test_the_sentences_name_both_stages_and_count_only_the_eligible():
    design, names = nd.optimize(villages(), eligible="poor", **TWO_STAGE), ("Control", "Cash")
    outside = (design.network.attributes["poor"] == "no").sum()
    assert f"two-stage randomisation. Another {outside} units are" in verdicts.about_design(design, names)
    assert re.search("40% in (5 groups and 80% in 6|6 groups and 80% in 5)", assignments.about_rule(design))
    assert assignments.file_name("a", design.plan, ".csv") == "a-two-stage-randomisation-seed-0.csv"
    frame, table = design.to_frame().query("poor == 'yes'"), assignments.balance(design, names)
    ages = table.set_index(table.columns[0]).loc["age (mean)", list(names)]
    assert ages.tolist() == frame["age"].astype(float).groupby(frame["arm"]).mean().round(2).tolist()


def test_the_study_file_and_the_workbook_keep_the_saturations(tmp_path):
    design = nd.optimize(villages(), eligible="poor", **TWO_STAGE)
    assert np.isnan(design.saturations).any()  # Nobody in the last village is eligible.
    study, path = nd.Study(design), tmp_path / "s.netdesign"
    study.save(path)
    opened = nd.Study.open(path)
    pd.testing.assert_frame_equal(opened.design.to_frame(), design.to_frame())
    assert (opened.design.redraw(3, 0) == design.redraw(3, 0)).all()
    assert opened.settings.changed(saturations=(0, 0.5)).plan.shares == (0.75, 0.25)

    sheet = pd.read_excel(io.BytesIO(field_workbook(study, design)), engine="calamine").set_index("unit")
    sheet = sheet.loc[design.network.units]
    np.testing.assert_array_equal(sheet["saturation"], design.saturations)
    assert ((sheet["arm_name"] == "Not in the trial") == ~design.eligible).all()

    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["design.json"] = json.dumps(json.loads(members["design.json"]) | {"saturations": None})
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    with pytest.raises(InputError, match="damaged"):
        nd.Study.open(path)


def test_only_a_public_networks_address_has_the_settings():
    settings = Settings(eligible="poor", **TWO_STAGE)
    assert from_address(to_address(Origin(), settings))[1] == settings
    assert to_address(Origin("file", "mine.csv"), settings) == {"method": "cluster"}
