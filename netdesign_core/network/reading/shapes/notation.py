"""Links as people type and programs print them, rewritten as ordinary rows."""

import re

from netdesign_core.errors import InputError
from netdesign_core.tables.delimited.separator import sample_lines

_ARROW = r" ?(?:-{1,2}>|<->|→|=>) ?| (?:--?|–|—) "
_WORDS = r"[^\s,;|]+(?: [^\s,;|]+)*"
_TUPLE = r"\( ?'?([^(),'\n]+)'?, ?'?([^(),'\n]+)'? ?\)"
_WEIGHT_IN_DICT = rb"\{'[^\n{}]*?(?<=')weight': (?:np\.\w+\()?([^,})\n]+)[^\n]*\}"


def plain_rows(text: bytes) -> bytes:
    """Handles `a b {'weight': 2}`, `(a, b)`, `a -> b`, `a-b`, `a: b, c` and names lined up with spaces."""
    if text[:5].lower().lstrip(b'"').startswith(b"sep="):  # Excel's hint: these are rows already.
        return text
    lines = [line[:500].strip(" ") for line in sample_lines(text)[:100]]

    def share(pattern: str) -> float:
        return sum(bool(re.fullmatch(pattern, line)) for line in lines) / max(len(lines), 1)

    if re.match(r"[^{\n]+ \d+\n[^\s{]+ \{", "\n".join(line for line in lines if not line.endswith(" 0"))):
        raise InputError(
            "This is NetworkX's multi-line adjacency list, whose counts would be taken for ids. "
            "Save the network with write_edgelist or write_graphml."
        )
    if share(r"[^{]+[ ,;\t]\{('.*)?\}?") > 0.7:
        return re.sub(rb"\{(?:'[^\n{]*)?\}", b"", re.sub(_WEIGHT_IN_DICT, rb"\1", text))
    if share(r"\[?\(.*") == 1 and re.fullmatch(rb"[\[\],\s]*", re.sub(_TUPLE.encode(), b"", text)):
        return b"\n".join(b"%b\t%b" % pair for pair in re.findall(_TUPLE.encode(), text))
    if b'"' in text:
        return text
    if share(rf"[^,;|\t]+?(?:{_ARROW})[^,;|\t]+") > 0.7:
        return re.sub(_ARROW.encode(), b"\t", text)
    if share(r"\w+-\w+") == 1:
        return text.replace(b"-", b"\t")
    if share(r"[^,;|\t:]+:( [^:\t;]*)?") > 0.7:
        return re.sub(rb"(?m)^([^,:\n]+):", rb"\1," if share(".*,.*") else rb"\1 ", text)
    is_even = len({len(re.split("  +", line)) for line in lines}) == 1
    if is_even and share(rf"{_WORDS}(  +{_WORDS})+") == 1 and share(r".*[^\W\d] [^\W\d].*"):
        return re.sub(rb"  +", b"\t", re.sub(rb"(?m)^ +", b"", text))
    return text
