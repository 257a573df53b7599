import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from netdesign_core import InputError, analyze, load_sample, optimize, power, read_network
from netdesign_core.cli import main
from netdesign_core.study.settings import Settings
from netdesign_core.text import planning
from tests.simulations import detection_rate


@pytest.mark.parametrize(("lost", "correlation"), [(0, 0), (0.25, 0.6)])
def test_with_independent_noise_the_direct_effects_power_is_the_textbooks(lost, correlation):
    options = {"lost": lost, "baseline_correlation": correlation, "likeness": "none"}
    answer = power(nx.cycle_graph(600), 0.18, method="complete", goal="ate", **options)
    size = 600 * (1 - lost) / (1 - correlation**2)
    assert answer.expected_size == pytest.approx(size, rel=0.03)
    assert answer.power == pytest.approx(stats.norm.cdf(0.18 * size**0.5 / 2 - 1.96), abs=0.04)
    assert answer.smallest_effect == pytest.approx(5.6 / size**0.5, rel=0.06)


@pytest.mark.slow
def test_power_is_how_often_whole_trials_find_the_effect(monkeypatch):
    monkeypatch.setattr("netdesign_core.effects.analysis.assignment.randomisation.REDRAWS", 99)
    network, options = load_sample("geometric"), {"method": "patches", "lost": 0.1}
    assert power(network, 0.6, **options).power == pytest.approx(
        detection_rate(network, 0.6, 200, **options), abs=0.09
    )


def test_no_effect_is_found_one_time_in_twenty_and_alike_friends_cost_power():
    network = load_sample("geometric")
    assert power(network, 0, method="patches").power == pytest.approx(0.05, abs=0.02)
    chances = [
        power(network, 0.5, method="patches", likeness=each).power for each in ("none", "usual", "stronger")
    ]
    assert chances == sorted(chances, reverse=True) and chances[0] > chances[2] + 0.15
    assert Settings().changed(similarity=0.7).power_options.likeness == "stronger"


def test_points_on_a_base_are_that_many_of_its_standard_deviations():
    network = load_sample("geometric")
    answer = power(network, points=25, base_rate=0.3, method="patches")
    assert answer.power == power(network, 0.25 / (0.3 * 0.7) ** 0.5, method="patches").power
    assert "25 points on a base rate of 30%" in planning.power_answer(answer)
    with pytest.raises(InputError, match="base rate"):
        power(network, points=5)


def test_a_frozen_design_finds_nothing_and_a_hopeless_network_is_called_that():
    frozen = power(load_sample("geometric"), 1.5, goal="tte")
    assert (frozen.power, frozen.smallest_effect) == (0, np.inf)
    assert "patches" in frozen.notes[0] and "which is enough" in planning.power_details(frozen)[-1]
    hopeless = power(load_sample("blocks_balanced"), 0.2, method="patches")
    assert planning.power_answer(hopeless).startswith("This trial is too small.")
    assert "No design reaches 80% power" in planning.power_details(hopeless)[-1]
    assert "says little about" in planning.limits(hopeless.alternatives)


def test_a_rehearsal_misses_by_what_placebo_trials_on_that_column_do():
    base = load_sample("geometric")
    score = 50 + base.adjacency @ np.random.default_rng(0).normal(size=250)
    units = pd.DataFrame(
        {"unit": base.units, "score": np.where(np.arange(250) % 20, score, np.nan), "site": "a"}
    )
    network = read_network(base, units=units)
    ours = power(network, method="patches", rehearse="score").rehearsals["yours"]
    designs = (optimize(network, method="patches", seed=seed) for seed in range(200))
    misses = []
    for design in designs:
        t, d = design.arms.astype(float), network.degrees
        count = network.adjacency @ t
        matrix = np.column_stack([t, count, count / np.maximum(d, 1), t * (d - d.mean()), d, d**0])[
            units["score"].notna()
        ]
        misses.append(np.linalg.lstsq(matrix, units["score"].dropna())[0][:3] @ [1, d.mean(), (d > 0).mean()])
    assert ours.miss == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=0.15)
    assert 0.01 < ours.false_alarms < 0.12
    last = analyze(network, design.to_frame(), outcome="score", design=design)
    assert last.effects["estimate"][0] == pytest.approx(misses[-1])
    with pytest.raises(InputError, match="neither numbers nor yes and no"):
        power(network, rehearse="site")


def test_the_command_gives_pythons_figures_whatever_the_seed(capsys):
    assert (
        main(
            [
                "power",
                "sample:geometric",
                "--effect",
                "0.5",
                "--method",
                "patches",
                "--shares",
                "0.7,0.3",
                "--seed",
                "4",
                "--json",
            ]
        )
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    options = {"method": "patches", "shares": [0.7, 0.3]}
    answer, design = (
        power(load_sample("geometric"), 0.5, **options),
        optimize(load_sample("geometric"), **options),
    )
    assert [printed[key] for key in ("power", "smallest_effect", "expected_size", "coins")] == [
        answer.power,
        answer.smallest_effect,
        design.expected_size["tte"],
        design.coins["tte"],
    ]
    assert printed["ordinary"]["power"] < printed["power"]
