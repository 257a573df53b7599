"""The networks that come with the product. `benchmarks/make_samples.py` writes their files."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from netdesign_core.errors import check_choice
from netdesign_core.network.model import Network
from netdesign_core.network.reading import read_network
from netdesign_core.resources import SAMPLE_FOLDER


@dataclass(frozen=True)
class Sample:
    label: str
    description: str
    # The options of the design that its finished trial used, whose results are in KEY_results.csv.
    trial: dict[str, Any] | None = None


@dataclass(frozen=True)
class PaperNetwork:
    """The arguments of `generate` that give a network with the paper's settings and number of edges."""

    family: str
    parameters: dict[str, Any]
    seed: int


PAPER_NETWORKS: dict[str, PaperNetwork] = {
    "erdos_renyi": PaperNetwork("erdos_renyi", {"n": 250, "p": 0.02}, 58),
    "geometric": PaperNetwork("geometric", {"n": 250, "radius": 0.1}, 138),
    "preferential": PaperNetwork("preferential", {"n": 250, "links": 1}, 0),
    "blocks_balanced": PaperNetwork("blocks", {"sizes": (50,) * 5, "within": 0.3, "between": 0.01}, 80),
    "blocks_unbalanced": PaperNetwork(
        "blocks", {"sizes": (90, 60, 45, 35, 20), "within": 0.3, "between": 0.01}, 39
    ),
}

_AS_IN_PAPER = "Generated with the settings of Lebbe and Dey's paper."

SAMPLES: dict[str, Sample] = {
    "worked_example": Sample(
        "Worked example", "Five units and six links, few enough to check by hand. From Lebbe and Dey's paper."
    ),
    "erdos_renyi": Sample("Erdős–Rényi", f"250 units, any two equally likely to be linked. {_AS_IN_PAPER}"),
    "geometric": Sample("Random geometric", f"250 units, linked to those who live nearby. {_AS_IN_PAPER}"),
    "preferential": Sample(
        "Preferential attachment", f"250 units: a few hubs, and many with a single link. {_AS_IN_PAPER}"
    ),
    "blocks_balanced": Sample("Blocks, balanced", f"Five close communities of 50 units. {_AS_IN_PAPER}"),
    "blocks_unbalanced": Sample(
        "Blocks, unbalanced", f"Five close communities of 20 to 90 units. {_AS_IN_PAPER}"
    ),
    "karate": Sample(
        "Karate club", "Friendships among the 34 members of a club that split in two. From Zachary (1977)."
    ),
    "les_miserables": Sample(
        "Les Misérables", "77 characters of Hugo's novel, linked if they appear together. From Knuth (1993)."
    ),
    "florentine": Sample(
        "Florentine families",
        "Marriages among 15 families of Renaissance Florence. From Breiger and Pattison (1986).",
    ),
    "davis": Sample(
        "Southern women",
        "18 women and 14 social events, each woman linked to the events that she attended. "
        "From Davis, Gardner and Gardner (1941).",
    ),
    "housing_synthetic": Sample(
        "College housing (synthetic)",
        "Dense cliques, small groups and pairs. A synthetic look-alike of the network from Hartvigsen (2021) "
        "that the paper uses: the same size, but none of its data.",
    ),
    "facebook_synthetic": Sample(
        "Facebook piece (synthetic)",
        "Sparse, with small hubs and chains. A synthetic look-alike of the piece of SNAP's ego-Facebook "
        "that the paper uses: the same size, but none of its data.",
    ),
    "schools_synthetic": Sample(
        "Schools (synthetic)",
        "600 invented pupils in five schools, with their class, gender and last year's score. Linked pupils"
        " have similar scores. It comes with a finished trial, also invented, whose true total effect is 6"
        " points.",
        {
            "method": "patches",
            "goal": "tte",
            "shares": (0.7, 0.3),
            "strata": ("school",),
            "covariates": ("gender", "score"),
        },
    ),
}


def load_sample(key: str) -> Network:
    """Returns one of the sample networks, as the caller's own copy."""
    check_choice("The sample", key, SAMPLES)
    own = shared_sample(key)
    return replace(own, sources=copy(own.sources), targets=copy(own.targets), weights=copy(own.weights))


@cache
def shared_sample(key: str) -> Network:
    """The same object each time, so that visitors share the results that are cached for it. Never edit it."""
    check_choice("The sample", key, SAMPLES)
    return replace(read_network(SAMPLE_FOLDER / f"{key}.graphml"), name=SAMPLES[key].label, notes=())
