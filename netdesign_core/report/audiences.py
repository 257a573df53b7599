"""Who a report can be for. The command line reads this, so it imports nothing heavy."""

from typing import NamedTuple

CLASS, FUNDER, BOARD = "class", "funder", "board"


class Audience(NamedTuple):
    label: str
    title: str  # How the default title begins.


AUDIENCES = {
    CLASS: Audience("A class: the published method", "Optimal design on a network"),
    FUNDER: Audience("A funder or a registry: the plan", "Plan for a trial"),
    BOARD: Audience("A board and a referee: the results", "Results of a trial"),
}
