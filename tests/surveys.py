"""One small network, and the pieces to write it as a survey in any layout."""

import csv
import io

from netdesign_core import read_network
from netdesign_core.errors import Question

NAMES = ["Ada Moss", "Ben Okoro", "Cleo Tran", "Dina Shah", "Emil Roth", "Faye Lund", "Gus Ortiz"]
NAMED = [[1, 2], [0, 3], [4], [2, 5], [6], [], [0, 5]]
PAIRS = {frozenset((person, friend)) for person, friends in enumerate(NAMED) for friend in friends}
NUMBERS = [str(place + 1) for place in range(len(NAMES))]


def as_csv(*rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode()


def nominations(ids, nobody="", width=2):
    return [
        [ids[p], *(ids[f] for f in named), *[nobody] * (width - len(named))] for p, named in enumerate(NAMED)
    ]


def ticks(ids, yes, no):
    return [[ids[p], *(yes if f in named else no for f in range(len(ids)))] for p, named in enumerate(NAMED)]


def links_of(network):
    return set(
        map(frozenset, zip(network.units[network.sources], network.units[network.targets], strict=True))
    )


def is_the_network(network, ids):
    return set(network.units) == set(ids) and links_of(network) == {
        frozenset(ids[p] for p in pair) for pair in PAIRS
    }


def questions(result):
    return [note for note in result.notes if isinstance(note, Question)]


def answered(file, **options):
    """The network once every question has had its first answer. There must be at least one."""
    network = read_network(file, **options)
    assert isinstance(network.notes[0], Question)
    for _ in range(6):
        if not questions(network):
            return network
        question = questions(network)[0]
        options |= question.answers[0][1]
        assert all(f"--{name.replace('_', '-')}" in question for name in question.answers[0][1])
        network = read_network(file, **options)
    raise AssertionError(f"The questions do not end: {questions(network)}")
