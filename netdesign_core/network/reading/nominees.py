"""The cells that name others: codes for nobody, answers that are not names, and slips in spelling."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import clean_cell, loose, loose_text, matches, strings, whole_ids
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Answer, Log, quote, quoted
from netdesign_core.tables.numeric import to_numbers
from netdesign_core.wording import counted, listed

NOBODY = r"(?i)^(na|n/a|#n/a|nan|null|none|nobody|no one|-+|–|\.[a-z]?|\?|0|-[0-9]+)(\.0)?$"
CODE = r"^(-[0-9]+|9+[6-9]|9{2,}0|8{2,}|7{2,}|6{3,})(\.0)?$"
_MOST_COMPARISONS = 200_000_000


def declared_missing(grid: Grid, options: ReadOptions) -> NDArray[np.bool_]:
    """Returns which words are among the user's codes, in any case, and with 999.0 as 999."""
    if not options.missing:
        return np.zeros(len(grid.words), dtype=bool)
    words, codes = (loose(whole_ids(texts, always=True)) for texts in (grid.words, strings(options.missing)))
    found = np.array(pc.is_in(words, codes), dtype=bool)
    found[0] = False
    return found


def without_nobody(
    grid: Grid, people: Codes, named: Codes, options: ReadOptions, log: Log, *, usual_codes: bool = False
) -> Codes:
    """Returns the nominees with 0 for nobody. A respondent's id is never a code."""
    if not (options.missing or usual_codes):
        return named
    declared = declared_missing(grid, options) & grid.present(named)
    if options.missing and not declared.any():
        log.note(f"No link of {log.name} has the code {quoted(options.missing)}, so it had no effect there.")
    responding = grid.present(people)
    if (kept := declared & responding).any():
        log.note(f"{quoted(grid.words.filter(kept).to_pylist())} also names others, so it stays a unit.")
    nobody = (declared | (usual_codes & matches(grid.words, NOBODY) & grid.present(named))) & ~responding
    if nobody.any():
        log.note(f"Read {quoted(grid.words.filter(nobody).to_pylist())} as naming nobody.")
    return np.where(nobody[named], 0, named)


def ask_about_codes(
    grid: Grid,
    people: Codes,
    namers: NDArray[Any],
    named: Codes,
    options: ReadOptions,
    log: Log,
    *,
    survey: bool,
    total: int,
    nominations: bool = False,
) -> None:
    """Ask about those who never respond, if they look like a code or nearly all of `total` name them."""
    responding = grid.present(people)
    pairs = pd.unique(namers.astype(np.int64) << 32 | named) & 0xFFFFFFFF
    counts = np.bincount(pairs, minlength=len(grid.words))
    counts[0] = 0
    strangers = np.flatnonzero((counts > 0) & ~responding)
    if not len(strangers):
        return
    words, times = grid.words.take(strangers), counts[strangers]
    if survey:
        doubtful = matches(words, vocabulary.NON_ANSWER) | (times >= max(5, 0.6 * total))
    else:  # An edge list need not be of people, and its last units often start no link.
        doubtful = matches(words, vocabulary.NON_ANSWER) & matches(words, " ")
        doubtful |= (times >= max(10, 0.9 * total)) & (times >= 3 * np.sort(counts)[-2])
        doubtful |= matches(words, r"^[^0-9]+$") & matches(words, NOBODY) & (times >= 3)
    coded = matches(words, CODE) | (survey & matches(words, NOBODY))
    if not survey and (zero := matches(words, "^0$")).any():
        # A real unit 0 is named once by each of its neighbours; a code fills every place that is left.
        repeated = np.count_nonzero(named == strangers[zero][0]) > 1.3 * times[zero][0]
        coded |= zero & (nominations or (repeated and len(pairs) > 0.6 * len(named)))
    if coded.any():
        ids, values = grid.words.filter(responding), np.full(len(words), np.nan)
        values[coded] = to_numbers(words.filter(coded))
        apart = (values < 0) & (not pc.any(pc.starts_with(ids, "-")).as_py())
        lengths = pc.binary_length(ids)  # The largest id is the last of the longest, so one needs parsing.
        largest = to_numbers(strings([pc.max(ids.filter(pc.equal(lengths, pc.max(lengths)))).as_py() or ""]))
        apart |= (values >= 99) & (values > 3 * np.nan_to_num(largest[0]))
        apart |= (values == 0) & (times >= 3) & (survey or nominations)
        doubtful |= coded & (apart | (times >= max(3, total / 4)))
    if doubtful.any():
        codes = words.filter(doubtful).to_pylist()[:20]
        verbs = "never answers, but is" if len(codes) == 1 else "never answer, but are"
        log.ask_about_content(
            f"{quoted(codes)} {verbs} named {counted(int(times[doubtful].sum()), 'time')}, and would join the"
            " trial. Does that mean nobody?",
            Answer("It means nobody", missing=(*(options.missing or ()), *codes)),
        )


def renamings(options: ReadOptions) -> dict[str, str]:
    pairs = [item.split("=") for item in (options.rename or "").split(";") if item.strip()]
    if any(len(pair) != 2 or not all(map(clean_cell, pair)) for pair in pairs):
        raise InputError(f'Write names to change as "OLD=NEW;OLD=NEW", not {quote(options.rename or "")}.')
    return {clean_cell(old): clean_cell(new) for old, new in pairs}


def with_spelling(
    grid: Grid, people: Codes, named: Codes, options: ReadOptions, log: Log, *, ask: bool = True
) -> tuple[Grid, Codes]:
    """Returns the nominees with the changes that were asked for. Other likely slips get a question."""
    responding = grid.present(people)
    strangers = grid.words.filter(grid.present(named) & ~responding).to_pylist()
    wanted = renamings(options)
    changes = {name: wanted[name] for name in strangers if name in wanted}
    if unmet := [name for name in wanted if name not in changes]:
        log.note(
            f"Renaming {quoted(unmet)} had no effect: it applies to those who are named but never answer."
        )
    slips = {}
    if ask or options.fix_spelling:
        rest = [name for name in strangers if name not in changes]
        slips = likely_respondents(rest, grid.words.filter(responding).to_pylist())
    if options.fix_spelling:
        changes |= slips
        if not slips:
            log.note("No name is close to a respondent's, so fixing the spelling had no effect.")
    elif slips and not options.respondents_only:
        singly = [
            Answer(
                f"Read only {quote(old)} as {quote(new)}",
                rename=";".join(map("=".join, (wanted | {old: new}).items())),
            )
            for old, new in list(slips.items())[:3]
            if len(slips) > 1 and not set(old + new) & set(";=")
        ]
        log.ask_about_content(
            f"Some who are named never answer, but are spelled nearly like a respondent: {_arrows(slips)}. "
            "They count as separate units. Are they the same people?",
            Answer("Use the respondents' spelling", fix_spelling=True),
            *singly,
            Answer("Keep respondents only", respondents_only=True),
        )
    elif slips:
        log.note(f"Dropped with the others who never answer, unless you fix the spelling: {_arrows(slips)}.")
    if not changes:
        return grid, named
    log.note(f"Changed the spelling: {_arrows(changes)}.")
    grid, codes = grid.with_words(strings([*changes, *changes.values()]))
    moved: NDArray[Any] = np.arange(len(grid.words), dtype=np.int32)
    moved[codes[: len(changes)]] = codes[len(changes) :]
    return grid, moved[named]


def _arrows(changes: dict[str, str]) -> str:
    return listed([f"{quote(old)} → {quote(new)}" for old, new in changes.items()], most=30)


def likely_respondents(names: list[str], respondents: list[str]) -> dict[str, str]:
    """Returns, for each name that has one, the only respondent whom it may be a slip for.

    Ids with digits are left alone, since hh02 is no slip for hh03, but 7 may be 007. Case is left to
    `merge_similar`.

    >>> likely_respondents(["Chloe Chenn", "Lee Ann", "Bo", "Eve Ray"], ["Chloe Chen", "Ann Lee", "Bo Ray"])
    {'Chloe Chenn': 'Chloe Chen', 'Lee Ann': 'Ann Lee', 'Bo': 'Bo Ray'}
    """
    numbers = [name for name in names if name.isdigit()]
    padded = {name.lstrip("0"): name for name in respondents if name.isdigit()} if numbers else {}
    found = {name: padded[name.lstrip("0")] for name in numbers if name.lstrip("0") in padded}
    names = [name for name in names if not (re.search(r"\d", name) or re.match(vocabulary.NON_ANSWER, name))]
    alike = {loose_text(name).rstrip(".") for name in respondents} if names else set()
    names = [name for name in names if loose_text(name).rstrip(".") not in alike]
    if not names or not respondents:
        return found
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    words = [_plain_words(name) for name in respondents]
    keys = [" ".join(parts) for parts in words]
    short_forms: dict[str, set[int]] = {}
    for place, parts in enumerate(words):
        forms = [sorted(parts), parts[:1], [*parts[:1], *(part[0] for part in parts[1:][-1:])]]
        for form in forms:
            short_forms.setdefault(" ".join(form), set()).add(place)
    for number, name in enumerate(names):
        key = " ".join(parts := _plain_words(name))
        places = short_forms.get(key) or short_forms.get(" ".join(sorted(parts))) or set()
        if not places and len(key) >= 5 and number * len(keys) < _MOST_COMPARISONS:
            near = process.extract(key, keys, scorer=OSA.distance, score_cutoff=1 + (len(key) >= 14), limit=2)
            places = {place for _, distance, place in near if distance == near[0][1]}
        if key and len(places) == 1:
            found[name] = respondents[min(places)]
    return found


def _plain_words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name[:100].casefold())
    return re.findall(r"\w+", re.sub("[\u0300-\u036f'’]", "", letters))
