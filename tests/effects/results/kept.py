"""A small trial in three schools, and a way to follow the answers that its questions offer."""

import shlex

import networkx as nx
import numpy as np
import pandas as pd

from netdesign_core import read_network
from netdesign_core.cli.arguments import build_parser
from netdesign_core.cli.flags import given, with_negative_values_joined
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Question
from netdesign_core.options import declared
from netdesign_core.tables import Table, read_table
from tests.files import workbook

_rng = np.random.default_rng(5)
IDS = np.array([f"p{number}" for number in range(60)])
SCHOOL = np.repeat(["Ash", "Birch", "Cedar"], 20)
ARM = np.concatenate([_rng.permutation(20) % 2 for _ in range(3)])
BEFORE = _rng.integers(40, 70, 60)
AFTER = BEFORE + 9 * ARM + _rng.integers(0, 9, 60)
GRAPH = nx.relabel_nodes(nx.connected_watts_strogatz_graph(60, 4, 0.5, seed=1), dict(enumerate(IDS.tolist())))
nx.set_node_attributes(GRAPH, dict(zip(IDS.tolist(), SCHOOL.tolist(), strict=True)), "school")
NETWORK = read_network(GRAPH)
WIDE = pd.DataFrame({"unit": IDS, "arm": ARM, "outcome": AFTER})
_PARSER = build_parser()


def as_table(results):
    return (
        read_table(results, "results") if isinstance(results, bytes) else Table.from_frame(results, "results")
    )


def analysed(results, network=NETWORK, **options):
    return make_analysis(Trial(network, as_table(results), AnalysisOptions(errors="hc3", **options)))


def questions(analysis):
    return [note for note in analysis.notes if isinstance(note, Question)]


def difference(analysis):
    return analysis.difference["estimate"][0]


def by_hand(values, rows=slice(None)):
    values, arms = np.asarray(values, float)[rows], ARM[rows]
    gap = values[arms == 1].mean() - values[arms == 0].mean()
    assert abs(gap) > 0.01  # Or a wrong sign or scale would pass.
    return gap


def answers(note):
    """Each answer's options, once the flags that the note prints for it are seen to give the same."""
    rest = note.partition("To answer, give ")[2]
    for label, options in note.answers:
        flags, _, rest = rest.removeprefix(" or ").partition(f" ({label[0].lower()}{label[1:]})")
        arguments = _PARSER.parse_args(with_negative_values_joined(["analyze", "x", *shlex.split(flags)]))
        assert AnalysisOptions(**given(arguments, declared(AnalysisOptions).values())) == AnalysisOptions(
            **options
        )
    return dict(note.answers)


def followed(results, **options):
    """The analysis after each answer to the first question, which none of them raises again."""
    asked = questions(analysed(results, **options))[0]
    found = {label: analysed(results, **options | own) for label, own in answers(asked).items()}
    assert not any(asked.doubt[:20] in note for each in found.values() for note in questions(each))
    return found


def book(**frames):
    return workbook(
        **{name: [list(frame), *frame.to_numpy(object).tolist()] for name, frame in frames.items()}
    )


def by_school(frame=WIDE):
    return {name: frame[name == SCHOOL] for name in ("Ash", "Birch", "Cedar")}


def long(column="round", first="baseline", last="endline"):
    waves = [WIDE.assign(outcome=BEFORE, **{column: first}), WIDE.assign(**{column: last})]
    return pd.concat(waves).sample(frac=1, random_state=1).reset_index(drop=True)
