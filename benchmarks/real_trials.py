"""Placebo trials of cluster and two-stage designs, subgroups, outsiders and several outcomes.

Outcomes are real and nobody is treated, so an interval that leaves out 0 is a false positive. Every trial is
drawn here with NumPy, and analysed as one made elsewhere.
"""

import contextlib
import io
import os
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import netdesign_core as nd
from benchmarks.placebo import cases
from benchmarks.timing import medians, report
from netdesign_core.effects.analysis.assignment import randomisation

TRIALS = int(os.environ.get("PLACEBO_TRIALS", 1000))
BRAZIL_OUTCOMES = [
    "outcome.test.score",
    "intention.to.save.index",
    "financial.autonomy.index",
    "saves.money.for.future.purchases",
    "mother.attended.secondary.school",
]
Generator = np.random.Generator


def _analyze(network: nd.Network, table: pd.DataFrame, **options: Any) -> nd.Analysis:
    with contextlib.redirect_stderr(io.StringIO()):
        return nd.analyze(network, table, **options)


def _in_groups(table: pd.DataFrame) -> nd.Network:
    data = table[["unit", "group"]].to_csv(index=False).encode()
    return nd.read_network(data, form="membership", source="unit", target="group")


def _some_groups(table: pd.DataFrame, count: int, rng: Generator) -> pd.DataFrame:
    return table[table["group"].isin(rng.choice(table["group"].unique(), count, replace=False))]


def _halves_of_groups(table: pd.DataFrame, rng: Generator) -> np.ndarray:
    codes, groups = pd.factorize(table["group"])
    return (rng.permutation(len(groups)) % 2)[codes]


def _brazil(data: Path) -> pd.DataFrame:
    return pd.read_csv(data / "trials" / "brazil_schools.csv").rename(
        columns={"student": "unit", "school": "group"}
    )


def _india(data: Path) -> pd.DataFrame:
    names = {"household": "unit", "village": "group", "spending": "outcome"}
    return pd.read_csv(data / "trials" / "india_insurance.csv").rename(columns=names)[list(names.values())]


def _missed(name: str, rows: pd.DataFrame, by: str = "estimand", truth: float = 0) -> dict[str, float]:
    """For the first row of each kind: 1 if its interval misses the truth, and NaN if it has none."""
    rows = rows.drop_duplicates(by).dropna(subset="estimate")
    missed = ((rows["low"] > truth) | (rows["high"] < truth)).where(rows["low"].notna()).astype(float)
    return dict(zip(f"{name}: " + rows[by], missed, strict=True))


def _any_after_holm(name: str, analysis: nd.Analysis) -> dict[str, float]:
    smallest = analysis.effects.groupby("estimand")["p_adjusted"].min().dropna()
    return {f"{name}, any of five outcomes: {estimand}": float(p <= 0.05) for estimand, p in smallest.items()}


def _cluster_trial(schools: pd.DataFrame, rng: Generator) -> dict[str, float]:
    """Sixty schools. Just over half of the pupils comply, mostly the better ones, and taking part adds 5."""
    table = _some_groups(schools, 60, rng)[["unit", "group", "is.female", *BRAZIL_OUTCOMES]]
    table, network = table.assign(arm=_halves_of_groups(table, rng)), _in_groups(table)
    analysis = _analyze(network, table, cluster="group", outcome=BRAZIL_OUTCOMES, by="is.female")
    scores = table[BRAZIL_OUTCOMES[0]]
    took = table["arm"] * (scores.rank(pct=True) + rng.normal(0, 0.3, len(table)) > 0.45)
    planted = table[["unit", "group", "arm"]].assign(took=took, outcome=scores + 5 * took)
    compliers = _analyze(network, planted, cluster="group", take_up="took").compliers
    return (
        _missed("cluster", analysis.effects)
        | _missed("cluster, subgroup difference", analysis.subgroups.dropna(subset="versus"))
        | _any_after_holm("cluster", analysis)
        | _missed("cluster, compliers", compliers, truth=5)
    )


def _two_stage_trial(villages: pd.DataFrame, count: int, rng: Generator) -> dict[str, float]:
    """Half of the households comply, and taking part adds 1,000."""
    table = _some_groups(villages, count, rng)
    share = np.where(_halves_of_groups(table, rng), 0.8, 0.4)
    in_group = pd.Series(rng.random(len(table)), table.index).groupby(table["group"])
    rounding = pd.Series(rng.random(len(table)), table.index).groupby(table["group"]).transform("first")
    arm = (in_group.rank() <= share * in_group.transform("size") + rounding).astype(int)
    took = arm * (rng.random(len(table)) < 0.5)
    table = table.assign(share=share, arm=arm, took=took, planted=table["outcome"] + 1000 * took)
    options: dict[str, Any] = {"cluster": "group", "saturation": "share", "take_up": "took"}
    analysis = _analyze(_in_groups(table), table, outcome=["outcome", "planted"], **options)
    name, compliers = f"two-stage, {count} villages", analysis.compliers.query("outcome == 'planted'")
    kinds = compliers["estimand"].where(compliers["share"].isna(), "at a saturation")
    return (
        _missed(name, analysis.effects)
        | _missed(f"{name}, by saturation", analysis.saturations, "effect")
        | _missed(f"{name}, compliers", compliers.assign(estimand=kinds), truth=1000)
    )


def _network_trials(network: nd.Network, outcomes: pd.DataFrame, rng: Generator) -> dict[str, float]:
    """One with a third of the people outside, and one with everyone, in two subgroups by their degree."""
    size, names = network.n_units, list(rng.permutation(outcomes.columns))
    table = outcomes.assign(unit=network.units, arm=rng.permutation(size) % 2)
    inside = rng.permutation(size) % 3 > 0
    columns = table[["unit", names[0]]].assign(arm=table["arm"] * inside, eligible=inside)
    outside = _analyze(network, columns, outcome=names[0], eligible="eligible", errors="redraw")
    is_central = network.degrees > np.median(network.degrees)
    columns = table[["unit", "arm", *names]].assign(central=is_central)
    whole = _analyze(network, columns, outcome=names, by="central", errors="redraw")
    return (
        _missed("a third outside", outside.effects)
        | _missed("a third outside, on them", outside.outsiders)
        | _missed("subgroup difference", whole.subgroups.dropna(subset="versus"))
        | _any_after_holm("networks", whole)
    )


def _kinds_of_trial(data: Path) -> Iterator[tuple[str, Callable[[Generator], dict[str, float]]]]:
    yield "cluster", partial(_cluster_trial, _brazil(data))
    for count in (24, 418):
        yield f"two-stage-{count}", partial(_two_stage_trial, _india(data), count)
    networks = [(case.network.snapshot(), _five(case.outcomes)) for case in cases(data)]
    for network, _ in networks:
        network.attributes.drop(columns=list(network.attributes), inplace=True)
    yield "networks", lambda rng: _network_trials(*networks[rng.integers(len(networks))], rng)


def _five(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The networks have three or four real outcomes, so the first is also multiplied by the next two."""
    first, *others = outcomes.columns
    products = {f"{first} by {name}": outcomes[first] * outcomes[name] for name in others[:2]}
    return outcomes.assign(**products).iloc[:, :5]


def placebo(data: Path) -> None:
    wanted = os.environ.get("PLACEBO_KINDS")
    for name, trial in _kinds_of_trial(data):
        if wanted is None or name in wanted.split(","):
            missed = pd.DataFrame([trial(np.random.default_rng(seed)) for seed in range(TRIALS)])
            table = pd.DataFrame({"with an interval": missed.count(), "missed": missed.mean().round(3)})
            print(f"\n  {name}, {TRIALS} trials\n{table.to_string()}", flush=True)


def _compare(what: str, ours: Callable[[], object], theirs: Callable[[], object], at_most: float) -> None:
    first, second = medians(ours, theirs, repeats=3)
    report(what, first, second, at_most)


def cost(data: Path) -> None:
    schools = _brazil(data)
    table = schools[["unit", "group", "treatment", *BRAZIL_OUTCOMES]].rename(columns={"treatment": "arm"})
    network = _in_groups(table)
    one = partial(_analyze, network, table, cluster="group", outcome=BRAZIL_OUTCOMES[0])
    five = partial(_analyze, network, table, cluster="group", outcome=BRAZIL_OUTCOMES)
    _compare("Five outcomes against one, Brazilian schools", five, one, 1.5)

    case = max(cases(data), key=lambda case: case.network.n_units)
    rng, names = np.random.default_rng(0), list(_five(case.outcomes))
    whole = _five(case.outcomes).assign(
        unit=case.network.units, arm=rng.permutation(case.network.n_units) % 2
    )
    gappy = whole.assign(**{name: whole[name].mask(rng.random(len(whole)) < 0.1) for name in names})
    for label, frame in (("the same rows", whole), ("a different tenth missing", gappy)):
        several, single = (partial(_analyze, case.network, frame, outcome=each) for each in (names, names[0]))
        _compare(f"Five outcomes against one, {case.name}, {label}", several, single, 1.5)

    for draws in (9999, randomisation.REDRAWS):
        randomisation.REDRAWS = draws
        tracemalloc.start()
        one()
        print(f"  Peak memory with {draws:,} draws: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()

    import pyfixest  # Slow to import, and needed nowhere else.

    table = table.astype({"arm": float})  # Its compiled resampling fails on whole numbers.
    fitted = pyfixest.feols(
        "y ~ arm", table.rename(columns={BRAZIL_OUTCOMES[0]: "y"}), vcov={"CRV1": "group"}
    )
    theirs = partial(fitted.ritest, "arm", cluster="group", reps=999)
    _compare("The Brazilian trial against pyfixest's ritest", one, theirs, 0.05)
