"""Which sheet of a workbook, or member of an archive, holds the network."""

import re
from collections.abc import Callable
from dataclasses import replace

from netdesign_core.errors import InputError
from netdesign_core.network.reading.options import Reading
from netdesign_core.tables.formats.base import Part
from netdesign_core.tables.log import Answer, question, quote, quoted

_MOST_TRIED = 12
_LIKELY = re.compile(r"edge|link|\bties|network|matrix|friend|relation|\.(gml|gexf|graphml|mtx|net)$")
_UNLIKELY = re.compile("readme|licen[cs]e|note|about|info|codebook|node|vertices|unit|people|attribute")


def name_rank(part: Part) -> int:
    """Returns 0 if the part's name suggests links, 2 if it suggests something else, and otherwise 1."""
    label = part.label.rpartition("/")[2].lower()
    return 2 if _UNLIKELY.search(label) else 0 if _LIKELY.search(label) else 1


def best_reading(parts: list[Part], name: str, read_part: Callable[[Part], Reading]) -> Reading:
    """The likeliest part that reads without doubt, with a question if another might be meant."""
    if len(parts) == 1:
        return read_part(parts[0])
    readings: dict[Part, Reading] = {}
    refusals = []
    for part in sorted(parts, key=lambda part: (part.hidden, name_rank(part)))[:_MOST_TRIED]:
        if part.hidden and readings:
            break
        try:
            readings[part] = read_part(part)
        except InputError as error:
            if "the limit" in str(error):
                raise
            refusals.append(f"In {quote(part.label)}: {error}")
    if not readings:
        labels = quoted([part.label for part in parts])
        raise InputError(f"None of the sheets of {name} ({labels}) could be read. {refusals[0]}")
    best = min(readings, key=lambda part: (readings[part].layout_in_doubt, name_rank(part)))
    chosen = readings.pop(best)

    def is_rival(part: Part) -> bool:
        as_clear = part in readings and (chosen.layout_in_doubt or not readings[part].layout_in_doubt)
        as_well_named = part in readings and name_rank(part) == name_rank(best) < 2
        return as_clear or as_well_named or name_rank(part) < name_rank(best) or len(parts) > _MOST_TRIED

    rivals = [part.label for part in parts if part is not best and not part.hidden and is_rival(part)]
    if not (rivals or best.hidden):
        return chosen
    sheet = f"the hidden {quote(best.label)}" if best.hidden else quote(best.label)
    asked = question(
        f"Is {sheet} the right sheet?",
        *(Answer(f"Read {quote(label)}", sheet=label) for label in [best.label, *rivals[:7]]),
    )
    return replace(chosen, network=replace(chosen.network, notes=(asked, *chosen.network.notes)))
