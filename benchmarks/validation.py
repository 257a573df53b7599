"""The long simulations. The tests run short versions."""

from pathlib import Path
from typing import Any

import netdesign_core as nd
from netdesign_core import load_sample, simulate
from netdesign_core.effects.simulation.paper import bias_table
from netdesign_core.network.samples import PAPER_NETWORKS
from netdesign_core.runner import Runner
from netdesign_core.text import narration, tables
from tests.simulations import detection_rate, rejection_rate

_DESIGNS = ["complete", "published", "aimed"]


def paper(_: Path) -> None:
    table = bias_table(Runner())
    print(tables.paper_bias(table).to_string(index=False))
    print(narration.about_paper(table))


def coverage(_: Path) -> None:
    for name in PAPER_NETWORKS:
        table = simulate(
            load_sample(name), designs=_DESIGNS, estimators=["regression"], replicates=1000
        ).table
        for design, rows in table.groupby("design", sort=False):
            worst = (rows["bias"] / rows["se"]).abs().max()
            met = worst < 4 and rows["coverage"].dropna().between(0.9, 0.98).all()
            covered = ", ".join(f"{value:.1%}" for value in rows["coverage"])
            print(
                f"  {name}, {design}: bias within {worst:.1f} SE, coverage {covered}"
                f" ({'met' if met else 'MISSED'})"
            )


def level(_: Path) -> None:
    for design in ("complete", "bernoulli", "rerandomize", "cluster"):
        rate = rejection_rate(design, 2000, spillover=0, acceptance=0.1)
        print(
            f"  {design}: rejects {rate:.1%} of 2,000 trials with no spillover"
            f" ({'met' if 0.03 <= rate <= 0.07 else 'MISSED'})"
        )


def power(_: Path) -> None:
    """The predicted power, against 500 whole trials: drawn, given an effect, and analysed."""
    cases: list[tuple[str, dict[str, Any]]] = [
        ("geometric", {"method": "patches"}),
        ("preferential", {"method": "complete"}),
        ("erdos_renyi", {"method": "exchange"}),
        ("blocks_unbalanced", {"method": "patches", "shares": [0.7, 0.3], "lost": 0.2}),
        ("schools_synthetic", {"method": "patches", "strata": ["school"], "baseline_correlation": 0.6}),
    ]
    for name, options in cases:
        network = load_sample(name)
        effect = 0.8 * nd.power(network, **options).smallest_effect
        predicted, found = (
            nd.power(network, effect, **options).power,
            detection_rate(network, effect, 500, **options),
        )
        print(
            f"  {name}, {options}, {effect:.2f} SD: predicted {predicted:.1%}, found {found:.1%}", flush=True
        )
