"""Power and the size needed, against the textbook, whole simulated trials and a real trial."""

from pathlib import Path
from typing import Any

import pandas as pd

import netdesign_core as nd
from tests.simulations import trials_with_groups

_WHOLE: dict[str, Any] = {"method": "cluster", "clusters": "group"}
_TRIALS = 1000


def planning(data: Path) -> None:
    classes = nd.generate("groups", groups=40, size=25)
    for icc in (0.02, 0.05, 0.15, 0.3):
        answer = nd.power(classes, 0.3, icc=icc, **_WHOLE)
        print(f"  40 classes of 25, ICC {icc}: power {answer.power:.1%}, {answer.groups_needed} needed")
    cases: list[tuple[int, float, dict[str, Any]]] = [
        (40, 0.5, _WHOLE | {"saturations": [0.2, 0.8]}),
        (24, 0.45, _WHOLE | {"saturations": [0, 0.5, 1]}),
    ]
    for groups, effect, options in cases:
        network = nd.generate("groups", groups=groups, size=25)
        answer = nd.power(network, effect, icc=0.1, **options)
        found = trials_with_groups(network, effect, 0.1, _TRIALS, **options)
        print(
            f"  {groups} groups, {options}: predicted {answer.power:.1%}, found {found['tte']:.1%}; for the"
            f" difference in means {answer.power_of_difference:.1%} and {found['difference']:.1%}",
            flush=True,
        )
    _brazil(data / "trials" / "brazil_schools.csv")


def _brazil(path: Path) -> None:
    pupils = pd.read_csv(path)
    pupils["before"] = pupils["outcome.test.score"].where(pupils["treatment"] == 0)
    network = nd.read_network(
        path, form="membership", source="student", target="school", units=pupils[["student", "before"]]
    )
    lost = float(pupils["outcome.test.score"].isna().mean())
    answer = nd.power(network, method="cluster", clusters="school", icc_from="before", lost=lost)
    error = 2 * pupils["before"].std() / answer.expected_size**0.5
    print(f"  Brazil: ICC {answer.icc}, predicted standard error {error:.3f}, against the trial's 0.580")
