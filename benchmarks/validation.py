"""The long simulations. The tests run short versions."""

from pathlib import Path

import numpy as np

from netdesign_core import OutcomeModel, compare, load_sample, simulate
from netdesign_core.effects.simulation.paper import bias_table
from netdesign_core.effects.simulation.power import make_power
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
            met = worst < 4 and rows["coverage"].between(0.9, 0.98).all()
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
    for name in PAPER_NETWORKS:
        network = load_sample(name)
        comparison = compare(network, designs=_DESIGNS, replicates=1000)
        curves = make_power(network, comparison, OutcomeModel(), Runner())
        for design in _DESIGNS:
            effects = curves.smallest_effect(design, "tte") * np.array([0.4, 0.7, 1, 1.3])
            pairs = zip(
                curves.chance(design, "tte", effects),
                (detection_rate(network, comparison, design, effect) for effect in effects),
                strict=True,
            )
            print(f"  {name}, {design}: curve/simulated " + ", ".join(f"{a:.0%}/{b:.0%}" for a, b in pairs))
