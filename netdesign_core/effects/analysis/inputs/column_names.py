"""What a column's name suggests that it holds."""

import re

_PATTERNS = {
    "arm": r"\b(arms?|treat(ed|ment)?|trt|assign(ed|ment)|allocat(ed|ion)"
    r"|condition|variant|intervention|offer(ed)?|invited)\b",
    "outcome": r"\b(outcomes?|results?|response|after|post(test)?|endline|follow ?up|final|y)\b",
    "baseline": r"\b(base ?line|before|pre(test)?|prior|previous|last)\b",
    "take-up": r"\b(take ?up|uptake|took|attend(ed|ance)|compl(ied|iance|ier)|received|reached)\b",
    "group": r"\b(block|strat(um|a)|cluster|patch|group|school|class|village|site|region|household|wave)\b",
    "trait": r"\b(age|sex|gender|female|male|year|birth|dob)\b",
    "event": r"\b(\w{3,}(?<!marri)(?<!employ)ed|bought|paid|quit|won|sold|spent)\b",
}


def suggests(name: str, meaning: str) -> bool:
    """By whole words, so that "postcode" is no outcome and "farm" is no arm."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    return re.search(_PATTERNS[meaning], " ".join(words).lower()) is not None


def seems_measured_after(name: str) -> bool:
    """Such a column may differ between the arms because the treatment works."""
    after = any(suggests(name, meaning) for meaning in ("arm", "outcome", "take-up", "event"))
    return after and not suggests(name, "baseline")
