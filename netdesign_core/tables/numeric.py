"""Numbers as people write them."""

import re
import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.tables.cells import arrow_texts, as_text, distinct, matches, rewrite, strings

_EXPONENT = r"([eE][+-]?[0-9]+)?$"
_WITH_POINT = (
    r"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([, '][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?|\.[0-9]+)"
)
_WITH_COMMA = r"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([. '][0-9]{3})+)(,[0-9]+)?|,[0-9]+)"
_THOUSANDS = r"-?[1-9][0-9]{0,2}(\.[0-9]{3})+"
_CURRENCY = (
    r"[A-Z]{0,2}[$¢-¥\u20a0-\u20c0฿৳]|[kK]r\.?|Rs\.?|Rp|[KTU][sS]h|zł|Kč|Ft|руб\.?|грн|元|円"
    r"|USD|EUR|GBP|CHF|INR|JPY|CNY|BRL|MXN|CAD|AUD|SEK|NOK|DKK|PLN|ZAR|KES|UGX|TZS|NGN|GHS|PKR|BDT|IDR|F?CFA"
)
# Accounts put a negative amount in brackets, and a dash for nothing.
_SIGNED = re.compile(
    rf"(?:(?P<open>\()|(?P<minus>[-−]))?(?P<before>{_CURRENCY}|%)? *(?P<inner>\()?"
    r"(?P<number>[-−+]?[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?(?:e[-+][0-9]+)?|[-–—])"
    rf"(?P<inner_close>\))? *(?P<after>{_CURRENCY}|%)?(?P<close>\))?"
)


def parse_numbers(texts: pd.Series) -> NDArray[np.float64]:
    """A column of text as finite numbers, with NaN for the rest.

    The column as a whole decides whether a comma or a point marks the decimals. Where nothing in it
    tells, the point does, so that "1,234" alone is over a thousand.

    >>> parse_numbers(pd.Series(["1.200", "0,5", "n/a"])).tolist()
    [1200.0, 0.5, nan]
    """
    codes, values = pd.factorize(pd.Series(texts))
    is_text = isinstance(values.dtype, pd.StringDtype)
    numbers = to_numbers(arrow_texts(values) if is_text else strings(map(as_text, values.tolist())))
    return np.append(numbers, np.nan)[codes]


def to_numbers(words: pa.Array) -> NDArray[np.float64]:
    words = _plain(words)
    by_point, by_comma = matches(words, _WITH_POINT + _EXPONENT), matches(words, _WITH_COMMA + _EXPONENT)
    only_point, only_comma = by_point & ~by_comma, by_comma & ~by_point
    as_comma = by_comma if only_comma.sum() > only_point.sum() else only_comma
    numbers = np.full(len(words), np.nan)
    for chosen, marks in ((by_point & ~as_comma, ", '"), (as_comma, ". '")):
        digits = words.filter(chosen)
        for mark in marks:
            digits = pc.replace_substring(digits, mark, "")
        numbers[chosen] = np.asarray(pc.replace_substring(digits, ",", ".").cast(pa.float64()))
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def ambiguous_number(words: pa.Array) -> str | None:
    """A number such as 1,234, if nothing else among the words tells what its comma means."""
    words = distinct(words)[0]
    marked = words.filter(matches(words, r"^[+-]?[0-9]*[.,][0-9.,]+$"))
    unclear = matches(marked, r"^[+-]?[1-9][0-9]{0,2},[0-9]{3}$")
    return str(marked[0].as_py()) if len(marked) and unclear.all() else None


def _plain(words: pa.Array) -> pa.Array:
    def to_ascii(word: str) -> str:
        return unicodedata.normalize("NFKC", word).replace("−", "-").replace("’", "'")

    odd = matches(words, r"^[ -9eE\p{Zs}\x{FF0B}-\x{FF19}−’]+$") & matches(words, r"[^ -~]")
    return pc.utf8_trim_whitespace(rewrite(words, odd, to_ascii))


def without_signs(texts: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Returns the texts with amounts and percentages as plain numbers, and the sign that each had.

    >>> without_signs(pd.Series(["($1,200.50)", "-€5", "85 %", "$ -", "A1"]))[0].tolist()
    ['-1,200.50', '-5', '85', '-', 'A1']
    """
    found = {text: signed(text) for text in unlike_numbers(texts)}
    if not any(found.values()):
        return texts, pd.Series("", texts.index, "str", texts.name)
    plain, signs = (
        texts.map({text: pair[part] for text, pair in found.items() if pair}).astype("str") for part in (0, 1)
    )
    plain, signs = plain.fillna(texts), signs.fillna("")
    if _points_mark_thousands(plain, signs):
        plain = plain.where(~plain.str.fullmatch(_THOUSANDS), plain.str.replace(".", "", regex=False))
    return plain, signs


def _points_mark_thousands(plain: pd.Series, signs: pd.Series) -> bool:
    """Money has no third decimal, so 1.200 € is over a thousand. A price of fuel in dollars may have one."""
    currencies, amounts = set(signs.unique()) - {"", "%"}, plain[plain.str.contains("[0-9]")]
    has_point = amounts.str.contains(".", regex=False)
    if not (currencies and amounts[has_point].str.fullmatch(_THOUSANDS).all()):
        return False
    return bool(currencies - {"$", "£"} or amounts[~has_point].str.fullmatch("-?[0-9]{3}").any())


def unlike_numbers(texts: pd.Series) -> list[str]:
    """Returns the distinct texts that are neither blank nor plainly a number."""
    words = arrow_texts(texts).fill_null("")
    return list(words.filter(~matches(words, r"^(-?[0-9][0-9.,]*)?$")).unique().to_pylist())


def signed(text: str) -> tuple[str, str] | None:
    """Returns the number in an amount or a percentage, and its sign."""
    parts = _SIGNED.fullmatch(unicodedata.normalize("NFKC", text)) if len(text) < 60 else None
    if parts is None or bool(parts["open"] or parts["inner"]) != bool(parts["close"] or parts["inner_close"]):
        return None
    is_negative = parts["minus"] or parts["open"] or parts["inner"]
    return ("-" if is_negative else "") + parts["number"], parts["before"] or parts["after"] or ""
