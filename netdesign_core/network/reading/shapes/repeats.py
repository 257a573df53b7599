"""Respondents who have more than one row: ids that restart in each village, namesakes, or second answers."""

from collections.abc import Collection
from itertools import combinations

import numpy as np
import pandas as pd

from netdesign_core.network.reading import within
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables.body import Body
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list
from netdesign_core.wording import listed


def groups_of_respondents(
    body: Body, grid: Grid, people: Codes, taken: Collection[int], options: ReadOptions, log: Log
) -> list[int]:
    """Returns the columns that the ids are unique within, if any, and asks about any other repeats."""
    groups, answered = within.within_columns(body, options, taken, log), people > 0
    rows = np.count_nonzero(answered)
    different = within.count_pairs(within.combined_groups(body, groups)[answered], people[answered])
    if different == rows or (options.within is not None and not groups):
        return groups
    splitting = [] if groups else _splitting_columns(body, people, taken)
    names = [body.names[column] for column in splitting]
    apart = [Answer(f"Tell them apart by {quoted(names)}", within=",".join(names))] if splitting else []
    if splitting and different <= 0.7 * rows and all(within.is_place(body, column) for column in splitting):
        log.ask_about_content(
            f"The {rows:,} rows have only {different:,} different ids, but these do not repeat within "
            f"{quoted(names)}. So a unit was read as the two together. Do the ids restart in each?",
            *apart,
            within.SAME_PERSON,
        )
        groups = splitting
        apart = []
    keys = pd.Series(within.combined_groups(body, groups).astype(np.int64) << 32 | people)
    repeated = keys.duplicated(keep=False).to_numpy() & answered
    if repeated.any():
        places = np.flatnonzero(repeated)
        firsts = places[~keys[repeated].duplicated().to_numpy()]
        examples = [
            f"{quote(grid.texts(people[row : row + 1])[0])}"
            f" ({row_list(grid.rows[(keys == keys[row]).to_numpy()])})"
            for row in firsts[:5]
        ]
        log.ask_about_content(
            f"Some respondents have more than one row: {listed(examples, len(firsts), 5)}. Each was read as"
            " one person, with the links of all the rows. Are they different people? If no column tells them"
            " apart, give them different ids in the file.",
            *apart,
            *([] if groups else [within.SAME_PERSON]),
        )
    return groups


def _splitting_columns(body: Body, people: Codes, taken: Collection[int]) -> list[int]:
    """Returns the column, or pair of columns, with the fewest groups that leaves hardly any repeats."""
    answered = people > 0
    rows, different = np.count_nonzero(answered), len(np.unique(people[answered]))
    columns = within.possible_groups(body, taken)
    places = [column for column in columns if within.is_place(body, column)][:5]
    for choices in ([(c,) for c in places], list(combinations(places, 2)), [(c,) for c in columns]):
        found = []
        for choice in choices:
            groups = within.combined_groups(body, choice)[answered]
            left, size = rows - within.count_pairs(groups, people[answered]), len(np.unique(groups))
            if left <= (rows - different) / 10 and size <= max(rows / 2, 2):
                found.append((left, size, choice))
        if found:
            return list(min(found)[2])
    return []
