"""Survey sheets: one row a person, who names others in several columns, in a list, or by ticking them."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.reading import nominees
from netdesign_core.network.reading.links import Links, attributes_of, note_incomplete, number_units
from netdesign_core.network.reading.options import ROW_ORDER, ReadOptions
from netdesign_core.network.reading.relations import choose_relations
from netdesign_core.network.reading.shapes.lists import split_lists
from netdesign_core.network.reading.shapes.repeats import groups_of_respondents
from netdesign_core.network.reading.shapes.roster import find_roster, named_boxes, person_codes
from netdesign_core.network.reading.shapes.survey_columns import guess_people, naming_columns, questions_of
from netdesign_core.network.reading.within import ScopedIds, within_columns
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body, refuse_long_rows
from netdesign_core.tables.cells import matches, rewrite, strings, whole_ids
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Answer, Log, quote, quoted

_MOST_SPELLED_OUT = 12


@dataclass(frozen=True)
class _Columns:
    person: tuple[int, ...]  # Empty for the row order.
    named: list[int]
    boxes: dict[int, str]  # The person whom each tick box stands for.
    other_boxes: frozenset[int]  # Those of other questions, which are no use as attributes.


def read_survey(body: Body, options: ReadOptions, log: Log) -> Links:
    refuse_long_rows(body, log.name)
    columns = _choose_columns(body, options, log)
    taken = {*columns.person, *columns.named, *columns.boxes}
    grid, people = person_codes(body, columns.person)
    grid, people, rows, named = _mentions(body, grid, people, columns, options, log)

    scope, groups = None, groups_of_respondents(body, grid, people, taken, options, log)
    if groups:
        homes = _home_rows(grid, people, rows, named)
        scope = ScopedIds(body, grid, groups, np.r_[: len(grid), homes], np.concatenate([people, named]), log)
        grid, people, named = scope.grid, scope.codes[: len(grid)], scope.codes[len(grid) :]

    note_incomplete(grid.rows[people == 0], "that names no respondent", options.keep_incomplete, log)
    owned = people[rows] > 0
    shown = owned | options.keep_incomplete
    order = np.argsort(np.concatenate([np.arange(len(grid)), rows[shown]]), kind="stable")
    units, positions = number_units(grid, np.concatenate([people, named[shown]])[order], log.name)
    others = [c for c in range(len(body.names)) if c not in taken | columns.other_boxes and c not in groups]
    attributes = attributes_of(body, others if body.header else [], positions[people], len(units))
    if scope:
        id_name = body.names[columns.person[0]] if columns.person else "id"
        attributes = scope.with_ids(attributes, positions, len(units), id_name)
    return Links(
        units,
        positions[people[rows[owned]]],
        positions[named[owned]],
        rows=grid.rows[rows[owned]],
        attributes=attributes,
        incomplete=int(np.count_nonzero(people == 0)),
        respondents=np.isin(np.arange(len(units)), positions[people]),
    )


def _choose_columns(body: Body, options: ReadOptions, log: Log) -> _Columns:
    named, ticked = (
        [] if given is None else body.find_all(given, log.name) for given in (options.target, options.ticks)
    )
    person: tuple[int, ...] | None = None
    if options.source is not None:
        by_row = options.source == ROW_ORDER and ROW_ORDER not in body.names
        person = () if by_row else tuple(body.find_all(options.source, log.name))
    roster = None if person == () else find_roster(body, person)
    if person is None:
        person = roster.person if roster else guess_people(body.without(named + ticked) if named else body)
    if both := set(person) & {*named, *ticked}:
        raise InputError(
            f"The source and the target are both {quote(body.names[min(both)])}. Choose two columns."
        )
    found = roster.boxes if roster else {}
    found = found | named_boxes(body, person, [column for column in ticked if column not in found])
    chosen = named + ticked
    if not chosen:
        chosen = _guess_columns(body, person, found, options, log)
    elif options.relation is not None:
        log.note("The columns were chosen, so the choice of relation had no effect.")
    if len({vocabulary.is_negative(body.title(column)) for column in chosen}) > 1 and (named or ticked):
        negative = [body.names[column] for column in chosen if vocabulary.is_negative(body.title(column))]
        rest = [body.names[column] for column in chosen if body.names[column] not in negative]
        log.ask_about_content(
            f"{quoted(negative)} may be the opposite of the other columns chosen. Do they belong in one"
            f" network?",
            Answer("Leave them out", target=",".join(rest)),
        )
    named, boxes = [c for c in chosen if c not in found], {c: found[c][1] for c in chosen if c in found}
    source, target, ticks = ([body.names[c] for c in part] for part in (person, named, boxes))
    log.chosen.update(
        source=",".join(source) or ROW_ORDER, target=",".join(target) or None, ticks=",".join(ticks) or None
    )
    ways = [f"name others in {quoted(target)}"] if target else []
    if ticks:
        ways.append(f"tick others in {quoted(ticks, 2)}")
    log.note(f"The people in {quoted(source) or 'the rows, numbered from 1,'} {', and '.join(ways)}.")
    return _Columns(person, named, boxes, frozenset(found))


def _guess_columns(
    body: Body, person: tuple[int, ...], boxes: dict[int, tuple[str, str]], options: ReadOptions, log: Log
) -> list[int]:
    taken = frozenset({*boxes, *within_columns(body, options, person, log)})
    named = naming_columns(body, person, taken)
    if not (named or body.header):
        named = [column for column in range(len(body.names)) if column not in {*person, *taken, *body.unused}]
    if not (named or boxes):
        raise InputError(
            f"No column of {log.name} names the people in"
            f" {quoted([body.names[c] for c in person]) or 'its rows'}. Choose the columns that name others"
            " as the target, or choose another source column."
        )
    questions = questions_of(body, named)
    for column, (question, _) in boxes.items():  # KoboToolbox has a list and its boxes under one name.
        questions.setdefault(question or "the ticks", []).append(column)
    names, families = list(questions), list(questions.values())
    titles = [boxes[f[0]][0] if f[0] in boxes else body.title(f[0]) for f in families]
    negative = list(map(vocabulary.is_negative, titles))
    plausible = [place for place in range(len(names)) if not negative[place]]
    friendly = [place for place in plausible if vocabulary.mentions(titles[place], vocabulary.FRIEND)]

    def pick(places: list[int]) -> dict[str, str]:
        columns = [column for place in places for column in families[place]]
        if len(columns) <= _MOST_SPELLED_OUT and boxes.keys().isdisjoint(columns):
            target = {"target": ",".join(body.names[column] for column in columns)}
            return target if len(columns) > 1 else target | {"form": "survey"}
        is_all = places == plausible and len(places) > 1
        return {"relation": "all" if is_all else ",".join(names[place] for place in places)}

    # Among numbers, a second family of columns may match the ids by chance.
    default = friendly or (plausible[:1] if not person or body.is_numeric(person[0]) else plausible)
    places = choose_relations(names, negative, options, log, default, pick)
    return sorted(column for place in places for column in families[place])


def _mentions(
    body: Body, grid: Grid, people: Codes, columns: _Columns, options: ReadOptions, log: Log
) -> tuple[Grid, Codes, NDArray[Any], Codes]:
    """Returns the respondents, and the row and the nominee of each nomination."""
    all_rows, places, cells = grid.cells()
    chosen = np.isin(places, columns.named)
    grid, rows, named = split_lists(grid, people, all_rows[chosen], cells[chosen])
    if columns.boxes:
        grid, ids = grid.with_words(strings(columns.boxes.get(column, "") for column in range(grid.width)))
        chosen = np.isin(places, list(columns.boxes))
        chosen[chosen] = _are_ticked(grid, cells[chosen], ids[places[chosen]], options, log)
        boxed = ids[places[chosen]]
        listed_too = np.isin(all_rows[chosen] << 32 | boxed, rows << 32 | named)
        rows, named = np.r_[rows, all_rows[chosen][~listed_too]], np.r_[named, boxed[~listed_too]]
    grid, moved = _without_decimal_zeros(grid, np.concatenate([people, named]), log)
    people, named = moved[people], moved[named]
    codes = options if columns.named else replace(options, missing=None)  # In a box, a code is an answer.
    named = nominees.without_nobody(grid, people, named, codes, log, usual_codes=True)
    rows, named = rows[named > 0], named[named > 0]
    grid, named = nominees.with_spelling(grid, people, named, options, log, ask=bool(columns.named))
    if len(named) >= 8 and (share := grid.present(people)[named].mean()) < 0.25:
        log.ask_about_content(
            f"Only {share:.0%} of the nominations name a respondent. Do the two use the same ids?",
            flags="--source with the column whose ids the nominations use",
        )
    if not options.respondents_only:
        nominees.ask_about_codes(grid, people, rows, named, options, log, survey=True, total=len(grid))
    return grid, people, rows, named


def _are_ticked(grid: Grid, cells: Codes, owners: Codes, options: ReadOptions, log: Log) -> NDArray[np.bool_]:
    unticked = matches(grid.words, vocabulary.UNTICKED) | nominees.declared_missing(grid, options)
    unticked[cells[grid.numbers(cells) == 0]] = True
    answers, counts = np.unique(cells[(cells != owners) & ~unticked[cells]], return_counts=True)
    texts = grid.texts(answers[np.argsort(-counts, kind="stable")])  # The commonest is likeliest to mean no.
    if len(texts) > 1 and not options.missing and not all(re.match(vocabulary.TICKED, t) for t in texts):
        log.ask_about_content(
            f"Each of the answers {quoted(texts, 12)} was read as a link. Does any of them mean no link?",
            *(Answer(f"{quote(text)} is no link", missing=(text,)) for text in texts[:6]),
        )
    elif options.missing:
        log.note(f"Read the answers {quoted(texts, 12)} as links.")
    return np.asarray(~unticked[cells] | (cells == owners) & (len(texts) == 0))


def _without_decimal_zeros(grid: Grid, codes: Codes, log: Log) -> tuple[Grid, Codes]:
    """Returns each word's new code. A column with blanks is often saved with 2.0 for the id 2."""
    used = np.flatnonzero(grid.present(codes))
    moved, words = np.arange(len(grid.words), dtype=np.int32), grid.words.take(used)
    decimal = matches(words, r"^-?(0|[1-9][0-9]*)\.0+$")
    if decimal.any() and whole_ids(words) is not words:
        log.note("Ids written as decimals, such as 7.0, were read as whole numbers.")
        grid, moved[used] = grid.with_words(rewrite(words, decimal, lambda word: word.partition(".")[0]))
    return grid, moved


def _home_rows(grid: Grid, people: Codes, rows: NDArray[Any], named: Codes) -> NDArray[Any]:
    """Returns the row that gives each nominee's group: the namer's, unless a name is borne only elsewhere.

    Numbers restart in each group, but a name that one respondent has is that respondent, in any group.
    """
    bearers = np.bincount(people, minlength=len(grid.words))
    unique = (bearers == 1) & ~matches(grid.words, "[0-9]")
    if np.count_nonzero(bearers[people] == 1) < 0.8 * len(people):
        return rows
    own_row = np.zeros(len(grid.words), dtype=np.intp)
    own_row[people] = np.arange(len(people))
    return np.where(unique[named], own_row[named], rows)
