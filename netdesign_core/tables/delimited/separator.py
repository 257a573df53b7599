"""Which character separates the cells of a text file."""

import re
from collections import Counter

from netdesign_core.errors import InputError
from netdesign_core.tables.log import quote

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_ALIASES = {"\\t": "\t", "pipe": "|", "whitespace": " ", **SEPARATORS}
_SAMPLE_BYTES = 50_000
_NUMBER = r"[+-]?[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?"


def check_separator(separator: str) -> str:
    separator = _ALIASES.get(separator.lower(), separator)
    if len(separator) != 1 or not separator.isascii() or separator.isdigit() or separator in '"\r\n\0':
        raise InputError(
            f"The separator must be one character, or one of {', '.join(SEPARATORS)}, not {quote(separator)}."
        )
    return separator


def sample_lines(text: bytes) -> list[str]:
    """The first lines that hold cells, with whatever is quoted reduced to one letter."""
    head = text[:_SAMPLE_BYTES].decode(errors="ignore")
    lines = re.sub(r'(?<![^\s,;|])"[^"]*(?:""[^"]*)*"(?![^\s,;|])', "q", head).split("\n")
    if len(text) > _SAMPLE_BYTES and len(lines) > 1:
        lines.pop()  # It was cut short.
    lines = [line for line in lines if line.strip()]
    return ([line for line in lines if not line.lstrip().startswith(("#", "%", "```"))] or lines)[:500]


def guess_separator(lines: list[str], *, one_column: bool = False) -> str:
    """With `one_column`, names that hold spaces are likelier than columns split by them."""
    if not lines:
        return ","
    best = max("\t;|,", key=lambda mark: _score(lines, mark))
    split = sum(best in line for line in lines)
    pieces = [line.split() for line in lines]
    even = len({len(piece) for piece in pieces}) == 1 and len(pieces[0]) > 1
    if one_column and split <= len(lines) / 2:
        if even and any(re.fullmatch(_NUMBER, piece) for piece in pieces[-1]):
            return " "
        return best if split else ","
    only_spaced = sum(best not in line and len(piece) > 1 for line, piece in zip(lines, pieces, strict=True))
    cells = {cell for line in lines if best in line for cell in line.split(best)}
    lone_names = any(line in cells for line in lines if best not in line and " " in line)
    if not split or (only_spaced > split and not lone_names and not _is_preamble(lines, best)):
        return " "
    if best == "\t" and any(re.fullmatch(r"[0-9]+ +[0-9]+", line.split("\t")[0]) for line in lines):
        return " " if all(re.fullmatch(_NUMBER, cell) for cell in pieces[-1]) else best
    if best == "\t" and even and only_spaced and not lone_names:
        return " "
    decimal_commas = all(
        len(piece) > 2 and "," not in piece[0] + piece[1] and re.fullmatch(_NUMBER, piece[-1])
        for line, piece in zip(lines, pieces, strict=True)
        if "," in line
    )
    return " " if best == "," and even and decimal_commas else best


def _score(lines: list[str], mark: str) -> float:
    counts = Counter(line.count(mark) for line in lines)
    counts.pop(0, None)
    score = (counts.total() + max(counts.values(), default=0) / 4) / len(lines)
    # Commas turn up inside names and numbers; the other marks seldom do.
    return score - 0.01 if mark == "," else score


def _is_preamble(lines: list[str], mark: str) -> bool:
    """Whether the lines without the mark all come before those with it."""
    has_mark = [mark in line for line in lines]
    return has_mark == sorted(has_mark) and sum(has_mark) >= 2 and len(lines) - sum(has_mark) < 10
