"""Simulations that the tests run briefly, and the benchmarks at length."""

from contextlib import suppress

import numpy as np

from netdesign_core import InputError, analyze, load_sample, optimize
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.effects.analysis.spillover_test import spillover_test


def rejection_rate(method, trials, spillover, **options):
    """Of the randomisation test, when there is a direct effect and outcomes curve up with the degree."""
    network, rejected = options.pop("network", None) or load_sample("geometric"), 0
    options = {"acceptance": 0.5} | options
    for seed in range(trials):
        design = optimize(network, method=method, seed=seed, **options)
        noise = np.random.default_rng(seed).normal(size=network.n_units)
        outcomes = (
            network.degrees**2 / 8 + 5 * design.arms + spillover * (network.adjacency @ design.arms) + noise
        )
        constraints = design.rule.constraints
        drawn = _Brief(network, design.arms, constraints.pinned < 0, design.clusters, constraints.strata)
        acceptance = options["acceptance"] if method == "rerandomize" else 1
        with suppress(InputError):  # All of the redrawn clusters are in one arm, so nothing can be rejected.
            test = spillover_test(drawn, design.rule.regression(network), outcomes, seed, acceptance)
            rejected += test.p_value <= 0.05
    return rejected / trials


class _Brief(Permutation):
    redraws = 99


def trials_with_groups(network, effect, icc, trials, column="group", **options):
    """How often the whole of `analyze` finds each effect and the difference, with half of it spillover."""
    rng, found = np.random.default_rng(1), []
    groups = network.attributes[column].factorize()[0]
    for seed in range(trials):
        design = optimize(network, seed=seed, **options)
        noise = icc**0.5 * rng.normal(size=groups.max() + 1)[groups]
        noise += (1 - icc) ** 0.5 * rng.normal(size=len(groups))
        added = effect / 2 * (design.arms + network.adjacency @ design.arms / network.degrees.mean())
        table = design.to_frame()[["unit", "arm"]].assign(outcome=noise + added)
        analysis = analyze(network, table, design=design, seed=seed)
        found.append([*(analysis.effects["p"] <= 0.05), analysis.difference["p"][0] <= 0.05])
    return dict(zip(("tte", "ate", "aie", "difference"), np.mean(found, axis=0), strict=True))


def detection_rate(network, effect, trials, estimand=0, lost=0, baseline_correlation=0, **options):
    """How often the whole of `analyze` finds this effect, under a literal version of the realistic noise."""
    rng, linked, found = np.random.default_rng(1), network.adjacency.toarray(), 0
    smoothing = (linked + np.eye(len(linked))) / (network.degrees[:, None] + 1)
    noise = np.sqrt(0.7) * rng.normal(size=(len(linked), 2 * trials))
    for share, steps in ((0.23, 1), (0.07, 16)):
        part = np.linalg.matrix_power(smoothing, steps) @ rng.normal(size=noise.shape)
        part -= part.mean(axis=0)
        noise += np.sqrt(share) * part / part.std(axis=1, keepdims=True)
    for seed, (before, fresh) in enumerate(noise.T.reshape(trials, 2, -1)):
        design = optimize(network, seed=seed, **options)
        added = (
            effect / 2 * (design.arms + linked @ design.arms / network.degrees.mean())
            if estimand == 0
            else effect * design.arms
        )
        outcome = baseline_correlation * before + np.sqrt(1 - baseline_correlation**2) * fresh + added
        table = design.to_frame().assign(
            before=before, outcome=np.where(rng.random(len(added)) < lost, np.nan, outcome)
        )
        covariates = ["before"] * bool(baseline_correlation)
        found += (
            analyze(network, table, design=design, covariates=covariates, seed=seed).effects["p"][estimand]
            <= 0.05
        )
    return found / trials
