"""Rewrite the files in sample_networks/. Run it as `python benchmarks/make_samples.py`."""

import random
from itertools import combinations
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import networkx as nx
import numpy as np

from netdesign_core import optimize
from netdesign_core.network.generators import generate
from netdesign_core.network.samples import PAPER_NETWORKS, SAMPLES, load_sample
from netdesign_core.resources import SAMPLE_FOLDER


def worked_example() -> nx.Graph:
    graph = nx.empty_graph("abcde")
    graph.add_edges_from(["ab", "ad", "bc", "cd", "ce", "de"])
    return graph


def paper_network(key: str) -> nx.Graph:
    recipe = PAPER_NETWORKS[key]
    network = generate(recipe.family, seed=recipe.seed, **recipe.parameters)
    graph = nx.empty_graph(network.n_units)
    graph.add_edges_from(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    return graph


def southern_women() -> nx.Graph:
    graph = nx.davis_southern_women_graph()
    for _, attributes in graph.nodes(data=True):
        attributes["kind"] = ("woman", "event")[attributes.pop("bipartite")]
    return graph


def housing() -> nx.Graph:
    """278 units and 1,193 edges: cliques of housemates, with a few friendships between the big houses."""
    rng = random.Random(0)
    sizes = [22, 19, 17, 15, 14, 12, 10, 9, 8, 8] + [6] * 4 + [5] * 4 + [4] * 9 + [3] * 8 + [2] * 20
    graph = nx.disjoint_union_all(nx.complete_graph(size) for size in sizes)
    in_big_houses = [unit for unit, degree in graph.degree if degree >= 7]
    while graph.number_of_edges() < 1193:
        graph.add_edge(*rng.sample(in_big_houses, 2))
    return graph


def facebook_piece() -> nx.Graph:
    """220 units and 576 edges: hubs whose friends often know each other, joined by chains."""
    rng = random.Random(0)
    graph = nx.Graph()
    circles: list[range] = []
    for size in (30, 26, 22, 19, 17, 15, 13, 12, 10, 8):
        circle = range(len(graph), len(graph) + size)
        nx.add_star(graph, circle)
        if circles:
            chain = range(len(graph), len(graph) + rng.randint(1, 3))
            nx.add_path(graph, [rng.choice(circle), *chain, rng.choice(rng.choice(circles[:4]))])
        circles.append(circle)
    while len(graph) < 220:
        tail = range(len(graph), min(220, len(graph) + rng.randint(1, 4)))
        nx.add_path(graph, [rng.choice(rng.choice(circles)), *tail])
    friends = [pair for circle in circles for pair in combinations(circle[1:], 2)]
    rng.shuffle(friends)
    while graph.number_of_edges() < 576:
        graph.add_edge(*friends.pop())
    return graph


def schools() -> nx.Graph:
    """Five schools of five classes of 24. Most friends share a class and a gender, and score alike."""
    rng, graph = random.Random(0), nx.Graph()
    for school, level in {"Ash": -6, "Birch": 3, "Cedar": 7, "Elm": -3, "Oak": 0}.items():
        for letter in "ABCDE":
            for _ in range(24):
                about = {
                    "school": school,
                    "class": f"{school} {letter}",
                    "gender": rng.choice(["girl", "boy"]),
                }
                graph.add_node(f"p{len(graph) + 1:03}", **about, score=55 + level + rng.gauss(0, 11))

    def appeal(pupil: dict[str, Any], other: dict[str, Any]) -> float:
        nearness = (1, 120, 6000)[(pupil["school"] == other["school"]) + (pupil["class"] == other["class"])]
        alike = (1 + 4 * (pupil["gender"] == other["gender"])) / (
            1 + abs(pupil["score"] - other["score"]) / 8
        )
        return float(nearness * alike * (other is not pupil))

    for unit, pupil in graph.nodes.items():
        appeals = [appeal(pupil, other) for other in graph.nodes.values()]
        graph.add_edges_from(
            (unit, friend) for friend in rng.choices(list(graph), appeals, k=rng.randint(2, 4))
        )
    for pupil in graph.nodes.values():
        pupil["score"] = round(pupil["score"])
    return graph


def schools_results() -> str:
    """The programme adds 4 points to a pupil's own score, and 2 more if all of their friends have it."""
    rng, network = random.Random(1), load_sample("schools_synthetic")
    arms = optimize(network, **SAMPLES["schools_synthetic"].trial or {}).arms
    own = np.array([rng.gauss(0, 1) for _ in arms])
    noise = 4 * own + 5 * (network.adjacency @ own) / network.degrees
    effects = 4 * arms + 2 * (network.adjacency @ arms) / network.degrees
    outcomes = 14 + 0.8 * network.column("score").numbers + noise + effects
    rows = (
        f"{unit},{arm},{('Control', 'Treatment')[arm]},{outcome:.0f}\n"
        for unit, arm, outcome in zip(network.units, arms, outcomes, strict=True)
    )
    return "unit,arm,arm_name,outcome\n" + "".join(rows)


def sample_graphs() -> dict[str, nx.Graph]:
    return {
        "worked_example": worked_example(),
        **{key: paper_network(key) for key in PAPER_NETWORKS},
        "karate": nx.karate_club_graph(),
        "les_miserables": nx.les_miserables_graph(),
        "florentine": nx.florentine_families_graph(),
        "davis": southern_women(),
        "housing_synthetic": housing(),
        "facebook_synthetic": facebook_piece(),
        "schools_synthetic": schools(),
    }


def as_graphml(graph: nx.Graph) -> str:
    """One element a line, and the same bytes whichever XML libraries are installed."""

    def element(tag: str, ends: str, values: dict[str, object]) -> str:
        data = "".join(f'<data key="{key}">{escape(str(value))}</data>' for key, value in values.items())
        return f"<{tag} {ends}>{data}</{tag}>" if data else f"<{tag} {ends}/>"

    ids = {unit: quoteattr(str(unit)) for unit in graph}
    keys = {key: ("node", "string") for _, values in graph.nodes(data=True) for key in values}
    keys |= {key: ("edge", "double") for *_, values in graph.edges(data=True) for key in values}
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'<key id="{key}" for="{on}" attr.name="{key}" attr.type="{of}"/>'
            for key, (on, of) in keys.items()
        ),
        '<graph edgedefault="undirected">',
        *(element("node", f"id={ids[unit]}", values) for unit, values in graph.nodes(data=True)),
        *(element("edge", f"source={ids[a]} target={ids[b]}", data) for a, b, data in graph.edges(data=True)),
        "</graph>",
        "</graphml>",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for key, graph in sample_graphs().items():
        (SAMPLE_FOLDER / f"{key}.graphml").write_text(as_graphml(graph), encoding="utf-8", newline="\n")
        print(f"{key}: {len(graph)} units, {graph.number_of_edges()} edges")
    (SAMPLE_FOLDER / "schools_synthetic_results.csv").write_text(
        schools_results(), encoding="utf-8", newline="\n"
    )
