"""Several relations in one file. The user picks, and opposites are never pooled."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import find_columns
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.log import Answer, Log, quote, quoted

MOST_RELATIONS = 30
DIRECTION_WORDS = {"directed", "undirected", "mutual", "mixed"}  # What Gephi's "Type" holds.
_MOST_OFFERED = 8


def choose_relations(
    names: Sequence[str],
    negative: Sequence[bool],
    options: ReadOptions,
    log: Log,
    default: Sequence[int] | None = None,
    pick: Callable[[list[int]], dict[str, str]] | None = None,
) -> list[int]:
    """Returns the places of the relations to keep: by default, all that are not negative.

    `pick` gives the options that would choose some relations, where `relation` is not the plainest way.
    """
    friendly = [place for place in range(len(names)) if not negative[place]] or list(range(len(names)))
    if options.relation is not None:
        wants_all = loose_text(options.relation) == "all"
        chosen = friendly if wants_all else _find(names, options.relation, log.name)
        if len({negative[place] for place in chosen}) > 1:
            raise InputError(
                f"{quoted([names[place] for place in chosen])} include opposites, which cannot be one"
                " network. Choose those of one kind."
            )
        log.chosen["relation"] = options.relation
        log.note(f"Read the links of {quoted([names[place] for place in chosen])}.")
        return chosen
    chosen = [place for place in default or () if place in friendly] or friendly
    if len(names) > 1:
        sets = [chosen, *([place] for place in range(len(names[:_MOST_OFFERED]))), friendly]
        answers = [
            Answer(
                f"Use {quoted([names[place] for place in places], 3)}",
                **(pick(places) if pick else {"relation": ",".join(names[place] for place in places)}),
            )
            for places in map(list, dict.fromkeys(map(tuple, sets)))
        ]
        left = [name for place, name in enumerate(names) if place not in chosen]
        omitted = f", and {quoted(left)} left out" if left else ""
        log.ask_about_content(
            f"{log.name} seems to hold {len(names)} kinds of link."
            f" {quoted([names[place] for place in chosen])} "
            f"{'was read' if len(chosen) == 1 else 'were pooled'}{omitted}. "
            "Along which would the treatment spread?",
            *answers,
        )
    return chosen


def _find(names: Sequence[str], wanted: str, file: str) -> list[int]:
    for pattern in (wanted, f"{wanted}*"):
        with suppress(InputError):
            return find_columns(names, pattern, file)
    raise InputError(f"{file} has no relation {quote(wanted)}. Choose from {quoted(names, 30)}.")


def with_chosen_relations(links: Links, options: ReadOptions, log: Log) -> Links:
    if links.relations is None:
        links = _signs_as_relations(links)
    if links.relations is None:
        if options.relation is not None and "relation" not in log.chosen:
            log.note(f"{log.name} has one kind of link, so the choice of relation had no effect.")
        return links
    names = [name or "(blank)" for name in links.relation_names]
    chosen = choose_relations(names, list(map(vocabulary.is_negative, names)), options, log)
    links = links.select(np.isin(links.relations, chosen))
    if links.weights is not None and (links.weights <= 0).all():
        return replace(links, weights=-links.weights)
    return links


def _signs_as_relations(links: Links) -> Links:
    """In a signed network, a negative weight is an enemy. A lone one, or -99, is a slip or a code."""
    if links.weights is None or np.count_nonzero(negative := links.weights < 0) < 2:
        return links
    if not (links.weights > 0).any() or links.weights[negative].max() <= -9:
        return links
    return replace(links, relations=negative.astype(np.int8), relation_names=("positive", "negative"))
