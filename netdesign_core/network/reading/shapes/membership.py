"""Membership tables: people who share a group are linked."""

import numpy as np
import pandas as pd
from scipy import sparse

from netdesign_core.errors import InputError
from netdesign_core.network import limits
from netdesign_core.network.reading import within
from netdesign_core.network.reading.links import Links, attributes_of, number_units
from netdesign_core.network.reading.nominees import declared_missing
from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions
from netdesign_core.network.reading.shapes.edge_columns import is_time
from netdesign_core.network.reading.shapes.roster import person_codes
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import distinct, loose, whole_ids
from netdesign_core.tables.columns import blank_groups
from netdesign_core.tables.grid import Codes
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list
from netdesign_core.wording import counted


def read_membership(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    person, group = _choose_columns(body, options, log)
    source = ROW_ORDER if person is None else body.names[person]
    log.chosen.update(source=source, target=body.names[group])
    own = () if person is None else (person,)
    grid, people = person_codes(body, own)
    groups = np.where(blank_groups(grid.words)[body.column(group)], 0, body.column(group))
    in_none = declared_missing(grid, options)[groups]
    if options.missing:
        log.note(f"The code {quoted(options.missing)} puts {counted(int(in_none.sum()), 'row')} in no group.")
    scope, outer = None, within.within_columns(body, options, own, log)
    if outer:
        scope = within.ScopedIds(body, grid, outer, np.arange(len(grid)), people, log)
        grid, people = scope.grid, scope.codes
        if group not in outer:  # Household 3 of one village is not that of another.
            scoped = within.ScopedIds(body, grid, outer, np.arange(len(grid)), groups, Log(log.name))
            grid, groups = scoped.grid, scoped.codes
    elif options.within is None and person is not None:
        _ask_if_ids_restart(body, person, group, log)
    _note_blanks(body, group, people, groups, log)
    units, places = number_units(grid, people, log.name)
    complete = (people > 0) & (groups > 0)
    incomplete, complete = int(np.count_nonzero(~complete)), complete & ~in_none
    labels, group_places = number_units(grid, groups[complete], log.name)
    labels = whole_ids(labels)
    labels, merged = distinct(loose(labels) if options.merge_similar else labels)
    if len(distinct(loose(labels))[0]) < len(labels):
        log.ask(
            "Some groups' names differ only in case or spacing. Are they the same?",
            Answer("Merge them", merge_similar=True),
        )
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
        f"The people in {'the rows' if person is None else quote(source)} are linked when they share one of "
        f"{counted(len(labels), 'group')} in {quote(body.names[group])}. "
        "A link's weight is the groups shared."
    )
    members = members.astype(np.int32)
    shared = sparse.triu(members @ members.T, k=1, format="coo")
    others = [column for column in range(len(body.header)) if column != person and column not in outer]
    # A column that is the same in all of a person's rows is an attribute.
    described = [c for c in others if within.count_pairs(body.column(c), people) == len(pd.unique(people))]
    attributes = attributes_of(body, described, places[people], len(units))
    if (name := body.names[group]) in attributes:
        in_a_group = np.isin(np.arange(len(units)), cells[0])
        attributes[name] = attributes[name].where(in_a_group, "")
    if scope:
        attributes = scope.with_ids(attributes, places, len(units), "id" if person is None else source)
    weights = None if options.without_weights else shared.data.astype(float)
    if options.weight is not None and weights is not None:
        log.note("The weight column had no effect on a membership table.")
    return Links(units, shared.row, shared.col, weights, False, attributes=attributes, incomplete=incomplete)


def _note_blanks(body: Body, group: int, people: Codes, groups: Codes, log: Log) -> None:
    if not people.all():
        log.note(f"Skipped {row_list(body.grid.rows[people == 0])}, with the person blank.")
    if (alone := (people > 0) & (groups == 0)).any():
        marks = body.grid.mentioned(body.column(group)[alone]).to_pylist()
        blank = f"blank or {quoted(marks)}" if marks else "blank"
        log.note(
            f"{quote(body.names[group])} is {blank} in {row_list(body.grid.rows[alone])}. Those people are"
            " kept as units, and that links them to no one."
        )


def _ask_if_ids_restart(body: Body, person: int, group: int, log: Log) -> None:
    """Members numbered 1, 2, 3 in each household would otherwise be three people who belong to them all."""
    people = body.column(person)
    different, rows = len(pd.unique(people)), len(people)
    if different > rows / 2 or not body.is_numeric(person):
        return
    numbers = pd.Series(body.grid.numbers(people))
    places = [c for c in within.possible_groups(body, (person, group)) if within.is_place(body, c)]
    for column in [*places, group]:
        starts = numbers.groupby(body.column(column)).min()
        if len(starts) > 1 and (starts == starts.min()).mean() >= 0.8:
            name = body.names[column]
            log.ask_about_content(
                f"The {rows:,} rows have only {different:,} different ids. Do the ids restart in each"
                f" {quote(name)}?",
                Answer(f"Tell them apart by {quote(name)}", within=name),
                within.SAME_PERSON,
            )
            return


def _choose_columns(body: Body, options: ReadOptions, log: Log) -> tuple[int | None, int]:
    """Returns the person's column, or None for the row order, and the group's."""
    by_row = options.source == ROW_ORDER and ROW_ORDER not in body.names
    if len(body.names) < 2 - by_row:
        raise InputError(f"{log.name} needs a column of people and a column of groups. Choose the separator.")
    person = None if by_row or options.source is None else body.find(options.source, log.name)
    group = None if options.target is None else body.find(options.target, log.name)
    names = body.names
    columns = sorted(range(min(len(names), 60)), key=lambda column: is_time(body, column))

    def named(words: frozenset[str], taken: int | None) -> list[int]:
        found = [c for c in columns if c != taken and body.header and vocabulary.mentions(names[c], words)]
        return sorted(found, key=lambda column: not vocabulary.means(names[column], words))

    def shared(found: list[int]) -> list[int]:
        return [column for column in found if len(pd.unique(body.column(column))) < len(body.grid)]

    groups = shared(named(vocabulary.GROUP, person)) if group is None else [group]
    if not groups and (homes := named(vocabulary.HOUSEHOLD, person)) and named(vocabulary.PERSON, homes[0]):
        groups = homes
    groups = groups or shared(named(vocabulary.PLACE - vocabulary.HOUSEHOLD, person))
    group = groups[0] if groups else None
    people = named(vocabulary.PERSON, group) if person is None else [person]
    if not people and group is not None:  # Such as the schools of a district.
        people = [c for c in named(vocabulary.PLACE, group) if not shared([c])]
    person = None if by_row else people[0] if people else next(c for c in columns if c != group)
    if person is not None and not people and len(columns) > 2 and _is_measure(body, person):
        log.ask(
            "No column seems to hold ids, so each row was read as one person. Is that right?",
            Answer("Each row is one person", source=ROW_ORDER),
            flags="the column of ids in its place",
        )
        person = None
    if group is None:
        group = next(column for column in columns if column != person)
    if person == group:
        raise InputError(f"The person and the group are both {quote(names[person])}. Choose two columns.")
    if len(groups) != 1 and len(columns) > 2:
        log.ask(f"Is {quote(body.names[group])} the group? If not, choose its column.", flags="--target")
    return person, group


def _is_measure(body: Body, column: int) -> bool:
    """Whether the column holds fractions, or so few numbers that they cannot be people."""
    numbers = body.grid.numbers(body.column(column))
    few = len(pd.unique(numbers)) <= min(5, len(numbers) / 4)
    return body.is_numeric(column) and bool(few or (np.nan_to_num(numbers) % 1).any())
