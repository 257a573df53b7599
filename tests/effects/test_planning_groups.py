"""Planning with groups: the ICC, the size needed, and the design that is recommended."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import anova_lm

import netdesign_core as nd
from netdesign_core.charts.planning import power_curves
from netdesign_core.cli import main
from netdesign_core.design.criteria.intraclass import Intraclass, estimate_icc
from netdesign_core.design.diagnostics.expected_precision import expected_precision
from netdesign_core.runner import Runner
from netdesign_core.study.settings import Settings
from netdesign_core.text import planning
from tests.simulations import trials_with_groups

WHOLE = {"method": "cluster", "clusters": "group"}


def textbook_power(effect, icc, groups, size):
    shift = effect / np.sqrt(4 * (icc + (1 - icc) / size) / groups)
    return stats.nct.sf(stats.t.ppf(0.975, groups - 2), groups - 2, shift)


@pytest.fixture(scope="module")
def small():
    return nd.generate("groups", groups=24, size=10)


@pytest.mark.parametrize(("icc", "needed"), [(0.02, 24), (0.05, 34), (0.15, 68), (0.3, 118)])
@pytest.mark.slow
def test_forty_classes_have_the_textbooks_power_and_size(icc, needed):
    assert textbook_power(0.3, icc, needed - 2, 25) < 0.8 <= textbook_power(0.3, icc, needed, 25)
    answer = nd.power(nd.generate("groups", groups=40, size=25), 0.3, icc=icc, **WHOLE)
    assert answer.power == pytest.approx(textbook_power(0.3, icc, 40, 25), abs=0.04)
    assert answer.groups_needed == pytest.approx(needed, rel=0.1)
    assert answer.units_needed == 25 * answer.groups_needed
    assert f"assuming an ICC of {icc:.2f}" in planning.power_answer(answer)


def test_the_groups_needed_have_the_power_even_from_a_start_too_small_for_an_interval():
    needed = nd.power(nd.generate("groups", groups=4, size=10), 0.6, icc=0.1, **WHOLE).groups_needed
    assert textbook_power(0.6, 0.1, needed - 4, 10) < 0.8
    assert nd.power(nd.generate("groups", groups=needed, size=10), 0.6, icc=0.1, **WHOLE).enough


def test_without_groups_the_units_needed_are_the_textbooks():
    answer = nd.power(nd.generate("groups", groups=300, size=1), 0.2, method="complete")
    assert answer.units_needed == pytest.approx(4 * (2.8 / 0.2) ** 2, rel=0.1)
    assert (answer.groups_needed, answer.icc) == (None, None)


@pytest.mark.slow
def test_two_stage_power_and_that_of_any_difference_are_those_of_whole_trials(small, monkeypatch):
    monkeypatch.setattr("netdesign_core.effects.analysis.assignment.randomisation.REDRAWS", 99)
    options = WHOLE | {"saturations": [0.2, 0.8]}
    answer, found = (
        nd.power(small, 0.6, icc=0.1, **options),
        trials_with_groups(small, 0.6, 0.1, 150, **options),
    )
    assert answer.power == pytest.approx(found["tte"], abs=0.1)
    assert answer.power_of_difference == pytest.approx(found["difference"], abs=0.1)
    assert answer.power_of_difference > answer.power + 0.15


def test_the_icc_of_brazils_control_schools_predicts_its_standard_error(shared_data):
    path = shared_data / "trials" / "brazil_schools.csv"
    control = pd.read_csv(path).query("treatment == 0")
    icc = estimate_icc(control["outcome.test.score"].to_numpy(), control["school"].to_numpy())
    network = nd.read_network(path, form="membership", source="student", target="school")
    rule = nd.optimize(network, method="cluster", clusters="school").rule
    size = expected_precision(network, rule, Runner(), Intraclass.of(network, "school", icc)).expected_size[
        "tte"
    ]
    assert 2 * control["outcome.test.score"].std() / size**0.5 == pytest.approx(0.58, rel=0.2)


def test_an_icc_from_a_column_is_that_of_the_analysis_of_variance(small):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"unit": small.units, "g": small.attributes["group"], "site": "a"})
    frame["before"] = rng.normal(size=24).repeat(10) + 2 * rng.normal(size=240)
    between, within = anova_lm(smf.ols("before ~ C(g)", frame).fit())["mean_sq"]
    network = nd.read_network(small, units=frame.drop(columns="g"))
    answer = nd.power(network, icc_from="before", **WHOLE)
    assert answer.icc == pytest.approx((between - within) / (between + 9 * within), abs=5e-4)
    with pytest.raises(nd.InputError, match="gives no ICC"):
        nd.power(network, icc_from="group", **WHOLE)
    with pytest.raises(nd.InputError, match="has groups that hold"):
        nd.power(nd.load_sample("erdos_renyi"), icc=0.1)


def test_own_units_and_take_up_only_rescale_the_effect(small):
    plain = nd.power(small, 0.4, icc=0.1, **WHOLE)
    scaled = nd.power(small, 16, sd=20, take_up_rate=0.5, icc=0.1, **WHOLE)
    assert (scaled.power, scaled.groups_needed) == (plain.power, plain.groups_needed)
    assert scaled.smallest_effect == 2 * plain.smallest_effect
    assert "16 (0.80 SD), assuming an ICC of 0.10 and 50% take-up" in planning.power_answer(scaled)
    with pytest.raises(nd.InputError, match="--sd"):
        nd.power(small, 250)


@pytest.mark.slow
def test_no_effect_is_shown_that_the_base_rate_has_no_room_for(small):
    answer = nd.power(small, points=5, base_rate=0.3, icc=0.1, method="complete")
    assert 70 < answer.smallest_effect * 45.8 < np.inf
    assert planning.power_table(answer)["Minimum detectable effect"][0] == "none"
    assert max(max(line.x) for line in power_curves(answer).data) == pytest.approx(70)


@pytest.mark.parametrize("goal", ["tte", "ate", "aie"])
@pytest.mark.parametrize("options", [WHOLE, WHOLE | {"saturations": [0.1, 0.9]}, {"method": "complete"}])
def test_the_recommended_design_is_never_worse_than_the_users(small, goal, options):
    table = nd.power(small, 0.5, icc=0.1, goal=goal, **options).table
    yours, best = table.loc["yours"], table.loc["recommended"]
    assert best["expected_size"] >= yours["expected_size"]
    assert best["power"] >= yours["power"] and best["power"] > 0.2


@pytest.mark.slow
def test_the_command_recommends_whole_groups_and_states_the_icc_that_it_assumes(capsys):
    assert main(["power", "generate:groups:groups=24:size=10", "--method", "complete", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["recommended"]["method"], printed["recommended"]["clusters"]) == ("cluster", "group")
    assert printed["icc"] == pytest.approx(0.3, abs=0.01) and "(ICC) of 0.30" in printed["notes"][-1]
    assert printed["groups_needed"] > printed["recommended"]["groups_needed"] > 24


def test_generated_groups_have_the_neighbours_that_were_asked_for():
    network = nd.generate("groups", groups=80, size=25, friends=6, inside=0.8)
    group = network.attributes["group"].to_numpy()
    assert network.degrees.mean() == pytest.approx(6, rel=0.05)
    assert (group[network.sources] == group[network.targets]).mean() == pytest.approx(0.8, abs=0.02)
    with pytest.raises(nd.InputError, match="fewer neighbours"):
        nd.generate("groups", size=5, friends=10)


def test_simulated_trials_of_a_plan_have_its_effect_and_the_error_that_its_power_rests_on(small):
    settings = Settings(**WHOLE).changed(effect=0.5, spillover_share=0.3, take_up_rate=0.8, icc=0.1)
    simulation = nd.simulate(
        small, model=settings.scenario, replicates=400, estimators=["regression_both"], **WHOLE
    )
    assert simulation.table["truth"].tolist() == pytest.approx([0.4, 0.28, 0.12])
    assert simulation.table["rmse"][0] == pytest.approx(np.sqrt(4 * (0.1 + 0.9 / 10) / 24), rel=0.1)
    assert Settings().scenario == nd.OutcomeModel()
