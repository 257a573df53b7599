"""Membership tables: people who share a group are linked."""

import numpy as np
from scipy import sparse

from netdesign_core.errors import InputError
from netdesign_core.network import limits
from netdesign_core.network.reading.links import Links, note_incomplete, number_units
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.shapes.edge_columns import is_time
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import distinct, loose, whole_ids
from netdesign_core.tables.log import Log, quote
from netdesign_core.wording import counted


def read_membership(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    person, group = _choose_columns(body, options, log)
    log.chosen.update(source=body.names[person], target=body.names[group])
    grid, people, groups = body.grid, body.column(person), body.column(group)
    complete = (people > 0) & (groups > 0)
    note_incomplete(grid.rows[~complete], "with the person or the group blank", options.keep_incomplete, log)
    units, places = number_units(grid, people if options.keep_incomplete else people[complete], log.name)
    labels, group_places = number_units(grid, groups[complete], log.name)
    labels = whole_ids(labels)
    labels, merged = distinct(loose(labels) if options.merge_similar else labels)
    if len(distinct(loose(labels))[0]) < len(labels):
        log.ask("Some groups' names differ only in case or spacing. If they are the same, merge similar ids.")
    cells = (places[people[complete]], merged[group_places[groups[complete]]])
    members = sparse.csr_array((np.ones(len(cells[0]), dtype=bool), cells), shape=(len(units), len(labels)))
    sizes = np.bincount(members.indices, minlength=1).astype(float)
    if (pairs := (sizes * (sizes - 1) / 2).sum()) > limits.MAX_EDGES:
        raise InputError(
            f"Linking all who share a group in {log.name} comes to {pairs:,.0f} links, and the limit is "
            f"{limits.MAX_EDGES:,}. The largest group, {quote(labels[int(sizes.argmax())].as_py())}, has "
            f"{sizes.max():,.0f} people. Choose a column with smaller groups as the target."
        )
    log.note(
        f"The people in {quote(body.names[person])} are linked when they share one of "
        f"{counted(len(labels), 'group')} in {quote(body.names[group])}. "
        "A link's weight is the groups shared."
    )
    members = members.astype(np.int32)
    shared = sparse.triu(members @ members.T, k=1, format="coo")
    incomplete = int(np.count_nonzero(~complete))
    return Links(units, shared.row, shared.col, shared.data.astype(float), False, incomplete=incomplete)


def _choose_columns(body: Body, options: ReadOptions, log: Log) -> tuple[int, int]:
    if len(body.names) < 2:
        raise InputError(f"{log.name} needs a column of people and a column of groups. Choose the separator.")
    person, group = (
        None if name is None else body.find(name, log.name) for name in (options.source, options.target)
    )
    columns = sorted(range(min(len(body.names), 60)), key=lambda column: is_time(body, column))

    def named(words: frozenset[str], taken: int | None) -> list[int]:
        found = [
            c for c in columns if c != taken and body.header and vocabulary.mentions(body.names[c], words)
        ]
        return sorted(found, key=lambda column: not vocabulary.means(body.names[column], words))

    groups = named(vocabulary.GROUP, person) if group is None else [group]
    group = groups[0] if groups else None
    people = named(vocabulary.PERSON, group) if person is None else [person]
    person = people[0] if people else next(column for column in columns if column != group)
    if group is None:
        group = next(column for column in columns if column != person)
    if person == group:
        raise InputError(
            f"The person and the group are both {quote(body.names[person])}. Choose two columns."
        )
    if len(groups) != 1 and len(columns) > 2:
        log.ask(f"Is {quote(body.names[group])} the group? If not, choose the target column.")
    return person, group
