"""Placebo trials: a real network, a real outcome, a drawn assignment, and nobody treated.

Every true effect is 0, so an interval that leaves out 0 is a false positive. It uses the public functions.
"""

import contextlib
import io
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import netdesign_core as nd
from benchmarks.timing import medians, report
from netdesign_core.effects.analysis.assignment import randomisation

TRIALS = int(os.environ.get("PLACEBO_TRIALS", 400))  # For each network and design, its outcomes taking turns.
# With 199 in place of 999 a run takes a third of the time, and the intervals are a little wider.
randomisation.REDRAWS = int(os.environ.get("PLACEBO_REDRAWS", randomisation.REDRAWS))
DESIGNS: dict[str, dict[str, Any]] = {
    "complete": {"method": "complete"},
    "stratified": {"method": "complete", "strata": ["village"]},
    "patches": {"method": "patches"},
    "3-net": {"method": "cluster"},
    "communities": {"method": "cluster", "clusters": "modularity"},
    "tau": {},
}


@dataclass(frozen=True)
class Case:
    name: str
    network: Any
    outcomes: pd.DataFrame  # In the network's order, each scaled to a standard deviation of 1.


def cases(data: Path) -> Iterator[Case]:
    wanted = os.environ.get("PLACEBO_NETWORKS")
    for folder in sorted((data / "outcomes").iterdir()):
        if wanted is None or folder.name in wanted.split(","):
            network = nd.read_network(folder / "links.csv", units=folder / "units.csv")
            units = pd.read_csv(folder / "units.csv", dtype={"id": str}).set_index("id").loc[network.units]
            outcomes = units.drop(columns="village", errors="ignore").reset_index(drop=True)
            yield Case(folder.name, network, (outcomes - outcomes.mean()) / outcomes.std())


def effects(case: Case, design: Any, outcome: Any, seed: int, **options: Any) -> pd.DataFrame:
    table = pd.DataFrame({"unit": case.network.units, "arm": design.arms, "outcome": outcome})
    with contextlib.redirect_stderr(io.StringIO()):
        return nd.analyze(case.network, table, design=design, seed=seed, **options).effects


def trials(case: Case, count: int, options: dict[str, Any], **analysis: Any) -> pd.DataFrame:
    rows = []
    for seed in range(count):
        name = case.outcomes.columns[seed % case.outcomes.shape[1]]
        design = nd.optimize(case.network, seed=seed, **options)
        rows.append(effects(case, design, case.outcomes[name], seed, **analysis).assign(outcome=name))
    return pd.concat(rows, ignore_index=True)


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    """By estimand. The width is the median, over what that outcome's true spread calls for."""
    squares = rows.assign(square=rows["estimate"] ** 2).groupby(["estimand", "outcome"])["square"]
    rows = rows.assign(
        given=rows["low"].notna(),
        false_positives=((rows["low"] > 0) | (rows["high"] < 0)).where(rows["low"].notna()).astype(float),
        width=(rows["high"] - rows["low"]) / (2 * 1.96 * np.sqrt(squares.transform("mean"))),
    )
    table = rows.groupby("estimand").agg(
        {"given": "mean", "false_positives": "mean", "width": "median", "coins": "mean"}
    )
    return table.assign(real_size=np.exp(np.log(4 / squares.mean()).groupby("estimand").mean()))


def placebo(data: Path) -> None:
    wanted = os.environ.get("PLACEBO_DESIGNS")
    for design in wanted.split(",") if wanted else DESIGNS:
        options = DESIGNS[design]
        # A search costs some fifty draws of the others.
        count = TRIALS if "method" in options else TRIALS // 4
        tables = {
            case.name: summary(trials(case, count, options))
            for case in cases(data)
            if all(name in case.network.attributes for name in options.get("strata", ()))
        }
        table = pd.concat(tables, names=["network"])
        print(f"\n  {design}, {count} trials a network\n{table.round(3).to_string()}")
        print(
            "  mean false positives:",
            table.groupby("estimand")["false_positives"].mean().round(3).to_dict(),
            flush=True,
        )


def coverage(data: Path) -> None:
    """Real outcomes, plus made-up effects that vary among units."""
    for label, n_arms, lost in (("two arms", 2, 0), ("three arms", 3, 0), ("a fifth missing", 2, 0.2)):
        covered = {case.name: _covered(case, n_arms, lost) for case in cases(data)}
        print(f"\n  {label}\n{pd.DataFrame(covered).round(3).to_string()}", flush=True)


def _covered(case: Case, n_arms: int, lost: float) -> pd.Series:
    network, rng, rows = case.network, np.random.default_rng(0), []
    degrees, treated = network.degrees, np.arange(1, n_arms)[:, None]
    direct = rng.normal(0.5, 0.5, (n_arms - 1, network.n_units)) * treated
    per_link = rng.normal(0.5, 0.5, direct.shape) / degrees.mean()
    truth = {"ate": direct.mean(axis=1), "aie": (per_link * degrees).mean(axis=1)}
    truth["tte"] = truth["ate"] + truth["aie"]
    for seed in range(TRIALS // 2):
        design = nd.optimize(network, method="complete", arms=n_arms, seed=seed)
        given = (design.arms == treated).astype(float)
        added = (direct * given + per_link * (network.adjacency @ given.T).T).sum(axis=0)
        outcome = case.outcomes.iloc[:, seed % case.outcomes.shape[1]] + added
        rows.append(effects(case, design, outcome.mask(rng.random(network.n_units) < lost), seed))
    table = pd.concat(rows, ignore_index=True)
    true = [truth[row.estimand][row.arm - 1] for row in table.itertuples()]
    return ((table["low"] <= true) & (true <= table["high"])).groupby(table["estimand"]).mean()


def coverage_by_degree(data: Path) -> None:
    """Patches, where the direct effect grows with degree and averages one standard deviation."""
    covered = {}
    for case in cases(data):
        network, rows = case.network, []
        scaled = network.degrees / network.degrees.mean()
        for seed in range(TRIALS // 2):
            design = nd.optimize(network, method="patches", seed=seed)
            added = scaled * design.arms + 0.5 * (network.adjacency @ design.arms) / network.degrees.mean()
            rows.append(
                effects(case, design, case.outcomes.iloc[:, seed % case.outcomes.shape[1]] + added, seed)
            )
        table = pd.concat(rows, ignore_index=True)
        true = table["estimand"].map({"tte": 1.5, "ate": 1, "aie": 0.5})
        covered[case.name] = (
            ((table["low"] <= true) & (true <= table["high"])).groupby(table["estimand"]).mean()
        )
    print(f"\n  {TRIALS // 2} trials a network\n{pd.DataFrame(covered).round(3).to_string()}", flush=True)


def cost(data: Path) -> None:
    results = data / "experiment" / "insurance_households.csv"
    network = nd.read_network(results.with_name("insurance_nominations.csv"), units=results)
    vector = np.ones(network.n_units)
    columns: dict[str, Any] = {
        "unit": "household",
        "arm": "intensive",
        "outcome": "bought",
        "errors": "redraw",
    }
    with contextlib.redirect_stderr(io.StringIO()):
        ours, products = medians(
            lambda: nd.analyze(network, results, **columns),
            lambda: [(network.adjacency @ vector)[0] for _ in range(999)],
        )
    report("The whole analysis of the insurance trial, against 999 sparse products", ours, products, 30)
