"""Signs that a table which was read as an edge list is something else, or holds more than was read."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions
from netdesign_core.network.reading.places.lengths import names_distance
from netdesign_core.network.reading.shapes.edge_columns import AS_LIST, guess_ends, is_time, may_hold_ids
from netdesign_core.network.reading.shapes.plain_list import distinct_share, guess_ids
from netdesign_core.network.reading.within import SAME_PERSON, count_pairs, is_place, possible_groups
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.log import Answer, Log, quote, quoted

DOUBTED_ROWS = 50_000  # A fault of these kinds shows well before the end of a large file.
_SITES = vocabulary.PLACE - vocabulary.PERSON
_AS_LINKS = Answer("Each row is a link", form="edges")


def ask_if_plain_list(body: Body, log: Log) -> bool:
    """Asks about a table with an id for each row and no two columns of the same units, and says if it did."""
    body = replace(body, grid=body.grid.between(0, DOUBTED_ROWS))
    if len(body.names) < 3 or len(body.grid) < 4 or vocabulary.named_ends(body.header):
        return False
    ids, (ends, sure) = guess_ids(body), guess_ends(body)
    if len(ids) != 1 or distinct_share(body, ids[0]) < 0.9:
        return False
    others = [end for end in ends if end not in ids]
    describes = vocabulary.PLACE | vocabulary.OTHER
    is_attribute = [
        vocabulary.means(body.names[end], describes) or not may_hold_ids(body, end) for end in others
    ]
    first, second = (body.grid.present(body.column(end)) for end in ends)
    is_apart = (
        not sure and not (first & second).any() and min(distinct_share(body, end) for end in ends) < 0.3
    )
    if not (all(is_attribute) or is_apart) or any(
        vocabulary.mentions(n, vocabulary.FRIEND) for n in body.header
    ):
        return False
    person = body.names[ids[0]]
    columns = [
        c for c in range(min(len(body.header), 60)) if is_place(body, c) and distinct_share(body, c) < 0.9
    ]
    if not columns and is_apart:
        columns = [end for end in others if not vocabulary.mentions(body.names[end], vocabulary.OTHER)]
    groups = _by_group(person, [body.names[column] for column in columns[:3]])
    are_people = vocabulary.means(person, vocabulary.PERSON)
    log.ask(
        f"Each row of {log.name} seems to be one unit, named in {quote(person)}, so no links were read. Is"
        " that right?",
        *([*groups, AS_LIST] if are_people else [AS_LIST, *groups]),
        _AS_LINKS,
    )
    return True


def _by_group(person: str, groups: list[str]) -> list[Answer]:
    return [
        Answer(f"Link those who share {quote(group)}", form="membership", source=person, target=group)
        for group in groups
    ]


def doubt_edges(
    body: Body, source: int, target: int, taken: Collection[int], options: ReadOptions, log: Log
) -> None:
    if not body.header:
        return
    top = replace(body, grid=body.grid.between(0, DOUBTED_ROWS))
    at_home = [vocabulary.means(body.names[end], vocabulary.HOUSEHOLD) for end in (source, target)]
    names_group = vocabulary.means(body.names[target], vocabulary.GROUP) or at_home == [False, True]
    in_site = vocabulary.means(body.names[target], _SITES) and not vocabulary.mentions(
        body.names[source], _SITES
    )
    are_pairs = options.expects_distances or any(map(names_distance, body.header))
    if options.form is None and (names_group or in_site) and not are_pairs:
        log.ask(
            "Does each row put a person in a group?",
            Answer("Link those who share a group", form="membership"),
            _AS_LINKS,
            *([AS_LIST] if distinct_share(top, source) >= 0.9 else []),
        )
        log.notes.insert(0, log.notes.pop())  # It goes before any doubt about which columns are the ends.
    elif options.form is None and options.target is None and _ask_if_units(top, source, target, log):
        return
    if options.within is None:
        _ask_if_ids_restart(top, source, target, taken, log)
    if options.target is None and options.form is None:
        _ask_about_unused_names(top, source, target, taken, log)


def _ask_if_units(body: Body, source: int, target: int, log: Log) -> bool:
    """A table with a row a person collapses into a few units when two of its columns are taken for ends."""
    rows, columns = len(body.grid), range(min(len(body.names), 60))
    if len(columns) < 3 or vocabulary.named_ends(body.header) or any(is_time(body, c) for c in columns):
        return False
    units = np.count_nonzero(body.grid.present(body.grid.column_pair(source, target).ravel()))
    if units > rows / 4 or count_pairs(body.column(source), body.column(target)) > rows / 2:
        return False
    groups = [body.names[column] for column in columns if is_place(body, column)][:3]
    people = [
        body.names[column]
        for column in columns
        if vocabulary.means(body.names[column], vocabulary.PERSON)
        and np.count_nonzero(body.grid.present(body.column(column))) == rows
    ]
    groups, person = [group for group in groups if group not in people], people[0] if people else ROW_ORDER
    log.ask(
        f"The {rows:,} rows give only {units:,} units. Is each row a person, rather than a link?",
        *_by_group(person, groups),
        AS_LIST,
        flags="" if groups else "--form with --source and --target, or give this file as --units",
    )
    log.notes.insert(0, log.notes.pop())  # It goes before any doubt about which columns are the ends.
    return True


def _ask_if_ids_restart(body: Body, source: int, target: int, taken: Collection[int], log: Log) -> None:
    if not (columns := possible_groups(body, taken)):
        return
    ids = body.grid.column_pair(source, target).ravel()
    different = len(pd.unique(ids))
    for column in columns[:12]:
        groups, words = body.column(column), set(vocabulary.tokens(body.names[column]))
        size = len(pd.unique(groups))
        # "source_class" describes one end, and so differs along a unit's links.
        if not 1 < size <= len(groups) / 2 or words & (vocabulary.SOURCE | vocabulary.TARGET) - {"ego"}:
            continue
        in_blocks = np.count_nonzero(np.diff(groups)) < size and body.is_numeric(source)
        if not (is_place(body, column) or (in_blocks and not is_time(body, column))):
            continue
        # Where ids restart, even those who start links do so in several groups.
        starts = count_pairs(groups, body.column(source)) / len(pd.unique(body.column(source)))
        if starts >= 1.25 and (pairs := count_pairs(groups.repeat(2), ids)) >= 1.4 * different:
            name = body.names[column]
            log.ask_about_content(
                f"The same ids turn up under several values of {quote(name)}. They were read as {different:,}"
                f" units, but would be {pairs:,} if the ids restart in each. Do they?",
                Answer(f"Tell them apart by {quote(name)}", within=name),
                SAME_PERSON,
            )
            return


def _ask_about_unused_names(body: Body, source: int, target: int, taken: Collection[int], log: Log) -> None:
    units = body.grid.present(body.grid.column_pair(source, target).ravel())
    numeric, target_name, unused = body.is_numeric(source), body.names[target], []
    for column in range(min(len(body.header), 60)):
        codes = body.column(column)
        words = set(vocabulary.stem(body.names[column]))
        is_named_so = words and (words <= vocabulary.FRIEND or words == set(vocabulary.stem(target_name)))
        if column in taken or not codes.any() or (numeric and not is_named_so):
            continue
        copies = max(np.mean(codes == body.column(end)) for end in (source, target)) > 0.5
        if not copies and units[codes[codes > 0]].mean() >= 0.6:
            unused.append(body.names[column])
    if unused:
        log.ask_about_content(
            f"The units in {quoted(unused)} were not read as links. Does each row's person name them too?",
            Answer("Read them too", source=body.names[source], target=",".join([target_name, *unused])),
            Answer("Leave them out", source=body.names[source], target=target_name),
        )
